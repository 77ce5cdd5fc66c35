import { readdirSync } from 'node:fs';
import { shorten } from '../text/shorten.js';
import { environmentMarks, hasLimitMark, readProcFile } from './marks.js';

/** A live process, as /proc shows it. */
export interface TableEntry {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  readonly hasTerminal: boolean;
  readonly state: string;
  /** Bit n - 1 is set if signal n is ignored. */
  readonly ignoredSignals: number;
  readonly caughtSignals: number;
  readonly blockedSignals: number;
  readonly startTick: number;
  /** The mark in its environment, if that is intact. */
  readonly mark?: string;
  /** It belongs to a launchtest that this run has started. */
  readonly ofInnerRun?: boolean;
}

/** Lists some processes as they are now. */
export type FindProcesses = () => TableEntry[] | Promise<TableEntry[]>;

/** The `stat` file of a process, even of one that has ended and has not been waited for. */
export function readStat(pid: number, file = 'stat'): { state: string; field(number: number): number } | undefined {
  const stat = readProcFile(pid, file);
  // Fields are numbered as in proc(5). The second, the name, may itself hold spaces and brackets.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const state = fields[0];
  return state ? { state, field: (number) => Number(fields[number - 3]) } : undefined;
}

/** Reads a process's entry, or with `file` that of one of its threads. */
export function readEntry(pid: number, file = 'stat'): TableEntry | undefined {
  const stat = readStat(pid, file);
  if (!stat) return undefined;
  const { state, field } = stat;
  const threads = field(20);
  const isZombie = /[ZX]/.test(state) && threads <= 1;
  if (isZombie) return undefined;
  return {
    pid,
    state,
    parent: field(4),
    group: field(5),
    session: field(6),
    hasTerminal: field(7) !== 0,
    startTick: field(22),
    blockedSignals: field(32),
    ignoredSignals: field(33),
    caughtSignals: field(34),
  };
}

export function listPids(): number[] {
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 0);
}

/** When this process started. Nothing older can descend from it. */
export function ownStartTick(): number {
  return readEntry(process.pid)?.startTick ?? 0;
}

/** Some of the live processes, at one moment. */
export class ProcessTable {
  readonly #index = new Map<string, TableEntry[]>();

  constructor(readonly entries: readonly TableEntry[]) {
    for (const entry of entries) {
      for (const field of ['parent', 'session', 'mark'] as const) {
        const key = `${field} ${entry[field]}`;
        const alike = this.#index.get(key) ?? [];
        alike.push(entry);
        this.#index.set(key, alike);
      }
    }
  }

  where(field: 'parent' | 'session' | 'mark', value: number | string): readonly TableEntry[] {
    return this.#index.get(`${field} ${value}`) ?? [];
  }

  withDescendants(roots: readonly TableEntry[]): TableEntry[] {
    const found = new Set(roots);
    // A set's iterator also visits what is added meanwhile.
    for (const { pid } of found) {
      for (const child of this.where('parent', pid)) found.add(child);
    }
    return [...found];
  }
}

function withMark(entry: TableEntry, prefix: string): TableEntry {
  const marks = environmentMarks(entry.pid);
  const mark = marks.findLast((each) => each.startsWith(prefix));
  return { ...entry, mark, ofInnerRun: mark !== undefined && mark !== marks.at(-1) };
}

/** The live processes whose mark begins with `prefix`, and their descendants. Never the caller itself. */
export function findMarked(prefix: string, sinceTick: number): TableEntry[] {
  const recent = listPids()
    .flatMap((pid) => readEntry(pid) ?? [])
    .filter((entry) => entry.startTick >= sinceTick)
    .map((entry) => withMark(entry, prefix));
  const marked = recent.filter((entry) => entry.mark !== undefined || hasLimitMark(entry.pid, prefix));
  return new ProcessTable(recent).withDescendants(marked).filter((entry) => entry.pid !== process.pid);
}

/** Names a process for a warning: its command line and id. */
export function describeEntry({ pid }: TableEntry): string {
  const commandLine = readProcFile(pid, 'cmdline').replace(/[\0\s]+/g, ' ');
  const command = commandLine.trim() || readProcFile(pid, 'comm').trim();
  return `${shorten(command, 100)} (pid ${pid})`;
}
