import { mkdtempSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Child, type ChildResources, type ChildSpec } from './child.js';
import { nextTurn, now, within } from './clock.js';
import type { SignalName } from './ending.js';
import { escalate, type StopTimeouts } from './escalate.js';
import { inheritedMark, newRunMark } from './marks.js';
import { PipeSupply } from './pipe-supply.js';
import { findMarked, ownStartTick, ProcessTable, type TableEntry } from './process-table.js';

/** A new process is left alone for the first time, and for up to the second while it is still busy. */
const SETTLING_SECONDS = { least: 0.2, most: 1 };
const STRAY_TIMEOUTS: StopTimeouts = { sigtermTimeout: 0.5, sigkillTimeout: 0.5 };

function isBusy({ state }: TableEntry): boolean {
  return state === 'R' || state === 'D';
}

/** Starts the processes of one launch, and ends them with all that they started. */
export class Supervisor {
  readonly #workerMark = inheritedMark() ?? newRunMark();
  readonly #mark: string;
  readonly #since = ownStartTick();
  readonly #resources: ChildResources;
  #started = 0;
  #longestTimeout = Infinity;
  #nextTable: Promise<ProcessTable> | undefined;

  constructor(scratchDir: string) {
    const directory = mkdtempSync(join(scratchDir, 'pipes-'));
    this.#mark = `${this.#workerMark}.${basename(directory).slice(-6)}`;
    this.#resources = { pipes: new PipeSupply(directory), readBuffer: Buffer.allocUnsafe(64 * 1024) };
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

  /** Ends a child's whole tree, whether or not the child still runs. Returns the strays in it. */
  async stop(child: Child, timeouts: StopTimeouts, onSignal: (signal: SignalName) => void): Promise<string[]> {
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
