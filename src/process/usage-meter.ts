import { now, schedule } from './clock.js';
import { environmentMarks } from './marks.js';
import { listPids, readEntry } from './process-table.js';
import { TreeUsage } from './tree-usage.js';
import type { Reading } from './usage.js';

/** The first looks come sooner, for the sake of programs that do not last. */
const FIRST_LOOK_SECONDS = 0.05;
/** Processes that end together share one listing. A process that is younger than this has used next to nothing. */
const LISTING_SECONDS = 0.005;
/** Between two looks it rests for a multiple of what the last one took, within these limits. */
const REST = { least: 0.25, most: 2, multiple: 200 };

/** Measures the process trees of a launch. It is always on, since a test may ask after a process has ended. */
export class UsageMeter {
  onReading: ((tree: TreeUsage, reading: Reading) => void) | undefined;
  readonly #trees = new Set<TreeUsage>();
  /** Each process of the machine is read once, to see whose it is. Those from before the launch never are. */
  #known = new Set(listPids());
  #listedAt = 0;
  #lastStart = 0;
  #lastCost = 0;
  #next: { readonly time: number; cancel(): void } | undefined;

  watch(pid: number, mark: string): TreeUsage {
    const tree = new TreeUsage(pid, mark);
    this.#trees.add(tree);
    this.#lastStart = now();
    this.#lookWithin(FIRST_LOOK_SECONDS);
    return tree;
  }

  /** Brings some trees up to date, or else all. */
  look(trees: readonly TreeUsage[] = [...this.#trees]): void {
    try {
      this.#findNewcomers();
      for (const tree of trees.filter((each) => this.#trees.has(each))) {
        const reading = tree.look();
        if (reading) this.onReading?.(tree, reading);
        else this.#trees.delete(tree);
      }
    } catch {
      // There is no descriptor to spare, or a test has mocked `fs`. The next look makes up for this one.
    }
  }

  #findNewcomers(): void {
    if (now() - this.#listedAt < LISTING_SECONDS) return;
    const pids = listPids();
    for (const pid of pids) if (!this.#known.has(pid)) this.#ownerOf(pid)?.adopt(pid);
    this.#known = new Set(pids);
    this.#listedAt = now();
  }

  #ownerOf(pid: number): TreeUsage | undefined {
    const trees = [...this.#trees];
    const entry = readEntry(pid);
    if (!entry) return undefined;
    const kin = trees.find((tree) => tree.has(entry.parent) || tree.pid === entry.session);
    if (kin) return kin;
    const marks = environmentMarks(pid);
    return trees.find(({ mark }) => marks.includes(mark));
  }

  #lookWithin(seconds: number): void {
    const time = now() + seconds;
    if (this.#next && this.#next.time <= time) return;
    this.#next?.cancel();
    this.#next = { time, cancel: schedule(seconds, () => this.#lookAtAll()) };
  }

  #lookAtAll(): void {
    const startedAt = now();
    this.#next = undefined;
    this.look();
    // One slow look says only that the worker was kept from the processor.
    const cost = Math.min(now() - startedAt, this.#lastCost);
    this.#lastCost = now() - startedAt;
    const least = Math.min(Math.max(now() - this.#lastStart, FIRST_LOOK_SECONDS), REST.least);
    const rest = Math.min(Math.max(cost * REST.multiple, least), REST.most);
    if (this.#trees.size > 0) this.#lookWithin(rest);
  }
}
