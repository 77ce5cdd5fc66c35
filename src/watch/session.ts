import { findCacheDir, pruneLogs } from '../cli/cache-dirs.js';
import { EXIT_CODES } from '../cli/exit-codes.js';
import type { CommandLine } from '../cli/flags.js';
import { planRun } from '../cli/plan-run.js';
import { fileReporters } from '../cli/run.js';
import { RunResources } from '../coordinator/run-resources.js';
import type { Holding } from '../report/html/live-data.js';
import { LastFailed } from '../report/last-failed.js';
import type { Reporter } from '../report/run-record.js';
import { Agenda, describeChanges, type Filter } from './agenda.js';
import { Disk } from './disk.js';
import type { FrontEnd, News } from './front-end.js';
import { LatestResults } from './latest-results.js';
import { planBatch, type Batch } from './plan-batch.js';
import { RunLogs } from './run-logs.js';
import { Settling } from './settling.js';
import { TestFiles, wholeFiles, type Picks } from './test-files.js';
import { repeatSparingly } from './repeat-sparingly.js';
import { WatchRun } from './watch-run.js';

const LOOK_SECONDS = 0.1;
const SEARCH_SECONDS = 0.5;

/** Runs tests when they are asked for and when they have become stale, one run at a time, for its front ends. */
export class WatchSession {
  readonly files: TestFiles;
  readonly results = new LatestResults();
  /** The run that is going on. */
  current: WatchRun | undefined;
  readonly #frontEnds: FrontEnd[] = [];
  readonly #cacheDir: string;
  readonly #agenda: Agenda;
  readonly #settling: Settling;
  readonly #logs: RunLogs;
  /** The files whose last run was cancelled. */
  readonly #cutOff = new Set<string>();
  #holding: Holding;
  #batch: Batch | undefined;
  #lastPicks: Picks = new Map();
  #runs = 0;
  #ending = false;
  #toldIdle = false;
  #wake = (): void => {};

