import type { TableEntry } from './process-table.js';

/** Who started whom, among some processes. Those that have lost their parent count as the leader's children. */
export class Family {
  readonly roots: TableEntry[] = [];
  readonly #parents = new Map<TableEntry, TableEntry>();
  readonly #children = new Map<TableEntry, TableEntry[]>();

  constructor(members: readonly TableEntry[], leaderPid?: number) {
    const byPid = new Map(members.map((entry) => [entry.pid, entry]));
    const leader = members.find(({ pid }) => pid === leaderPid);
    for (const entry of members) this.#children.set(entry, []);
    for (const entry of members) {
      const parent = entry === leader ? undefined : (byPid.get(entry.parent) ?? leader);
      if (parent) {
        this.#parents.set(entry, parent);
        this.#children.get(parent)!.push(entry);
      } else this.roots.push(entry);
    }
  }

  childrenOf(entry: TableEntry): readonly TableEntry[] {
    return this.#children.get(entry)!;
  }

  descendantsOf(entry: TableEntry): TableEntry[] {
    return this.childrenOf(entry).flatMap((child) => this.branchOf(child));
  }

  branchOf(top: TableEntry): TableEntry[] {
    return [top, ...this.descendantsOf(top)];
  }

  ancestorsOf(entry: TableEntry): TableEntry[] {
    const parent = this.#parents.get(entry);
    return parent ? [parent, ...this.ancestorsOf(parent)] : [];
  }

  /** Its parent has opened a terminal for it, as xterm does. */
  hasOwnTerminal(entry: TableEntry): boolean {
    return entry.hasTerminal && entry.session === entry.pid && this.#parents.has(entry);
  }

  /** It is in its parent's session but in another group, as a shell's job or a debugger's program is. */
  isJob(entry: TableEntry): boolean {
    const parent = this.#parents.get(entry);
    return parent?.session === entry.session && parent.group !== entry.group;
  }
}
