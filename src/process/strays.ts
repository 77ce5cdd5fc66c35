import type { SignalName } from './ending.js';
import { describeEntry, ProcessTable, type TableEntry } from './process-table.js';
import { isRos2Daemon } from './ros2-daemon.js';
import { diesOf } from './signals.js';

/** Collects, while a tree is being stopped, the processes that it would have left behind. */
export class Strays {
  readonly #names = new Map<number, string>();

  constructor(private readonly leaderPid: number | undefined) {}

  get names(): string[] {
    return [...this.#names.values()];
  }

  /** Notes those that no longer descend from the leader, and those in other groups whose parent is about to die. */
  noteBefore(signal: SignalName, alive: readonly TableEntry[]): void {
    const leader = alive.filter(({ pid }) => pid === this.leaderPid);
    const attached = new Map(new ProcessTable(alive).withDescendants(leader).map((entry) => [entry.pid, entry]));
    for (const entry of alive) {
      const parent = attached.get(entry.parent);
      // A program in a terminal of its own ends with that terminal.
      const isApart = parent !== undefined && parent.group !== entry.group && !entry.hasTerminal;
      const losesParent = isApart && diesOf(parent, signal);
      if (!attached.has(entry.pid) || losesParent) this.#note(entry);
    }
  }

  /** Notes those outside the leader's group that have outlived their parent. */
  noteOrphans(alive: readonly TableEntry[]): void {
    const pids = new Set(alive.map(({ pid }) => pid));
    for (const entry of alive) {
      if (entry.group !== this.leaderPid && !pids.has(entry.parent)) this.#note(entry);
    }
  }

  noteSurvivors(alive: readonly TableEntry[]): void {
    for (const entry of alive) this.#names.set(entry.pid, `${describeEntry(entry)}, which survived SIGKILL`);
  }

  #note(entry: TableEntry): void {
    // `ros2 node list` and its like leave it running by design, so it is nobody's oversight.
    if (isRos2Daemon(entry)) return;
    if (!this.#names.has(entry.pid)) this.#names.set(entry.pid, describeEntry(entry));
  }
}
