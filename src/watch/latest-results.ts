import type { RunEvent } from '../protocol/events.js';
import { caseId, type CaseResult } from '../protocol/results.js';
import { failedIdsOf, WHOLE_FILE } from '../report/last-failed.js';
import type { JobRecord, RunRecord } from '../report/run-record.js';
import { isWhole } from './plan-batch.js';
import type { Picks } from './test-files.js';

interface PastJob {
  /** The number of the run that it was part of. */
  readonly run: number;
  readonly record: JobRecord;
}

/** The results of an earlier job that a later one, of some of the file's tests, leaves standing. */
function leftStanding(earlier: JobRecord, later: JobRecord): JobRecord {
  const replaced = new Set(later.cases.map(caseId));
  const launches = new Set(later.cases.map(({ launch }) => launch));
  const tests = new Set(earlier.cases.map(caseId));
  const stands = (result: CaseResult): boolean => {
    if (tests.has(caseId(result))) return !replaced.has(caseId(result));
    return result.launch !== undefined && !launches.has(result.launch);
  };
  return { ...earlier, results: earlier.results.filter(stands), retried: earlier.retried.filter(stands) };
}

/** The ids that select what failed, or nothing if it takes the whole file. */
function failedIds(jobs: readonly PastJob[]): string[] | undefined {
  const ids = jobs.flatMap(({ record }) => failedIdsOf(record));
  return ids.includes(WHOLE_FILE) ? undefined : ids;
}

/** Some of a file's tests, or with nothing all of them. */
type Ids = readonly string[] | undefined;

const bothOf = (some: Ids, others: Ids): Ids => some && others && [...new Set([...some, ...others])];
const restOf = (owed: Ids, done: Ids): Ids => (done ? owed?.filter((id) => !done.includes(id)) : []);

/** The latest result of each test, across the runs of a session. A job is kept only while it has one of them. */
export class LatestResults {
  /** What a run did not get to the end of, and no later one has made up for. */
  readonly unfinished = new Map<string, Ids>();
  readonly #jobs = new Map<string, PastJob[]>();

  of(file: string): readonly PastJob[] {
    return this.#jobs.get(file) ?? [];
  }

  get all(): PastJob[] {
    return [...this.#jobs.values()].flat();
  }

  get failed(): Picks {
    const idsByFile = [...this.#jobs].map(([file, jobs]) => [file, failedIds(jobs)] as const);
    return new Map(idsByFile.filter(([, ids]) => ids?.length !== 0));
  }

  /** A job takes its place as soon as it shows that it runs something, or that the file has nothing left to run. */
  take(run: number, event: RunEvent, { jobs }: RunRecord): void {
    if (event.type !== 'collected' && event.type !== 'launch' && event.type !== 'case-end') return;
    const record = jobs[event.job.index]!;
    const selectsNothing = event.type === 'collected' && event.cases.length === 0;
    if (selectsNothing && !isWhole(record.job)) return;
    const before = this.of(event.job.file);
    if (before.some((past) => past.record === record)) return;
    const replacesAll = isWhole(record.job) || record.deselected === 0;
    const earlier = replacesAll ? [] : before.filter((past) => past.run !== run);
    const standing = earlier
      .map((past) => ({ run: past.run, record: leftStanding(past.record, record) }))
      .filter((past) => past.record.results.length > 0);
    const repetitions = before.filter((past) => past.run === run);
    this.#jobs.set(event.job.file, [...standing, ...repetitions, { run, record }]);
  }

  noteEnd(planned: Picks, unfinished: Picks): void {
    for (const [file, ids] of planned) {
      const owed = this.unfinished.has(file) ? this.unfinished.get(file) : [];
      const left = unfinished.has(file) ? bothOf(owed, ids) : restOf(owed, ids);
      if (left?.length === 0) this.unfinished.delete(file);
      else this.unfinished.set(file, left);
    }
  }

  forget(file: string): void {
    this.unfinished.delete(file);
    this.#jobs.delete(file);
  }
}
