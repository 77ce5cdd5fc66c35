import { now } from '../../process/clock.js';
import type { RunEvent } from '../../protocol/events.js';
import { isFailure } from '../../protocol/results.js';
import { clean } from '../failure-text.js';
import type { LaunchRecord, Reporter, RunRecord } from '../run-record.js';
import { failedAt, launchOf } from './case-times.js';
import { describeRun, type PageOptions } from './describe-run.js';
import { EvidenceStore } from './evidence-store.js';
import { relativeTime } from './log-excerpts.js';
import type { LogEntry, PageData } from './page-data.js';
import { Pictures } from './pictures.js';

/** What the launches log themselves is in no file, so this many characters of it are kept in memory. */
const MESSAGE_BUDGET = 500_000;

/** Keeps, within bounds, what the page needs and the run's record does not have. It serves one run. */
export class PageSource implements Reporter {
  readonly #messages = new Map<LaunchRecord, LogEntry[]>();
  readonly #evidence = new EvidenceStore();
  readonly #pictures = new Pictures();
  #messageBudget = MESSAGE_BUDGET;

  onEvent(event: RunEvent, record: RunRecord): void {
    if (!('job' in event)) return;
    const job = record.jobs[event.job.index]!;
    const launch = job.launches.at(-1);
    if (!launch) return;
    switch (event.type) {
      case 'output':
        if (event.source === 'launch') this.#keepMessage(launch, event.text);
        break;
      case 'traffic':
      case 'graph':
      case 'usage':
        this.#evidence.take(launch, event);
        break;
      case 'case-end':
      case 'case-retry': {
        const own = isFailure(event.result) && job.launches[launchOf(job, event.result)];
        if (own) this.#evidence.noteFailure(own, failedAt(event.result, own));
        break;
      }
    }
  }

  /** The page's data as of now. It may be asked for at any time, and reads the logs each time. */
  describe(record: RunRecord, options: PageOptions): PageData {
    return describeRun(
      record,
      { messages: this.#messages, evidence: this.#evidence, pictures: this.#pictures },
      options,
    );
  }

  #keepMessage(launch: LaunchRecord, text: string): void {
    const entries = this.#messages.get(launch) ?? [];
    this.#messages.set(launch, entries);
    const time = relativeTime(now(), launch.times.start);
    this.#messageBudget -= text.length + 32;
    if (this.#messageBudget >= 0) entries.push([time, 'stdout', clean(text).replace(/\n$/, '')]);
    else if (entries.at(-1)?.[1] !== 'gap') entries.push([time, 'gap', "the launch's further messages are left out"]);
  }
}
