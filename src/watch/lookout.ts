import { describeChanges, type Agenda } from './agenda.js';
import type { Disk } from './disk.js';
import type { News } from './front-end.js';
import { repeatSparingly } from './repeat-sparingly.js';
import { Settling } from './settling.js';
import type { TestFiles } from './test-files.js';
import type { WatchRun } from './watch-run.js';

const LOOK_SECONDS = 0.1;
const SEARCH_SECONDS = 0.5;

interface LookoutHost {
  current(): WatchRun | undefined;
  /** `reason` follows "because". */
  cancel(reason: string): void;
  /** The agenda may have a batch that is ready. */
  wake(): void;
  forget(file: string): void;
  tell(news: News): void;
}

/** Keeps looking at the disk, and puts what has become stale on the agenda. */
export class Lookout {
  readonly #settling: Settling;
  #toldIdle = false;

  constructor(
    private readonly files: TestFiles,
    private readonly agenda: Agenda,
    disk: Disk,
    private readonly host: LookoutHost,
  ) {
    this.#settling = new Settling(disk);
  }

  get waitsForBuild(): boolean {
    return this.#settling.build !== undefined;
  }

  /** Gives the function that stops it. */
  start(): () => void {
    const stopLooking = repeatSparingly(LOOK_SECONDS, () => this.look());
    const stopSearching = repeatSparingly(SEARCH_SECONDS, () => this.#search());
    return () => {
      stopLooking();
      stopSearching();
    };
  }

  runBegins(): void {
    this.#settling.reset();
    this.#toldIdle = false;
  }

  look(): void {
    const run = this.host.current();
    if (run) return this.#cancelIfStale(run);
    const changed = new Set([...this.agenda.owedTo, ...[...this.files.changes(false).values()].flat()]);
    if (changed.size === 0) return this.#rest();
    const wasWaiting = this.waitsForBuild;
    if (this.#settling.isOver([...changed])) return this.settle();
    const { build } = this.#settling;
    if (!build || wasWaiting) return;
    this.#toldIdle = false;
    this.host.tell({ type: 'waiting', build });
  }

  /** Plans for the changes so far. */
  settle(): void {
    // A test file that has been deleted has changed too, but is not to run.
    this.#search();
    this.#settling.reset();
    const unplanned = this.agenda.settle(this.files.changes(false));
    for (const file of unplanned) this.files.inputsOf(file)?.acceptChanges();
    this.host.wake();
  }

  #rest(): void {
    this.#settling.reset();
    if (this.#toldIdle || this.agenda.hasWork) return;
    this.#toldIdle = true;
    this.host.tell({ type: 'idle' });
  }

  #cancelIfStale(run: WatchRun): void {
    if (run.cancelled || run.isListing || !this.agenda.reruns) return;
    const changed = [...run.running].flatMap((file) => this.files.inputsOf(file)?.changed(true) ?? []);
    if (changed.length === 0) return;
    this.agenda.owe(run.unfinished, changed);
    this.host.cancel(describeChanges(changed));
  }

  #search(): void {
    const { added, removed } = this.files.refresh();
    this.agenda.filesCame(added);
    this.agenda.filesWent(removed);
    for (const file of removed) this.host.forget(file);
    if (added.length + removed.length > 0) this.host.tell({ type: 'files' });
  }
}
