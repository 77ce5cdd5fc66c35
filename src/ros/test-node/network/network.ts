import { AssertionFailure, UsageError } from '../../../launch/input/errors.js';
import type { LaunchView } from '../../../launch/model/contract.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import { now } from '../../../process/clock.js';
import { Codec } from '../../messages/codec.js';
import type { Driver, Endpoint, Role } from '../driver/driver.js';
import type { Policies } from '../driver/qos.js';
import { Connection } from './connection.js';
import type { Deadline } from './deadline.js';
import { Ghosts, type Death } from './ghosts.js';
import { Peers, type OtherSide } from './peers.js';

/** What a process sent just before its end may still be on its way. */
const IN_FLIGHT_SECONDS = 0.3;
/** A backlog that takes longer than this is a stream that never ends. */
const BACKLOG_SECONDS = 1;

/** Words a failed wait. `when` is such as `within 2 s`. */
export type Explain = (when: string) => string;

/** What the network knows of each of the test node's listeners. */
export interface Listener {
  /** Absent for one that picks its topics from the graph. */
  readonly topic?: string;
  /** Another listener has it follow the graph. */
  readonly isFollowed?: boolean;
  /** It is the flight recorder's. */
  readonly isUnasked?: boolean;
  /** It cannot subscribe until the graph has told it the type. */
  readonly lacksType: boolean;
  /** Follows the graph. */
  adapt(): void;
  /** How many of its subscriptions only observe a publisher of this kind. */
  observers(type: string, offered: Policies): number;
}

export interface Clock {
  /** In nanoseconds. */
  now(): bigint;
}

/** A launch's way into ROS. The test node is created on first use, so a launch that never asks needs no ROS. */
export class Network {
  readonly taps = new Set<Listener>();
  readonly codec = new Codec(
    (type) => this.driver.fields(type),
    () => this.now(),
  );
  /** The latest time that a test gave `/clock`, in nanoseconds. */
  simTime: bigint | undefined;
  #open: { readonly connection: Connection; readonly ghosts: Ghosts } | undefined;
  readonly #peers = new Map<string, Peers>();
  #clock: Clock | undefined;
  #closed = false;

  constructor(
    readonly launch: LaunchView,
    private readonly openDriver: () => Driver,
    private readonly openClock: (network: Network) => Clock,
  ) {}

  /** The test node has been created, and is still there. */
  get isOpen(): boolean {
    return this.#open !== undefined && !this.#closed;
  }

  get driver(): Driver {
    return this.connect().driver;
  }

  get ghosts(): Ghosts {
    this.connect();
    return this.#open!.ghosts;
  }

  /** Creates the test node, unless that has been done. */
  connect(): Connection {
    if (this.#closed) throw new UsageError('The ROS test node was used after the end of its launch.');
    if (!this.#open) {
      const connection = new Connection(this.openDriver(), () => this.followGraph());
      this.#open = { connection, ghosts: new Ghosts(connection, this.launch) };
    }
    return this.#open.connection;
  }

  /** The time of the launch, in nanoseconds. */
  now(): bigint {
    return this.simTime ?? (this.#clock ??= this.openClock(this)).now();
  }

  followGraph(): void {
    for (const tap of this.taps) {
      if (tap.isFollowed) continue;
      tap.adapt();
      if (tap.lacksType) this.connect().expectChange();
    }
  }

  /** The living nodes in the graph, apart from launchtest's own. */
  otherNodes(): string[] {
    const connection = this.connect();
    return this.ghosts.livingNodes(connection.driver.nodes()).filter((node) => !connection.isOwn(node));
  }

  /** The other nodes that have a role on a topic or a service. */
  peers(role: Role | 'server' | 'client', name: string): Peers {
    const key = `${role} ${name}`;
    const list = (): Endpoint[] => {
      const { driver } = this;
      if (role === 'server') return driver.servers(name);
      return role === 'client' ? driver.clients(name) : driver.endpoints(name, role);
    };
    // The test's own watches are not the subscribers that it waits for.
    const ignored = role === 'subscriber' ? this.driver.name : undefined;
    if (!this.#peers.has(key)) this.#peers.set(key, new Peers(this, role, list, ignored));
    return this.#peers.get(key)!;
  }

  /** Delivers what has arrived so far. */
  drain(): void {
    this.#open?.connection.drain();
  }

  /** Like `drain`, but it works off a backlog too. */
  drainAll(): void {
    this.#open?.connection.drain(BACKLOG_SECONDS);
  }

  /** Gives what `check` gives once that is not `undefined`, or else nothing when the time is up. */
  async within<T>(check: () => T | undefined, seconds: number, signal: AbortSignal): Promise<T | undefined> {
    const onTimeout = (): T | undefined => {
      this.drain();
      return check();
    };
    const connection = this.connect();
    connection.expectChange();
    return connection.changes.until(check, { signal, timeout: seconds, onTimeout });
  }

  /** Like `within`, but fails when the time is up, or when nothing is left that could make `check` hold. */
  async until<T>(check: () => T | undefined, deadline: Deadline, explain: Explain, otherSide?: OtherSide): Promise<T> {
    const checkOrGiveUp = this.#unlessHopeless(check, explain, otherSide);
    const result = await this.within(checkOrGiveUp, deadline.left, deadline.signal);
    if (result === undefined) throw new AssertionFailure(explain(`within ${deadline.seconds} s`));
    return result;
  }

  /** Gives a check that holds once `work` has settled. */
  settled<T>(work: Promise<T>): () => { value: T } | undefined {
    const { changes } = this.connect();
    let outcome: { value: T } | { error: unknown } | undefined;
    const settle = (result: typeof outcome): void => {
      outcome = result;
      changes.notify();
    };
    work.then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error }),
    );
    return () => {
      if (outcome && 'error' in outcome) throw outcome.error;
      return outcome;
    };
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#open?.connection.close();
  }

  /** Gives a check that fails once its other side, or the whole launch, has died. */
  #unlessHopeless<T>(check: () => T | undefined, explain: Explain, otherSide?: OtherSide): () => T | undefined {
    const startedAt = now();
    const settledSince = ({ life }: Death): boolean =>
      now() - Math.max(life.info.endedAt!, startedAt) >= IN_FLIGHT_SECONDS;
    return () => {
      const found = check();
      if (found !== undefined || now() - startedAt < IN_FLIGHT_SECONDS) return found;
      const death = this.#lastDeath() ?? otherSide?.();
      if (!death || !settledSince(death)) return undefined;
      const { who, process, life } = death;
      throw new AssertionFailure(explain(`before ${who}, ${process.name}, ${life.fate}`), { processes: [process] });
    };
  }

  /** After a clean exit the test may be talking to its own fakes, and without isolation to anything. */
  #lastDeath(): ReturnType<OtherSide> {
    const { launch } = this;
    const isolated = Boolean(launch.host.essentialEnvironment.ROS_DOMAIN_ID);
    if (!isolated || launch.processes.some(({ finished }) => !finished) || launch.mayStartProcesses) return undefined;
    const endOf = ({ life }: LaunchedProcess): number => life?.info.endedAt ?? 0;
    const process = launch.processes.toSorted((a, b) => endOf(a) - endOf(b)).at(-1);
    if (!process?.life || (process.life.endedCleanly && !launch.stopped)) return undefined;
    return { process, life: process.life, who: 'the last process' };
  }
}
