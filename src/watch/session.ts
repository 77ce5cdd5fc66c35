import { findCacheDir, pruneLogs } from '../cli/cache-dirs.js';
import { EXIT_CODES } from '../cli/exit-codes.js';
import type { CommandLine } from '../cli/flags.js';
import { planRun } from '../cli/plan-run.js';
import { fileReporters } from '../cli/run.js';
import type { RunResources } from '../coordinator/run-resources.js';
import type { Holding } from '../report/html/live-data.js';
import { LastFailed } from '../report/last-failed.js';
import type { Reporter } from '../report/run-record.js';
import { Agenda, type Filter } from './agenda.js';
import { Disk } from './disk.js';
import type { FrontEnd, News } from './front-end.js';
import { LatestResults } from './latest-results.js';
import { Lookout } from './lookout.js';
import { planBatch, type Batch } from './plan-batch.js';
import { ResourceSupply } from './resource-supply.js';
import { RunLogs } from './run-logs.js';
import { TestFiles, wholeFiles, type Picks } from './test-files.js';
import { WatchRun } from './watch-run.js';

/** Runs tests when they are asked for and when they have become stale, one run at a time, for its front ends. */
export class WatchSession {
  readonly files: TestFiles;
  readonly results = new LatestResults();
  /** The run that is going on. */
  current: WatchRun | undefined;
  readonly #frontEnds: FrontEnd[] = [];
  readonly #cacheDir: string;
  readonly #agenda: Agenda;
  readonly #lookout: Lookout;
  readonly #logs: RunLogs;
  #holding: Holding;
  #lastPicks: Picks = new Map();
  #runs = 0;
  #ending = false;
  #stopLooking = (): void => {};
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
    this.#lookout = new Lookout(this.files, this.#agenda, disk, {
      current: () => this.current,
      cancel: (reason) => this.#cancel(reason),
      wake: () => this.#wake(),
      forget: (file) => this.results.forget(file),
      tell: (news) => this.#tell(news),
    });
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
    const supply = new ResourceSupply(this.firstResources);
    this.#stopLooking = this.#lookout.start();
    try {
      await this.#runBatches(supply);
    } finally {
      this.#stopLooking();
      supply.close();
      for (const frontEnd of this.#frontEnds) frontEnd.close();
    }
    if (this.results.failed.size > 0) return EXIT_CODES.failed;
    if (this.results.unfinished.size > 0) return EXIT_CODES.SIGINT;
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
    if (this.#lookout.waitsForBuild) return this.#lookout.settle();
    if (this.#lastPicks.size === 0) return this.runAll();
    this.#request({ mode: 'run', picks: this.#lastPicks, cause: 'again' });
  }

  /** Cancels the run, and starts no other until something changes or is asked for. */
  stop(): void {
    this.#agenda.clear();
    if (!this.current?.isListing) this.#cancel('it was stopped');
  }

  release(): void {
    this.current?.coordinator.broadcast({ type: 'release-hold' });
  }

  quit(): void {
    this.#end();
    this.#cancel('launchtest was asked to quit');
  }

  /** Ends the session as a signal ends any run. `reason` follows "because". */
  abort(reason: string): void {
    this.#end();
    this.current?.coordinator.abort(reason);
  }

  kill(reason: string): void {
    this.current?.coordinator.kill(reason);
  }

  #end(): void {
    this.#ending = true;
    this.#stopLooking();
    this.#wake();
  }

  #planStart(): void {
    const { line, files } = this;
    this.#agenda.list(files.all, 'the start');
    if (!line.watch) return;
    this.#agenda.follow(wholeFiles(files.all));
    const { plan } = line.lastFailed ? planRun(line, this.#cacheDir, new LastFailed(this.#cacheDir)) : files.planned;
    const picks = new Map(plan.jobs.map(({ file, selection }) => [file, selection.only]));
    this.#agenda.request({ mode: 'run', picks, cause: 'the start' }, new Map());
  }

  async #runBatches(supply: ResourceSupply): Promise<void> {
    while (!this.#ending) {
      const batch = this.#agenda.takeReady();
      if (batch) await this.#run(batch, supply.next);
      else await this.#idle();
      if (batch && !this.#ending) supply.renew();
    }
  }

  #idle(): Promise<void> {
    const woken = new Promise<void>((resolve) => (this.#wake = resolve));
    this.#lookout.look();
    return woken;
  }

  async #run(batch: Batch, resources: RunResources): Promise<void> {
    const running = batch.mode === 'run';
    const number = running ? ++this.#runs : this.#runs;
    const settings = { logDir: this.#logs.folderFor(number), holding: this.holding, keywords: this.filter.keywords };
    const planned = planBatch(this.files.planned, batch, settings);
    const reporters = [...(running ? await this.#ownReporters(number) : []), ...this.#frontEnds];
    const onNotice = (message: string): void => this.#tell({ type: 'notice', message });
    const run = new WatchRun(planned, resources, this.files, reporters, onNotice);
    this.current = run;
    if (running) this.#lastPicks = batch.picks;
    this.#lookout.runBegins();
    this.#tell({ type: 'run', number, cause: batch.cause, plan: planned.plan });
    await run.run(this.line);
    this.current = undefined;
    if (running) this.results.noteEnd(batch.picks, run.unfinished);
    this.files.afterRun();
    this.#logs.prune(this.results.all.map((past) => past.run));
  }

  async #ownReporters(run: number): Promise<Reporter[]> {
    const onEvent: Reporter['onEvent'] = (event, record) => {
      this.results.take(run, event, record);
      // Holding may have been turned off since the run began.
      if (event.type === 'hold' && this.#holding === 'never') this.release();
    };
    return [...(await fileReporters(this.line)), new LastFailed(this.#cacheDir), { onEvent }];
  }

  #request(batch: Batch): void {
    this.#agenda.request(batch, this.files.changes(this.current !== undefined));
    if (!this.current?.isListing) this.#cancel('another run was asked for');
    this.#wake();
  }

  #cancel(reason: string): void {
    if (!this.current || this.current.cancelled) return;
    this.#tell({ type: 'cancelled', reason });
    this.current.cancel(reason);
  }

  #tell(news: News): void {
    for (const frontEnd of this.#frontEnds) frontEnd.onNews(news);
  }
}
