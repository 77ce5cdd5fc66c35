import { mkdtempSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isBusy } from './activity.js';
import { Child, type ChildResources, type ChildSpec } from './child.js';
import { delay, nextTurn, now, within } from './clock.js';
import type { SignalName } from './ending.js';
import { escalate, type StopTimeouts } from './escalate.js';
import { inheritedMark, newRunMark } from './marks.js';
import { PipeSupply } from './pipe-supply.js';
import { findMarked, ownStartTick, ProcessTable, type TableEntry } from './process-table.js';
import { REACTION_SECONDS } from './reaction.js';
import { signalOnce } from './signal-once.js';
import { sendSignal } from './signals.js';
import { UsageMeter } from './usage-meter.js';

/** A new process is left alone for the first time, and for up to the second while it is still busy. */
const SETTLING_SECONDS = { least: 0.2, most: 1 };
const STRAY_TIMEOUTS: StopTimeouts = { sigtermTimeout: 0.5, sigkillTimeout: 0.5 };
/** How long keys are kept from a busy process. */
const TYPING_SECONDS = 0.25;
/** The signals that wrappers pass on. */
const PASSED_ON: readonly SignalName[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

/** Starts the processes of one launch, and ends them with all that they started. */
export class Supervisor {
  readonly meter = new UsageMeter();
  readonly #workerMark = inheritedMark() ?? newRunMark();
  readonly #mark: string;
  readonly #since = ownStartTick();
  readonly #resources: ChildResources;
  /** The latest signal that is on its way to a child. The next must wait, or the two could merge. */
  readonly #deliveries = new Map<Child, Promise<unknown>>();
  #started = 0;
  #longestTimeout = Infinity;
  #nextTable: Promise<ProcessTable> | undefined;

  constructor({ scratchDir, pipeStock }: { readonly scratchDir: string; readonly pipeStock?: string }) {
    const directory = mkdtempSync(join(scratchDir, 'pipes-'));
    this.#mark = `${this.#workerMark}.${basename(directory).slice(-6)}`;
    this.#resources = {
      pipes: new PipeSupply(directory, pipeStock),
      readBuffer: Buffer.allocUnsafe(64 * 1024),
      meter: this.meter,
      untilIdle: (child) => this.#untilIdle(child),
    };
  }

  start(spec: ChildSpec): Promise<Child> {
    this.#started++;
    return Child.start(spec, `${this.#mark}.${this.#started}`, this.#resources);
  }

  /** Shortens the timeouts of every later stop, so that it takes about `seconds` at most. */
  hurry(seconds: number): void {
    this.#longestTimeout = seconds / 3;
  }

  /** Gives a process that has only just started the time to print, or to install its signal handlers. */
  async settle(child: Child, onlyWhileBusy: boolean): Promise<void> {
    const left = (seconds: number): number => child.startedAt + Math.min(seconds, this.#longestTimeout / 2) - now();
    if (!onlyWhileBusy && child.running && left(SETTLING_SECONDS.least) > 0) {
      await within(left(SETTLING_SECONDS.least), child.exited);
    }
    while (child.running && left(SETTLING_SECONDS.most) > 0) {
      const tree = await this.#tree(child);
      if (!tree.some(isBusy)) return;
      await within(0.02, child.exited);
    }
  }

  /** Gives a signal once to each process in a child's group. SIGINT also reaches its descendants in other groups. */
  async signal(child: Child, signal: SignalName): Promise<void> {
    const deliver = (): Promise<void> => this.#deliver(child, signal);
    const delivery = this.#deliveries.get(child)?.then(deliver, deliver) ?? deliver();
    this.#deliveries.set(child, delivery);
    try {
      await delivery;
    } finally {
      if (this.#deliveries.get(child) === delivery) this.#deliveries.delete(child);
    }
  }

  /** Ends a child's whole tree, whether or not the child still runs. Returns the strays in it. */
  async stop(child: Child, timeouts: StopTimeouts, onSignal: (signal: SignalName) => void): Promise<string[]> {
    await this.#deliveries.get(child)?.catch(() => {});
    this.meter.look([child.usage]);
    const strays = await escalate(() => this.#tree(child), this.#limit(timeouts), {
      pid: child.pid,
      exited: child.exited,
      onSignal,
    });
    // The table shows a process as gone before Node has collected its status.
    if (child.running) await within(1, child.exited);
    child.closeOutput();
    return strays;
  }

  /** Ends what is left once every child has been stopped: processes that cannot be traced to one. */
  sweep(): Promise<string[]> {
    if (this.#started === 0) return Promise.resolve([]);
    return escalate(() => this.#strays(), this.#limit(STRAY_TIMEOUTS));
  }

  async #deliver(child: Child, signal: SignalName): Promise<void> {
    if (!child.running) return;
    this.meter.look([child.usage]);
    if (!PASSED_ON.includes(signal)) {
      sendSignal(-child.pid, signal);
      return;
    }
    const find = (): Promise<TableEntry[]> => this.#tree(child);
    const tree = await find();
    const group = tree.filter((entry) => entry.group === child.pid);
    const reached = signal === 'SIGINT' ? new ProcessTable(tree).withDescendants(group) : group;
    const members = reached.filter(({ ofInnerRun }) => !ofInnerRun);
    if (members.length > 0) await signalOnce(signal, { members, leaderPid: child.pid, find }, REACTION_SECONDS);
  }

  /** Looks twice, since the kernel takes a moment to wake a process for what it was last given. */
  async #untilIdle(child: Child): Promise<void> {
    const deadline = now() + TYPING_SECONDS;
    let idleLooks = 0;
    while (idleLooks < 2 && now() < deadline) {
      await delay(0.002);
      const tree = await this.#tree(child);
      idleLooks = tree.some(isBusy) ? 0 : idleLooks + 1;
    }
  }

  async #strays(): Promise<TableEntry[]> {
    const table = await this.#table();
    const isLaunched = ({ mark }: TableEntry): boolean => mark?.startsWith(this.#mark) ?? false;
    // What the test's own code started, in a fixture for instance, may outlive a launch.
    const isTestsOwn = (entry: TableEntry): boolean => {
      if (entry.mark !== undefined) return !isLaunched(entry);
      return entry.parent === process.pid || entry.session === process.pid;
    };
    const spared = new Set(table.withDescendants(table.entries.filter(isTestsOwn)));
    return table.entries.filter((entry) => isLaunched(entry) || !spared.has(entry));
  }

  #limit({ sigtermTimeout, sigkillTimeout }: StopTimeouts): StopTimeouts {
    return {
      sigtermTimeout: Math.min(sigtermTimeout, this.#longestTimeout),
      sigkillTimeout: Math.min(sigkillTimeout, this.#longestTimeout),
    };
  }

  async #tree(child: Child): Promise<TableEntry[]> {
    const table = await this.#table();
    // Once the child has gone its id can be given out again, so its session's id alone proves nothing.
    const inSession = table.where('session', child.pid).filter(({ mark }) => child.running || mark === undefined);
    return table.withDescendants([...table.where('mark', child.mark), ...inSession]);
  }

  /** A listing taken after the call, and shared by all who ask in the same turn. */
  #table(): Promise<ProcessTable> {
    this.#nextTable ??= nextTurn().then(() => {
      this.#nextTable = undefined;
      return new ProcessTable(findMarked(this.#workerMark, this.#since));
    });
    return this.#nextTable;
  }
}
