import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunEvent } from '../protocol/events.js';
import { caseId, isFailure } from '../protocol/results.js';
import { fingerprint } from '../text/fingerprint.js';
import { ReportError, writeReportFile } from './report-file.js';
import type { JobRecord, Reporter, RunRecord } from './run-record.js';

/** Stands for all of a file, when the file itself failed. */
export const WHOLE_FILE = '*';

interface Stored {
  readonly version: 1;
  readonly directory: string;
  /** For each file, the ids of tests and the names of launches. */
  readonly failed: Readonly<Record<string, readonly string[]>>;
}

/** Remembers, for `--last-failed`, what has failed in runs from the current directory and not passed since. */
export class LastFailed implements Reporter {
  readonly failed: Stored['failed'] = {};
  readonly #path: string;

  constructor(cacheDir: string) {
    this.#path = join(cacheDir, 'last-failed', `${fingerprint(process.cwd())}.json`);
    try {
      const stored = JSON.parse(readFileSync(this.#path, 'utf8')) as Stored;
      if (stored.version === 1 && stored.directory === process.cwd()) this.failed = stored.failed;
    } catch {
      // Nothing has been recorded.
    }
  }

  onEvent(event: RunEvent, record: RunRecord): void {
    if (event.type !== 'run-end') return;
    const failed = { ...this.failed };
    for (const file of new Set(record.jobs.map(({ job }) => job.file))) {
      const finished = record.jobs.filter(({ job, state }) => job.file === file && state === 'finished');
      const ids = update(failed[file] ?? [], finished);
      if (ids.length > 0) failed[file] = ids;
      else delete failed[file];
    }
    if (JSON.stringify(failed) === JSON.stringify(this.failed)) return;
    try {
      writeReportFile(this.#path, JSON.stringify({ version: 1, directory: process.cwd(), failed } satisfies Stored));
    } catch (error) {
      // Without the record, --last-failed runs everything.
      if (!(error instanceof ReportError)) throw error;
    }
  }
}

/** What selects each failure of a job again: its test, or else its launch, or else the whole file. */
export function failedIdsOf({ cases, results }: JobRecord): string[] {
  const tests = new Set(cases.map(caseId));
  return results.filter(isFailure).map((result) => {
    const id = caseId(result);
    return tests.has(id) ? id : (result.launch ?? WHOLE_FILE);
  });
}

function update(before: readonly string[], jobs: readonly JobRecord[]): string[] {
  const results = jobs.flatMap((job) => job.results);
  const present = new Set(jobs.flatMap(({ cases }) => cases).flatMap((info) => [caseId(info), info.launch]));
  const ran = new Set(
    results
      .filter(({ status }) => status !== 'not-run')
      .flatMap((result) => [caseId(result), result.launch, WHOLE_FILE]),
  );
  // When nothing was left out, an id that is no test or launch of the file has been renamed or removed.
  const complete = jobs.some(({ deselected, cases }) => deselected === 0 && cases.length > 0);
  const isGone = (id: string): boolean => complete && !present.has(id);
  const kept = before.filter((id) => !ran.has(id) && !isGone(id));
  return [...new Set([...kept, ...jobs.flatMap(failedIdsOf)])];
}
