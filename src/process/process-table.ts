import { readdirSync } from 'node:fs';
import { environmentMark, hasLimitMark, readProcFile } from './marks.js';

/** A live process, as /proc shows it. */
export interface TableEntry {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  readonly state: string;
  /** Bit n - 1 is set if signal n is ignored. */
  readonly ignoredSignals: number;
  readonly startTick: number;
  /** The mark in its environment, if that is intact. */
  readonly mark?: string;
}

function readEntry(pid: number): TableEntry | undefined {
  const stat = readProcFile(pid, 'stat');
  // Fields are numbered as in proc(5). The second, the name, may itself hold spaces and brackets.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const field = (number: number): number => Number(fields[number - 3]);
  const state = fields[0];
  const gone = !state || (/[ZX]/.test(state) && field(20) <= 1);
  if (gone) return undefined;
  return { pid, state, parent: field(4), group: field(5), session: field(6), startTick: field(22), ignoredSignals: field(33) };
}

/** When this process started. Nothing older can descend from it. */
export function ownStartTick(): number {
  return readEntry(process.pid)?.startTick ?? 0;
}

/** The live processes whose mark begins with `prefix`, and their descendants. Never the caller itself. */
export function findMarked(prefix: string, sinceTick: number): TableEntry[] {
  const recent = readdirSync('/proc')
    .map(Number)
    .flatMap((pid) => (pid > 0 ? (readEntry(pid) ?? []) : []))
    .filter((entry) => entry.startTick >= sinceTick)
    .map((entry) => ({ ...entry, mark: environmentMark(entry.pid, prefix) }));
  return withDescendants(recent, (entry) => entry.mark !== undefined || hasLimitMark(entry.pid, prefix))
    .filter((entry) => entry.pid !== process.pid);
}

/** The entries that `isRoot` accepts, and all that descend from them. */
export function withDescendants(table: readonly TableEntry[], isRoot: (entry: TableEntry) => boolean): TableEntry[] {
  const found = new Set(table.filter(isRoot).map((entry) => entry.pid));
  for (let size = 0; size !== found.size;) {
    size = found.size;
    for (const entry of table) if (found.has(entry.parent)) found.add(entry.pid);
  }
  return table.filter((entry) => found.has(entry.pid));
}

/** Names a process for a warning: its command line and id. */
export function describeEntry({ pid }: TableEntry): string {
  const command = readProcFile(pid, 'cmdline').replace(/[\0\s]+/g, ' ').trim() || readProcFile(pid, 'comm').trim();
  return `${command.length > 100 ? `${command.slice(0, 100)}…` : command} (pid ${pid})`;
}
