import { Changes } from '../../../launch/model/changes.js';
import { now, schedule } from '../../../process/clock.js';
import type { Client, Driver } from '../driver/driver.js';

/**
 * The graph gives no notice of a change, so it is looked at again and again: often while something is expected of it,
 * and ever less often after that.
 */
const LOOK_SECONDS = { least: 0.008, most: 0.1, shareOfQuiet: 0.05 };
/** A flood of messages must leave time for everything else. */
const DRAIN_SECONDS = 0.02;
/** A node that has not replied by then is dead, or never spins. */
const LATE_REPLY_SECONDS = 10;

/** Delivers what an open driver receives, and wakes those who wait on it. */
export class Connection {
  readonly changes = new Changes();
  readonly openedAt = now();
  readonly #closing = new AbortController();
  /** Clients that wait to be closed, and whether the time for that has come. */
  readonly #retired = new Map<Client, () => boolean>();
  #cancelLook: () => void;
  #nextLook = now();
  #quietSince = now();

  /** `followGraph` is called whenever the graph may have changed. */
  constructor(
    readonly driver: Driver,
    private readonly followGraph: () => void,
  ) {
    this.#cancelLook = schedule(0, () => this.#look());
    driver.onActivity(() => {
      if (this.drain()) this.changes.notify();
    });
  }

  /** Aborts when it is closed. */
  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  /** Tells whether a node is one of launchtest's own. */
  isOwn(node: string): boolean {
    return node === this.driver.name || node.startsWith(`${this.driver.name}_`);
  }

  /** Says that the graph may be about to change. */
  expectChange(): void {
    this.#quietSince = now();
    if (this.#nextLook > this.#quietSince + LOOK_SECONDS.least) this.#scheduleLook();
  }

  /** Delivers what has arrived so far. Tells whether there was anything. */
  drain(mostSeconds = DRAIN_SECONDS): boolean {
    const end = now() + mostSeconds;
    let any = false;
    while (!this.signal.aborted && now() < end && this.driver.poll()) any = true;
    return any;
  }

  /**
   * Closes a client once it `hasAllReplies`. On Fast DDS, a node that replies to a client that has gone blocks for a
   * moment, and logs "failed to send response".
   */
  retire(client: Client, hasAllReplies: () => boolean): void {
    const givenUpAt = now() + LATE_REPLY_SECONDS;
    this.#retired.set(client, () => hasAllReplies() || now() >= givenUpAt);
    this.#closeRetired();
  }

  close(): Promise<void> {
    this.#closing.abort();
    this.#cancelLook();
    return this.driver.close();
  }

  #closeRetired(): void {
    if (this.signal.aborted) return;
    for (const [client, isDue] of this.#retired) {
      if (!isDue()) continue;
      this.#retired.delete(client);
      client.close();
    }
  }

  #scheduleLook(): void {
    if (this.signal.aborted) return;
    const { least, most, shareOfQuiet } = LOOK_SECONDS;
    const pause = Math.min(Math.max((now() - this.#quietSince) * shareOfQuiet, least), most);
    this.#cancelLook();
    this.#cancelLook = schedule(pause, () => this.#look());
    this.#nextLook = now() + pause;
  }

  #look(): void {
    this.#scheduleLook();
    this.#closeRetired();
    this.followGraph();
    this.changes.notify();
  }
}
