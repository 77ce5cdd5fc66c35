import type { RunEvent } from '../protocol/events.js';
import { caseId, type CaseResult } from '../protocol/results.js';
import { clean, detailsOf } from './failure-text.js';
import { writeReportFile } from './report-file.js';
import { orderedResults, type Reporter, type RunRecord } from './run-record.js';

/** The fields of `Result` in the plugin's file_run.py. */
function fieldsOf(result: CaseResult, output = ''): object {
  const { suite, name, status, duration, location } = result;
  const failures = 'failures' in result ? result.failures : [];
  const message = clean('reason' in result ? result.reason : (failures[0]?.message ?? ''));
  const details = detailsOf(failures);
  return { suite, name, status, message, details, output: clean(output), duration, line: location?.line };
}

function runErrors({ errors }: RunRecord): object[] {
  if (errors.length === 0) return [];
  const failures = errors.map((message) => ({ message }));
  return [fieldsOf({ suite: 'run', name: 'run', status: 'error', failures, startedAt: 0, duration: 0 })];
}

/** Hands a finished run to the pytest plugin. A JUnit report would not do: it has one word for all that did not run. */
export class PytestResults implements Reporter {
  constructor(private readonly path: string) {}

  onEvent({ type }: RunEvent, record: RunRecord): void {
    if (type !== 'run-end') return;
    const cases = record.jobs.flatMap((job) =>
      orderedResults(job).map((result) => fieldsOf(result, job.output.get(caseId(result)))),
    );
    const warnings = new Set([...record.warnings, ...record.jobs.flatMap((job) => job.warnings)].map(clean));
    writeReportFile(this.path, JSON.stringify({ results: [...cases, ...runErrors(record)], warnings: [...warnings] }));
  }
}
