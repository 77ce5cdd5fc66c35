import { basename } from 'node:path';
import type { RunPlan } from '../../coordinator/coordinator.js';
import type { RunEvent } from '../../protocol/events.js';
import { caseId, type CaseInfo } from '../../protocol/results.js';
import { printable } from '../../report/failure-text.js';
import { titleOf } from '../../report/html/describe-cases.js';
import type { HoldData, ListedTest, LiveState } from '../../report/html/live-data.js';
import { RunRecord, type JobRecord, type Reporter } from '../../report/run-record.js';
import { exportLines } from '../../report/terminal.js';
import { formatLocation, shortPath } from '../../text/source-location.js';
import type { News } from '../front-end.js';
import type { WatchSession } from '../session.js';
import { Catalogue, fileIdOf, testIdOf } from './catalogue.js';
import { Parts, type KeyedPart } from './parts.js';

export interface Snapshot {
  readonly state: LiveState;
  readonly parts: readonly KeyedPart[];
}

type Hold = Extract<RunEvent, { type: 'hold' }> & { readonly id: number };
type Activity = Pick<LiveState, 'activity' | 'status'>;

const LISTING: Activity = { activity: 'listing', status: 'Listing the tests' };

function describeHold({ id, job, result, environment }: Hold): HoldData {
  return { id, file: fileIdOf(job.file), failed: result && titleOf(result), exports: exportLines(environment) };
}

/** Follows a session, and tells at any time all that its page shows. */
export class LiveView implements Reporter {
  readonly catalogue = new Catalogue();
  readonly #parts = new Parts();
  #plan: RunPlan | undefined;
  /** The latest run of tests. */
  #record = new RunRecord();
  #wasCancelled = false;
  /** There is none while the session is idle. */
  #activity: Activity | undefined = LISTING;
  #notices: string[] = [];
  #hold: Hold | undefined;
  #holds = 0;

  constructor(private readonly session: WatchSession) {}

  onEvent(event: RunEvent, record: RunRecord): void {
    this.catalogue.take(this.#plan!, event, record);
    if (this.#plan!.assignment.mode !== 'run') return;
    this.#record = record;
    this.#parts.onEvent(event, record);
    if (event.type === 'hold') this.#hold = { ...event, id: ++this.#holds };
    if (!this.session.current?.held || event.type === 'run-end') this.#hold = undefined;
  }

  onNews(news: News): void {
    switch (news.type) {
      case 'run':
        return this.#beginRun(news);
      case 'cancelled':
        this.#wasCancelled ||= this.#plan?.assignment.mode === 'run';
        this.#activity = { activity: 'cancelling', status: `Cancelling, because ${news.reason}` };
        return;
      case 'waiting':
        this.#activity = { activity: 'building', status: `Waiting for ${news.build.name} to end` };
        return;
      case 'idle':
        this.#activity = undefined;
        return;
      case 'files':
        return this.catalogue.keepOnly(this.session.files.all);
      case 'notice':
        if (!this.#notices.includes(news.message)) this.#notices.push(news.message);
    }
  }

  snapshot(): Snapshot {
    const { session } = this;
    const { startedAt, endedAt, errors, warnings } = this.#record;
    const { activity, status } = this.#activity ?? this.#idleness();
    const parts: KeyedPart[] = [];
    this.#parts.beginSnapshot();
    const files = session.files.all.map((file) => {
      const own = this.#partsOf(file);
      parts.push(...own);
      const tests = this.catalogue.testsOf(file).map((info) => this.#listed(file, info));
      return { id: fileIdOf(file), title: printable(shortPath(file)), tests, parts: own.map(({ key }) => key) };
    });
    const progress = session.current?.record.jobs.flatMap((job) => job.progress ?? []) ?? [];
    const allWarnings = [...session.files.planned.warnings, ...(this.#wasCancelled ? [] : warnings), ...this.#notices];
    const state: LiveState = {
      title: printable(basename(process.cwd())),
      activity,
      status: printable([status, ...progress].join(' · ')),
      startedAt,
      duration: endedAt && endedAt - startedAt,
      errors: this.#wasCancelled ? [] : errors.map(printable),
      warnings: allWarnings.map(printable),
      files,
      holding: session.holding,
      reruns: session.reruns,
      hold: this.#hold && describeHold(this.#hold),
    };
    return { state, parts };
  }

  #beginRun({ number, cause, plan }: Extract<News, { type: 'run' }>): void {
    this.#plan = plan;
    this.#activity = LISTING;
    if (plan.assignment.mode !== 'run') return;
    this.#activity = { activity: 'running', status: `Run ${number}: ${cause}` };
    this.#wasCancelled = false;
    this.#notices = [];
  }

  #idleness(): Activity {
    const { followed, reruns } = this.session;
    if (followed.size === 0 || !reruns) return { activity: 'idle', status: 'Pick tests to run' };
    return { activity: 'idle', status: `Watching ${followed.size === 1 ? '1 file' : `${followed.size} files`}` };
  }

  #isRunning(record: JobRecord): boolean {
    return record.state === 'running' && (this.session.current?.record.jobs.includes(record) ?? false);
  }

  #partsOf(file: string): KeyedPart[] {
    const failedListing = this.catalogue.failedListingOf(file);
    const records = failedListing ? [failedListing] : this.session.results.of(file).map(({ record }) => record);
    return records.map((record) => {
      if (!this.#isRunning(record)) return this.#parts.ofEnded(record);
      return this.#parts.ofRunning(record, this.#hold?.job.index === record.job.index ? this.#hold.result : undefined);
    });
  }

  #listed(file: string, info: CaseInfo): ListedTest {
    return {
      id: testIdOf(info),
      title: titleOf(info),
      launch: info.launch && printable(info.launch),
      place: info.location && formatLocation(info.location),
      tags: info.tags ?? [],
      queued: this.#isQueued(file, info),
    };
  }

  #isQueued(file: string, info: CaseInfo): boolean {
    if (this.#activity?.activity !== 'running') return false;
    const isToCome = ({ job, state, cases }: JobRecord): boolean => {
      if (job.file !== file || state === 'finished') return false;
      const ids = cases.length > 0 ? cases.map(caseId) : this.#plan!.jobs[job.index]!.selection.only;
      return ids?.includes(caseId(info)) ?? true;
    };
    return this.session.current?.record.jobs.some(isToCome) ?? false;
  }
}
