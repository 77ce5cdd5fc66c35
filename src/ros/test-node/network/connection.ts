import { Changes } from '../../../launch/model/changes.js';
import { now, schedule } from '../../../process/clock.js';
import type { Driver } from '../driver/driver.js';

const POLL_SECONDS = 0.002;
/** The graph gives no notice of a change, so it is looked at this often. */
const GRAPH_SECONDS = 0.008;
/** A flood of messages must leave time for everything else. */
const DRAIN_SECONDS = 0.02;

/** Keeps an open driver spinning, and wakes those who wait on it. */
export class Connection {
  readonly changes = new Changes();
  readonly #closing = new AbortController();
  #cancelTick: () => void;
  #lookedAt = 0;

  /** `followGraph` is called whenever the graph may have changed. */
  constructor(
    readonly driver: Driver,
    private readonly followGraph: () => void,
  ) {
    this.#cancelTick = schedule(0, () => this.#tick());
  }

  /** Aborts when it is closed. */
  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  /** Tells whether a node is one of launchtest's own. */
  isOwn(node: string): boolean {
    return node === this.driver.name || node.startsWith(`${this.driver.name}_`);
  }

  /** Delivers what has arrived so far. Tells whether there was anything. */
  drain(): boolean {
    const end = now() + DRAIN_SECONDS;
    let any = false;
    while (!this.signal.aborted && now() < end && this.driver.poll()) any = true;
    return any;
  }

  close(): void {
    this.#closing.abort();
    this.#cancelTick();
    this.driver.close();
  }

  #tick(): void {
    this.#cancelTick = schedule(POLL_SECONDS, () => this.#tick());
    const due = now() - this.#lookedAt >= GRAPH_SECONDS;
    if (due) {
      this.#lookedAt = now();
      this.followGraph();
    }
    if (this.drain() || due) this.changes.notify();
  }
}
