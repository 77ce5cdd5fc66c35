import { dirname } from 'node:path';
import { AssertionFailure, UsageError } from '../../../launch/input/errors.js';
import type { LaunchView, Resource } from '../../../launch/model/contract.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import { now } from '../../../process/clock.js';
import { Codec } from '../../messages/codec.js';
import type { Variables } from '../../middleware/process-environment.js';
import type { Driver } from '../driver/driver.js';
import type { Policies } from '../driver/qos.js';
import { openRclDriver } from '../driver/rcl-driver.js';
import { Connection } from './connection.js';
import type { Deadline } from './deadline.js';
import { Ghosts } from './ghosts.js';

/** What a process sent just before its end may still be on its way. */
const IN_FLIGHT_SECONDS = 0.3;

/** Words a failed wait. `when` is such as `within 2 s`. */
export type Explain = (when: string) => string;

/** What the network knows of each of the test node's listeners. */
export interface Listener {
  readonly topic: string;
  /** Follows the graph. */
  adapt(): void;
  /** How many of its subscriptions only observe a publisher of this kind. */
  observers(type: string, offered: Policies): number;
}

/** A launch's way into ROS. The test node is created on first use, so a launch that never asks needs no ROS. */
export class Network {
  readonly taps = new Set<Listener>();
  readonly codec = new Codec((type) => this.driver.fields(type));
  /** The latest time that a test gave `/clock`, in nanoseconds. */
  simTime: bigint | undefined;
  #open: { readonly connection: Connection; readonly ghosts: Ghosts } | undefined;
  #closed = false;

  constructor(
    readonly launch: LaunchView,
    private readonly openDriver: () => Driver,
  ) {}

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

  followGraph(): void {
    for (const tap of this.taps) tap.adapt();
  }

  /** The living nodes in the graph, apart from launchtest's own. */
  otherNodes(): string[] {
    const connection = this.connect();
    return this.ghosts.livingNodes(connection.driver.nodes()).filter((node) => !connection.isOwn(node));
  }

  /** Delivers what has arrived so far. */
  drain(): void {
    this.#open?.connection.drain();
  }

  /** Gives what `check` gives once that is not `undefined`, or else nothing when the time is up. */
  async within<T>(check: () => T | undefined, seconds: number, signal: AbortSignal): Promise<T | undefined> {
    const onTimeout = (): T | undefined => {
      this.drain();
      return check();
    };
    return this.connect().changes.until(check, { signal, timeout: seconds, onTimeout });
  }

  /** Like `within`, but fails when the time is up, or when nothing is left that could make `check` hold. */
  async until<T>(check: () => T | undefined, deadline: Deadline, explain: Explain): Promise<T> {
    const startedAt = now();
    const checkOrGiveUp = (): T | undefined => {
      const found = check();
      const last = found === undefined ? this.#lastToEnd(startedAt) : undefined;
      if (!last) return found;
      throw new AssertionFailure(explain(`before the last process, ${last.name}, ${last.fate}`), { processes: [last] });
    };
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

  close(): void {
    this.#closed = true;
    this.#open?.connection.close();
  }

  /** After a clean exit the test may be talking to its own fakes, and without isolation to anything. */
  #lastToEnd(waitingSince: number): LaunchedProcess | undefined {
    const { launch } = this;
    const isolated = Boolean(launch.host.essentialEnvironment.ROS_DOMAIN_ID);
    if (!isolated || launch.processes.some(({ finished }) => !finished) || launch.mayStartProcesses) return undefined;
    const endOf = ({ life }: LaunchedProcess): number => life?.info.endedAt ?? 0;
    const last = launch.processes.toSorted((a, b) => endOf(a) - endOf(b)).at(-1);
    if (!last?.life || now() - Math.max(endOf(last), waitingSince) < IN_FLIGHT_SECONDS) return undefined;
    return launch.stopped || !last.life.endedCleanly ? last : undefined;
  }
}

/** Where a launch's test node is looked for, and under which settings it runs. */
export function testNodeSetUp({ host, root }: LaunchView): [environment: Variables, folders: string[]] {
  return [host.confine(root.scope.environment), [dirname(host.file), host.cwd]];
}

/** Whoever runs the launch closes it, after the post-shutdown tests. */
export const rosNetwork: Resource<Network> = (launch) =>
  new Network(launch, () => openRclDriver(...testNodeSetUp(launch)));
