import { listSome } from '../text/lists.js';
import { shortPath } from '../text/source-location.js';
import type { Batch } from './plan-batch.js';
import { wholeFiles, type Picks } from './test-files.js';

export function describeChanges(paths: Iterable<string>): string {
  return `${listSome([...new Set(paths)].map(shortPath), 2)} changed`;
}

/** What the user has narrowed the session to. */
export interface Filter {
  /** A part of a test file's path, in any case. */
  readonly files?: string;
  /** An expression as for `-k`. */
  readonly keywords?: string;
}

/** Decides what a session runs next. It knows nothing of time or of processes. */
export class Agenda {
  filter: Filter = {};
  /** Whether a change runs anything. */
  reruns = true;
  /** What the user has asked for, and what follows from a change that has settled. They wait for nothing. */
  #ready: Batch[] = [];
  /** What is run again when it changes. */
  readonly #followed = new Map<string, readonly string[] | undefined>();
  /** What is to run when the changes have settled, although its inputs may be as it last saw them. */
  readonly #owed = new Map<string, readonly string[] | undefined>();
  readonly #owedTo = new Set<string>();

  /** With `lists`, the tests of a file are listed whenever it changes. With `followsAll`, new files run unasked. */
  constructor(private readonly options: { readonly lists: boolean; readonly followsAll: boolean }) {}

  /** The files whose changes make something owed. */
  get owedTo(): string[] {
    return [...this.#owedTo];
  }

  get hasWork(): boolean {
    return this.#ready.length > 0 || this.#owed.size > 0;
  }

  takeReady(): Batch | undefined {
    return this.#ready.shift();
  }

  /** Takes the place of the runs that were to come. `changes` are those that have not settled yet. */
  request(batch: Batch, changes: ReadonlyMap<string, readonly string[]>): void {
    const picks = this.#filtered(batch.picks);
    this.#ready = [...this.#ready.filter(({ mode }) => mode === 'list'), { ...batch, picks }];
    for (const [file, ids] of picks) {
      const followedIds = this.#followed.get(file);
      // A run of fewer tests than are followed leaves the others stale.
      if (ids === undefined || ids === followedIds) this.#owed.delete(file);
      else if (changes.has(file)) this.owe(new Map([[file, followedIds]]), changes.get(file)!);
    }
    if (this.#owed.size === 0) this.#owedTo.clear();
  }

  list(files: Iterable<string>, cause: string): void {
    const picks = wholeFiles(files);
    if (this.options.lists && picks.size > 0) this.#ready.unshift({ mode: 'list', picks, cause });
  }

  follow(picks: Picks): void {
    for (const [file, ids] of picks) this.#followed.set(file, ids);
  }

  get followed(): Picks {
    return this.#followed;
  }

  /** Drops the runs that were to come. */
  clear(): void {
    this.#ready = this.#ready.filter(({ mode }) => mode === 'list');
    this.#owed.clear();
    this.#owedTo.clear();
  }

  owe(picks: Picks, changed: readonly string[]): void {
    for (const [file, ids] of picks) this.#owed.set(file, ids);
    for (const path of changed) this.#owedTo.add(path);
  }

  filesCame(files: readonly string[]): void {
    if (this.options.followsAll) this.follow(wholeFiles(files));
    this.owe(wholeFiles(files), files);
  }

  filesWent(files: readonly string[]): void {
    for (const file of files) {
      this.#followed.delete(file);
      this.#owed.delete(file);
    }
  }

  /** Plans for changes that have settled. Gives the test files that nothing is planned for. */
  settle(changes: ReadonlyMap<string, readonly string[]>): string[] {
    const cause = describeChanges([...this.#owedTo, ...[...changes.values()].flat()]);
    const changed = [...changes.keys()].map((file) => [file, this.#followed.get(file)] as const);
    const stale = new Map([...this.#owed, ...changed]);
    const picks = this.#filtered(new Map([...stale].filter(([file]) => this.reruns && this.#followed.has(file))));
    this.clear();
    if (picks.size > 0) this.#ready.push({ mode: 'run', picks, cause });
    // A run of a whole file lists it too.
    const runsWhole = (file: string): boolean => picks.has(file) && !picks.get(file) && !this.filter.keywords;
    const toList = [...stale.keys()].filter((file) => !runsWhole(file));
    this.list(toList, cause);
    return [...stale.keys()].filter((file) => !picks.has(file));
  }

  #filtered(picks: Picks): Picks {
    const part = this.filter.files?.toLowerCase() ?? '';
    return new Map([...picks].filter(([file]) => shortPath(file).toLowerCase().includes(part)));
  }
}
