import type { CommandLine } from '../cli/flags.js';
import type { Planned } from '../cli/plan-run.js';
import { conclude, publish } from '../cli/run.js';
import { Coordinator } from '../coordinator/coordinator.js';
import { endsAnyHold } from '../coordinator/held-line.js';
import type { RunResources } from '../coordinator/run-resources.js';
import { now } from '../process/clock.js';
import type { RunEvent } from '../protocol/events.js';
import { RunRecord, type JobRecord, type Reporter } from '../report/run-record.js';
import { shortPath } from '../text/source-location.js';
import type { Picks, TestFiles } from './test-files.js';

function passedWhole({ deselected, results }: JobRecord): boolean {
  return deselected === 0 && results.every(({ status }) => status === 'passed');
}

/** One run of a session. It keeps each test file's inputs up to date, and can be cancelled. */
export class WatchRun {
  readonly record = new RunRecord();
  readonly coordinator: Coordinator;
  /** The test files of which a job has begun, and not every job has ended. */
  readonly running = new Set<string>();
  cancelled = false;
  /** A launch is being held. */
  held = false;
  readonly #everHeld = new Set<string>();
  readonly #finished = new Set<string>();

  constructor(
    private readonly planned: Planned,
    resources: RunResources,
    private readonly files: TestFiles,
    private readonly reporters: readonly Reporter[],
    private readonly onNotice: (message: string) => void,
  ) {
    this.coordinator = new Coordinator(planned.plan, resources, (event) => this.#emit(event));
  }

  get isListing(): boolean {
    return this.planned.plan.assignment.mode === 'list';
  }

  /** What a cancellation, or the limit on failures, has kept from running to its end. */
  get unfinished(): Picks {
    const jobs = this.planned.plan.jobs.filter(({ file }) => !this.#finished.has(file));
    return new Map(jobs.map(({ file, selection }) => [file, selection.only]));
  }

  async run(line: CommandLine): Promise<void> {
    // The changes so far are this run's to answer, even those of files that it does not get to.
    for (const { file } of this.planned.plan.jobs) this.files.inputsOf(file)?.acceptChanges();
    this.#emit({ type: 'run-start', jobs: this.planned.plan.jobs, time: now() });
    await this.coordinator.run();
    for (const file of this.running) this.#endFile(file);
    conclude(line, this.planned, this.record, (event) => this.#emit(event));
  }

  /** Tears the run down in order. `reason` follows "because". */
  cancel(reason: string): void {
    this.cancelled = true;
    this.coordinator.abort(reason);
  }

  #emit(event: RunEvent): void {
    // A test that is cut off has not failed.
    const isVerdict = event.type === 'case-end' || event.type === 'case-retry' || event.type === 'job-end';
    if (this.cancelled && isVerdict) return;
    if (event.type === 'hold' || event.type === 'released') this.held = event.type === 'hold';
    if (endsAnyHold(event)) this.held = false;
    if (event.type === 'file-use') return this.files.inputsOf(event.job.file)?.note(event.use, event.path);
    publish(event, this.record, this.reporters);
    if (event.type === 'hold') this.#everHeld.add(event.job.file);
    if (event.type === 'job-start') this.#beginFile(event.job.file);
    if (event.type === 'job-end') this.#endJob(event.job.file);
  }

  #beginFile(file: string): void {
    if (!this.running.has(file)) this.files.inputsOf(file)?.begin();
    this.running.add(file);
  }

  #endJob(file: string): void {
    const isLast = this.record.jobs.every(({ job, state }) => job.file !== file || state === 'finished');
    if (!isLast) return;
    this.#finished.add(file);
    this.#endFile(file);
  }

  #endFile(file: string): void {
    this.running.delete(file);
    const jobs = this.record.jobs.filter(({ job }) => job.file === file);
    const ranWhole = !this.isListing && this.#finished.has(file);
    const ending = { allPassed: ranWhole && jobs.every(passedWhole), wasHeld: this.#everHeld.has(file) };
    for (const path of this.files.inputsOf(file)?.end(ending) ?? []) {
      this.onNotice(`${shortPath(path)} changes whenever ${shortPath(file)} runs, so it now counts as its output.`);
    }
  }
}
