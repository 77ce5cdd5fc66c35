import { mkdirSync, rm } from 'node:fs';
import { join } from 'node:path';
import { schedule } from '../process/clock.js';
import { stockPipes } from '../process/pipe-supply.js';
import type { Assignment, Command, FileEvent, FileKind, Job, RunEvent } from '../protocol/events.js';
import { isFailure } from '../protocol/results.js';
import type { Selection } from '../protocol/selection.js';
import { Attempt } from './attempt.js';
import { Retries } from './retries.js';
import type { RunResources } from './run-resources.js';

export interface PlannedJob extends Job {
  readonly kind: FileKind;
  readonly selection: Selection;
}

export interface RunPlan {
  readonly jobs: readonly PlannedJob[];
  /** What all jobs have in common. Each job's logs go into a folder under `logDir`. */
  readonly assignment: Omit<Assignment, 'file' | 'kind' | 'selection' | 'scratchDir' | 'maxFailures'>;
  readonly parallel: number;
  readonly retries: number;
  readonly maxFailures?: number;
  /** Seconds from the start of this process. */
  readonly runTimeout?: number;
}

function logFolderName({ name, repetition }: Job, round: number): string {
  const parts = [name, repetition && `repeat-${repetition}`, round && `retry-${round}`];
  return parts.filter(Boolean).join('.');
}

/** Runs the jobs on workers, and turns what happens into one stream of events. It runs none of the user's code. */
export class Coordinator {
  readonly #attempts = new Set<Attempt>();
  readonly #queue: PlannedJob[];
  #failures = 0;
  #haltReason: string | undefined;

  constructor(
    private readonly plan: RunPlan,
    private readonly resources: RunResources,
    private readonly emit: (event: RunEvent) => void,
  ) {
    this.#queue = [...plan.jobs];
  }

  async run(): Promise<void> {
    const cancelTimeout = this.#scheduleRunTimeout();
    const lane = async (): Promise<void> => {
      while (!this.#haltReason && this.#queue.length > 0) await this.#runJob(this.#queue.shift()!);
    };
    const lanes = Math.min(this.plan.parallel, this.#queue.length);
    await Promise.all(Array.from({ length: lanes }, lane));
    cancelTimeout();
    this.#warnOfUnrunFiles();
  }

  /** Fails the running tests and tears down in order. `reason` follows "because". */
  abort(reason: string, seconds?: number): void {
    this.#haltReason = reason;
    this.emit({ type: 'run-error', message: `The run did not finish, because ${reason}.` });
    this.broadcast({ type: 'abort', reason, seconds });
  }

  /** Ends every worker and process at once. */
  kill(reason: string): void {
    this.#haltReason = reason;
    for (const attempt of this.#attempts) attempt.kill(reason);
  }

  broadcast(command: Command): void {
    for (const attempt of this.#attempts) attempt.send(command);
  }

  /** The end of the time is kept for the teardown, and the end of that for killing and the report. */
  #scheduleRunTimeout(): () => void {
    const { runTimeout } = this.plan;
    if (runTimeout === undefined) return () => {};
    const reserve = Math.min(Math.max(runTimeout / 6, 1.2), 6, runTimeout / 2);
    const forReport = Math.min(Math.max(reserve / 3, 0.6), reserve * 0.6);
    const reason = `the run timeout of ${runTimeout} s was about to be reached (--run-timeout, or TIMEOUT in CMake)`;
    const left = runTimeout - process.uptime();
    const timers = [
      schedule(left - reserve, () => this.abort(reason, reserve - forReport)),
      schedule(left - forReport, () => this.kill(reason)),
    ];
    return () => timers.forEach((cancel) => cancel());
  }

  #warnOfUnrunFiles(): void {
    const left = this.#queue.length;
    if (left === 0) return;
    const subject = left === 1 ? '1 file was' : `${left} files were`;
    this.emit({ type: 'run-warning', message: `${subject} not run, because ${this.#haltReason}.` });
  }

  async #runJob({ kind, selection, ...job }: PlannedJob): Promise<void> {
    const { plan, resources, emit } = this;
    const retries = new Retries(plan.retries, {
      final: (result) => {
        emit({ type: 'case-end', job, result });
        if (isFailure(result)) this.#countFailure();
      },
      retrying: (result) => emit({ type: 'case-retry', job, result }),
    });
    emit({ type: 'job-start', job });
    let launches: string[] | undefined;
    for (let round = 0; launches?.length !== 0; round++) {
      const assignment: Assignment = {
        ...plan.assignment,
        file: job.file,
        kind,
        selection: { ...selection, launches },
        scratchDir: join(resources.scratchDir, `${job.index}-${round}`),
        logDir: join(plan.assignment.logDir, logFolderName(job, round)),
        maxFailures: retries.isLastAttempt ? this.#failuresLeft : undefined,
      };
      const completed = await this.#attempt(assignment, (event) => {
        const isRepeatedListing = event.type === 'collected' && round > 0;
        if (event.type === 'case-end') retries.receive(event.result);
        else if (!isRepeatedListing) emit({ ...event, job });
      });
      launches = this.#haltReason ? retries.next(false, new Set()) : retries.next(true, completed);
    }
    emit({ type: 'job-end', job });
  }

  /** Has a worker carry out the assignment. Gives the launches that became ready and came to their end. */
  async #attempt(assignment: Assignment, onEvent: (event: FileEvent) => void): Promise<Set<string>> {
    mkdirSync(assignment.scratchDir);
    const worker = this.resources.takeWorker();
    const pipeStock = join(assignment.scratchDir, 'pipe-stock');
    const ready = new Set<string>();
    const completed = new Set<string>();
    const attempt = new Attempt(worker, { ...assignment, pipeStock }, (event) => {
      if (event.type === 'launch') {
        if (event.change === 'ready') ready.add(event.launch);
        if (event.change === 'end' && ready.has(event.launch)) completed.add(event.launch);
      }
      onEvent(event);
    });
    this.#attempts.add(attempt);
    const running = attempt.run();
    const stopFollowing = this.resources.sharedMemory.followClosely();
    void attempt.finished.then(stopFollowing);
    if (assignment.mode !== 'list') stockPipes(pipeStock);
    if (this.#queue.length > 0) this.resources.prepareWorker();
    await running;
    this.#attempts.delete(attempt);
    // What cannot be removed now is tried again, and reported, when the run ends.
    if (this.#queue.length > 0) rm(assignment.scratchDir, { recursive: true, force: true }, () => {});
    return completed;
  }

  get #failuresLeft(): number | undefined {
    const { maxFailures } = this.plan;
    return maxFailures === undefined ? undefined : maxFailures - this.#failures;
  }

  #countFailure(): void {
    this.#failures++;
    if (this.#failuresLeft !== 0) return;
    this.#haltReason ??= 'the limit on failures was reached';
    this.broadcast({ type: 'wind-down', reason: this.#haltReason });
  }
}
