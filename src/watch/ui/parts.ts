import { now } from '../../process/clock.js';
import type { Job, RunEvent } from '../../protocol/events.js';
import type { CaseResult } from '../../protocol/results.js';
import type { Part } from '../../report/html/live-data.js';
import { PageSource } from '../../report/html/page-source.js';
import { RunRecord, type JobRecord, type Reporter } from '../../report/run-record.js';

/** Of logs, for each job. While they are being read, the events of a running test wait. */
const LOG_BYTES = { running: 256 * 1024, ended: 1024 * 1024 };

/** After this time, the other jobs of one snapshot go without their logs until the next. */
const READING_SECONDS = 0.1;

export interface KeyedPart {
  /** A later snapshot will have it with its logs. */
  readonly lacksLogs: boolean;
  readonly key: string;
  readonly json: string;
}

/** Describes jobs for the page: one that has ended once, and a running one each time. */
export class Parts implements Reporter {
  // Both go when the session has no more use for the job.
  readonly #sources = new WeakMap<Job, PageSource>();
  readonly #ended = new WeakMap<JobRecord, KeyedPart>();
  #described = 0;
  #readUntil = 0;

  onEvent(event: RunEvent, record: RunRecord): void {
    if ('job' in event) this.#sourceOf(record.jobs[event.job.index]!.job).onEvent(event, record);
  }

  beginSnapshot(): void {
    this.#readUntil = now() + READING_SECONDS;
  }

  ofEnded(record: JobRecord): KeyedPart {
    const known = this.#ended.get(record);
    const hasTime = now() < this.#readUntil;
    if (known && !(known.lacksLogs && hasTime)) return known;
    // A job that was cancelled has never said that its test was over.
    const part = this.#describe({ ...record, running: undefined }, false, hasTime ? LOG_BYTES.ended : 0);
    this.#ended.set(record, part);
    return part;
  }

  /** The failure that a launch is held for is reported only after the hold. */
  ofRunning(record: JobRecord, heldFor: CaseResult | undefined): KeyedPart {
    const held = heldFor && { ...record, running: undefined, results: [...record.results, heldFor] };
    return this.#describe(held ?? record, true, LOG_BYTES.running);
  }

  #sourceOf(job: Job): PageSource {
    if (!this.#sources.has(job)) this.#sources.set(job, new PageSource());
    return this.#sources.get(job)!;
  }

  #describe(job: JobRecord, live: boolean, logBytes: number): KeyedPart {
    const alone = Object.assign(new RunRecord(), { jobs: [job] });
    const { files, pictures, warnings } = this.#sourceOf(job.job).describe(alone, { live, logBytes });
    const part: Part = { file: files[0] ?? { cases: [], launches: [] }, pictures, warnings };
    return { key: String(++this.#described), json: JSON.stringify(part), lacksLogs: logBytes === 0 };
  }
}