  /** The resources serve the first run, and stay the caller's to close. */
  constructor(
    private readonly line: CommandLine,
    private readonly firstResources: RunResources,
  ) {
    const disk = new Disk();
    this.#cacheDir = findCacheDir(firstResources.scratchDir);
    this.files = new TestFiles(line, this.#cacheDir, new LastFailed(this.#cacheDir), disk);
    this.#holding = line.hold ? 'failure' : 'never';
    this.#agenda = new Agenda({ lists: line.ui ?? false, followsAll: line.watch ?? false });
    this.#settling = new Settling(disk);
    this.#logs = new RunLogs(this.files.planned.plan.assignment.logDir);
  }

  get filter(): Filter {
    return this.#agenda.filter;
  }

  /** The files that are run again when they change, and which of their tests. */
  get followed(): Picks {
    return this.#agenda.followed;
  }

  get reruns(): boolean {
    return this.#agenda.reruns;
  }

  set reruns(reruns: boolean) {
    this.#agenda.reruns = reruns;
  }

  get holding(): Holding {
    return this.#holding;
  }

  /** A run that began without holding goes on so. One that is to hold no more lets go at once. */
  setHolding(holding: Holding): void {
    this.#holding = holding;
    if (holding === 'never') this.release();
  }

  attach(frontEnd: FrontEnd): void {
    this.#frontEnds.push(frontEnd);
  }

  /** Goes on until `quit` or `abort`, and gives the exit code. */
  async serve(): Promise<number> {
    pruneLogs(this.#cacheDir);
    this.#planStart();
    const stops = [
      repeatSparingly(LOOK_SECONDS, () => this.#look()),
      repeatSparingly(SEARCH_SECONDS, () => this.#search()),
    ];
    try {
      await this.#runBatches();
    } finally {
      for (const stop of stops) stop();
      for (const frontEnd of this.#frontEnds) frontEnd.close();
    }
    if (this.results.failed.size > 0) return EXIT_CODES.failed;
    if (this.#cutOff.size > 0) return EXIT_CODES.SIGINT;
    const foundNothing = this.line.watch && this.results.all.every(({ record }) => record.results.length === 0);
    return foundNothing ? EXIT_CODES.noTests : EXIT_CODES.ok;
  }

  /** Runs these now, and again whenever they change. */
  runPicked(picks: Picks, cause: string, filter: Filter = {}): void {
    this.#agenda.filter = filter;
    this.#agenda.follow(picks);
    this.#request({ mode: 'run', picks, cause });
  }

  runAll(): void {
    this.runPicked(wholeFiles(this.files.all), 'all tests');
  }

  runFiltered(filter: Filter): void {
    this.runPicked(wholeFiles(this.files.all), 'the filter has changed', { ...this.filter, ...filter });
  }

  runFailed({ updateSnapshots = false } = {}): void {
    const picks = this.results.failed;
    if (picks.size === 0) return this.#tell({ type: 'notice', message: 'No test has failed.' });
    this.#request({
      mode: 'run',
      picks,
      cause: updateSnapshots ? 'updating snapshots' : 'failed tests',
      updateSnapshots,
    });
  }

  /** Repeats the last run. Changes that wait for a build to end wait no longer. */
  runAgain(): void {
    if (this.#settling.build) return this.#settle(this.files.changes(false));
    if (this.#lastPicks.size === 0) return this.runAll();
    this.#request({ mode: 'run', picks: this.#lastPicks, cause: 'again' });
  }

  /** Cancels the run, and starts no other until something changes or is asked for. */
  stop(): void {
    this.#agenda.clear();
    if (this.#batch?.mode === 'run') this.#cancel('it was stopped');
  }

  release(): void {
    this.current?.coordinator.broadcast({ type: 'release-hold' });
  }

  quit(): void {
    this.#ending = true;
    this.#cancel('launchtest was asked to quit');
    this.#wake();
  }

  /** Ends the session as a signal ends any run. `reason` follows "because". */
  abort(reason: string): void {
    this.#ending = true;
    this.current?.coordinator.abort(reason);
    this.#wake();
  }

  kill(reason: string): void {
    this.current?.coordinator.kill(reason);
  }

  #planStart(): void {
    const { line, files } = this;
    this.#agenda.list(files.all, 'the start');
    if (!line.watch) return;
    this.#agenda.follow(wholeFiles(files.all));
    const { plan } = line.lastFailed ? planRun(line, this.#cacheDir, new LastFailed(this.#cacheDir)) : files.planned;
    const picks = new Map(plan.jobs.map(({ file, selection }) => [file, selection.only]));
    this.#agenda.request({ mode: 'run', picks, cause: 'the start' });
  }

  async #runBatches(): Promise<void> {
    let resources = this.firstResources;
    const closeOwn = (): void => (resources === this.firstResources ? undefined : resources.close());
    try {
      while (!this.#ending) {
        const batch = this.#agenda.takeReady();
        if (!batch) {
          await this.#idle();
          continue;
        }
        await this.#run(batch, resources);
        closeOwn();
        // A worker boots ahead of the next change.
        resources = this.#ending ? this.firstResources : new RunResources();
      }
    } finally {
      closeOwn();
    }
  }

  #idle(): Promise<void> {
    const woken = new Promise<void>((resolve) => (this.#wake = resolve));
    this.#look();
    return woken;
  }

  async #run(batch: Batch, resources: RunResources): Promise<void> {
    const running = batch.mode === 'run';
    const number = running ? ++this.#runs : this.#runs;
    const settings = { logDir: this.#logs.folderFor(number), holding: this.holding, keywords: this.filter.keywords };
    const planned = planBatch(this.files.planned, batch, settings);
    const reporters = [...(running ? await this.#ownReporters(number) : []), ...this.#frontEnds];
    const onNotice = (message: string): void => this.#tell({ type: 'notice', message });
    this.current = new WatchRun(planned, resources, this.files, reporters, onNotice);
    this.#batch = batch;
    if (running) this.#lastPicks = batch.picks;
    this.#settling.reset();
    this.#tell({ type: 'run', number, cause: batch.cause, plan: planned.plan });
    await this.current.run(this.line);
    if (running) this.#noteCutOff(batch.picks, this.current);
    this.current = undefined;
    this.#batch = undefined;
    this.files.afterRun();
    this.#logs.prune(this.results.all.map(({ run }) => run));
  }

  #noteCutOff(picks: Picks, { cancelled, unfinished }: WatchRun): void {
    for (const file of picks.keys()) this.#cutOff[cancelled && unfinished.has(file) ? 'add' : 'delete'](file);
  }

  /** The session's own reporters. The last lets go of a launch if holding has been turned off meanwhile. */
  async #ownReporters(run: number): Promise<Reporter[]> {
    const latest: Reporter = { onEvent: (event, record) => this.results.take(run, event, record) };
    const releaser: Reporter = { onEvent: ({ type }) => type === 'hold' && this.setHolding(this.#holding) };
    return [...(await fileReporters(this.line)), new LastFailed(this.#cacheDir), latest, releaser];
  }

  #request(batch: Batch): void {
    this.#agenda.request(batch);
    if (this.#batch?.mode === 'run') this.#cancel('another run was asked for');
    this.#wake();
  }

  #cancel(reason: string): void {
    if (!this.current || this.current.cancelled) return;
    this.#tell({ type: 'cancelled', reason });
    this.current.cancel(reason);
  }

  #look(): void {
    const { current } = this;
    if (this.#ending || current?.cancelled) return;
    const changes = this.files.changes(current !== undefined);
    if (current) return this.#cancelIfStale(current, changes);
    const changed = [...new Set([...this.#agenda.owedTo, ...[...changes.values()].flat()])];
    if (changed.length === 0) return this.#rest();
    const waitedFor = this.#settling.build;
    if (this.#settling.isOver(changed)) return this.#settle(changes);
    const { build } = this.#settling;
    if (build && !waitedFor) this.#tell({ type: 'waiting', build });
  }

  #rest(): void {
    this.#settling.reset();
    if (!this.#toldIdle && !this.#agenda.hasWork) this.#tell({ type: 'idle' });
  }

  #cancelIfStale(run: WatchRun, changes: ReadonlyMap<string, readonly string[]>): void {
    const changed = [...run.running].flatMap((file) => changes.get(file) ?? []);
    if (changed.length === 0 || this.#batch?.mode !== 'run' || !this.reruns) return;
    this.#agenda.owe(run.unfinished, changed);
    this.#cancel(describeChanges(changed));
  }

  #settle(changes: ReadonlyMap<string, readonly string[]>): void {
    this.#settling.reset();
    for (const file of this.#agenda.settle(changes)) this.files.inputsOf(file)?.acceptChanges();
    this.#wake();
  }

  #search(): void {
    const { added, removed } = this.files.refresh();
    this.#agenda.filesCame(added);
    this.#agenda.filesWent(removed);
    for (const file of removed) {
      this.results.forget(file);
      this.#cutOff.delete(file);
    }
    if (added.length + removed.length > 0) this.#tell({ type: 'files' });
  }

  #tell(news: News): void {
    if (['run', 'waiting', 'idle'].includes(news.type)) this.#toldIdle = news.type === 'idle';
    for (const frontEnd of this.#frontEnds) frontEnd.onNews(news);
  }
}
