import type { Launch } from '../../../launch/engine/launch.js';
import { AssertionFailure, UsageError } from '../../../launch/input/errors.js';
import { Changes } from '../../../launch/model/changes.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import { now, schedule } from '../../../process/clock.js';
import { Codec } from '../../messages/codec.js';
import type { Driver } from '../driver/driver.js';
import { openRclDriver } from '../driver/rcl-driver.js';
import { Ghosts } from './ghosts.js';
import type { Inbox } from './inbox.js';
import type { Tap } from './tap.js';

const POLL_SECONDS = 0.002;
/** The graph gives no notice of a change, so it is looked at this often. */
const GRAPH_SECONDS = 0.008;
/** A flood of messages must leave time for everything else. */
const DRAIN_SECONDS = 0.02;
/** What a process sent just before its end may still be on its way. */
const IN_FLIGHT_SECONDS = 0.3;

/** One wall-clock budget for all the steps of a call. */
export class Deadline {
  readonly #end: number;

  constructor(
    readonly seconds: number,
    readonly signal: AbortSignal,
  ) {
    this.#end = now() + seconds;
  }

  get left(): number {
    return Math.max(0, this.#end - now());
  }
}

/** Words a failed wait. `when` is such as `within 2 s`. */
export type Explain = (when: string) => string;

/** A launch's connection to ROS. The test node is created on first use, so a launch that never asks needs no ROS. */
export class Network {
  readonly changes = new Changes();
  readonly taps = new Set<Tap>();
  /** The topics that the description watches. */
  readonly inboxes = new Map<string, Inbox>();
  /** The user's folders, from which rclnodejs is looked for. */
  readonly folders: string[] = [];
  readonly codec = new Codec((type) => this.driver.fields(type));
  /** The latest time that a test gave `/clock`, in nanoseconds. */
  simTime: bigint | undefined;
  #driver: Driver | undefined;
  #cancelTick: (() => void) | undefined;
  #lookedAt = 0;
  #ghosts: Ghosts | undefined;
  readonly #closing = new AbortController();

  constructor(
    readonly launch: Launch,
    private readonly open?: () => Driver,
  ) {}

  get driver(): Driver {
    if (this.#closing.signal.aborted) throw new UsageError('The ROS test node was used after the end of its launch.');
    if (!this.#driver) {
      const { host, context, changes } = this.launch;
      this.#driver =
        this.open?.() ?? openRclDriver(host.confine(context.scope.environment), [...this.folders, host.cwd]);
      const ghosts = (this.#ghosts = new Ghosts(this));
      changes.until(() => ghosts.noticeEndings(), { signal: this.#closing.signal }).catch(() => {});
      this.#cancelTick = schedule(0, () => this.#tick());
    }
    return this.#driver;
  }

  get ghosts(): Ghosts {
    void this.driver;
    return this.#ghosts!;
  }

  /** The living nodes in the graph, apart from launchtest's own. */
  otherNodes(): string[] {
    return this.ghosts.livingNodes(this.driver.nodes()).filter((node) => !this.isOwn(node));
  }

  isOwn(node: string): boolean {
    return node === this.driver.name || node.startsWith(`${this.driver.name}_`);
  }

  /** Delivers what has arrived so far. Tells whether there was anything. */
  drain(): boolean {
    let any = false;
    for (const end = now() + DRAIN_SECONDS; !this.#closing.signal.aborted && now() < end && this.#driver?.poll();) {
      any = true;
    }
    return any;
  }

  /** Gives what `check` gives once that is not `undefined`, or else nothing when the time is up. */
  async within<T>(check: () => T | undefined, seconds: number, signal: AbortSignal): Promise<T | undefined> {
    void this.driver;
    return this.changes.until<T | undefined>(check, {
      signal,
      timeout: seconds,
      onTimeout: () => (this.drain(), check()),
    });
  }

  /** Like `within`, but fails when the time is up, or when nothing is left that could make `check` hold. */
  async until<T>(check: () => T | undefined, deadline: Deadline, explain: Explain): Promise<T> {
    const startedAt = now();
    const result = await this.within(
      () => {
        const found = check();
        const last = found === undefined ? this.#lastToEnd(startedAt) : undefined;
        if (last) {
          throw new AssertionFailure(explain(`before the last process, ${last.name}, ${last.fate}`), {
            processes: [last],
          });
        }
        return found;
      },
      deadline.left,
      deadline.signal,
    );
    if (result === undefined) throw new AssertionFailure(explain(`within ${deadline.seconds} s`));
    return result;
  }

  /** Gives a check that holds once `work` has settled. */
  settled<T>(work: Promise<T>): () => { value: T } | undefined {
    let outcome: (() => { value: T }) | undefined;
    void work
      .then(
        (value) => (outcome = () => ({ value })),
        (error: unknown) =>
          (outcome = () => {
            throw error;
          }),
      )
      .then(() => this.changes.notify());
    return () => outcome?.();
  }

  close(): void {
    this.#closing.abort();
    this.#cancelTick?.();
    this.#driver?.close();
  }

  #tick(): void {
    this.#cancelTick = schedule(POLL_SECONDS, () => this.#tick());
    const due = now() - this.#lookedAt >= GRAPH_SECONDS;
    if (due) {
      this.#lookedAt = now();
      for (const tap of this.taps) tap.adapt();
    }
    if (this.drain() || due) this.changes.notify();
  }

  /** After a clean exit the test may be talking to its own fakes, and without isolation to anything. */
  #lastToEnd(waitingSince: number): LaunchedProcess | undefined {
    const { processes, mayStartProcesses, stopped, host } = this.launch;
    if (mayStartProcesses || !host.essentialEnvironment.ROS_DOMAIN_ID || processes.some(({ finished }) => !finished)) {
      return undefined;
    }
    const endOf = ({ life }: LaunchedProcess): number => life?.info.endedAt ?? 0;
    const last = processes.toSorted((a, b) => endOf(a) - endOf(b)).at(-1);
    if (!last?.life || now() - Math.max(endOf(last), waitingSince) < IN_FLIGHT_SECONDS) return undefined;
    return stopped || !last.life.endedCleanly ? last : undefined;
  }
}

/** For `launch.resource`. Whoever runs the launch closes it, after the post-shutdown tests. */
export const rosNetwork = (launch: Launch): Network => new Network(launch);
