import type { RunPlan } from '../../coordinator/coordinator.js';
import type { RunEvent } from '../../protocol/events.js';
import { caseId, type CaseInfo } from '../../protocol/results.js';
import type { Picked } from '../../report/html/live-data.js';
import type { JobRecord, RunRecord } from '../../report/run-record.js';
import { fingerprint } from '../../text/fingerprint.js';
import { isWhole } from '../plan-batch.js';
import type { Picks } from '../test-files.js';
import { Refusal } from './guards.js';

export const fileIdOf = (file: string): string => `file-${fingerprint(file)}`;
export const testIdOf = (info: CaseInfo): string => `test-${fingerprint(caseId(info))}`;

const GONE = 'That is no longer among the tests.';

/** Which tests each file has, whether or not they have run. The page names them by ids, and never by a path. */
export class Catalogue {
  readonly #tests = new Map<string, readonly CaseInfo[]>();
  readonly #failedListings = new Map<string, JobRecord>();

  testsOf(file: string): readonly CaseInfo[] {
    return this.#tests.get(file) ?? [];
  }

  /** Says why the file could not be listed, until a run has more to say. */
  failedListingOf(file: string): JobRecord | undefined {
    return this.#failedListings.get(file);
  }

  take(plan: RunPlan, event: RunEvent, { jobs }: RunRecord): void {
    if (event.type !== 'collected' && event.type !== 'job-end') return;
    const { file, index } = event.job;
    const record = jobs[index]!;
    const isListing = plan.assignment.mode === 'list';
    this.#failedListings.delete(file);
    if (isListing && record.results.length > 0) this.#failedListings.set(file, record);
    if (!isListing && !isWhole(plan.jobs[index]!)) return;
    if (record.cases.length > 0) this.#tests.set(file, record.cases);
    else if (event.type === 'job-end') this.#takeFromResults(record);
  }

  keepOnly(files: readonly string[]): void {
    for (const known of [this.#tests, this.#failedListings]) {
      for (const file of known.keys()) if (!files.includes(file)) known.delete(file);
    }
  }

  resolve(picked: readonly Picked[], files: readonly string[]): Picks {
    return new Map(
      picked.map(({ file: id, tests }) => {
        const file = files.find((each) => fileIdOf(each) === id);
        if (!file) throw new Refusal(404, GONE);
        return [file, tests?.map((test) => this.#caseIdOf(file, test))];
      }),
    );
  }

  #caseIdOf(file: string, id: string): string {
    const info = this.testsOf(file).find((each) => testIdOf(each) === id);
    if (!info) throw new Refusal(404, GONE);
    return caseId(info);
  }

  /** A launch file's cases show only as it runs. */
  #takeFromResults({ job, results }: JobRecord): void {
    const tests = results.filter(({ onlyOnFailure, launch }) => !onlyOnFailure && launch !== undefined);
    this.#tests.set(
      job.file,
      tests.map(({ suite, name, launch, location, tags }) => ({ suite, name, launch, location, tags })),
    );
  }
}
