import { relative } from 'node:path';
import type { RunEvent } from '../protocol/events.js';
import type { CaseResult } from '../protocol/results.js';
import type { Reporter, RunRecord } from './run-record.js';
import { caseTitle } from './summary.js';

function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent);
}

/** Under GitHub Actions, puts each failure on its line as an annotation. */
export class GitHubReporter implements Reporter {
  constructor(
    private readonly stream: NodeJS.WritableStream,
    private readonly workspace: string,
  ) {}

  onEvent(event: RunEvent, record: RunRecord): void {
    if (event.type !== 'run-end') return;
    for (const { job, results } of record.jobs) {
      for (const result of results) this.#annotate(result, job.file);
    }
    for (const message of record.errors) this.stream.write(`::error title=launchtest::${escapeData(message)}\n`);
  }

  #annotate(result: CaseResult, testFile: string): void {
    if (!('failures' in result)) return;
    const isFlaky = result.status === 'flaky';
    const level = isFlaky ? 'warning' : 'error';
    const title = escapeProperty(caseTitle(result) + (isFlaky ? ' (flaky)' : ''));
    for (const { message, location = result.location } of result.failures) {
      const file = escapeProperty(relative(this.workspace, location?.file ?? testFile));
      const line = location?.line ?? 1;
      this.stream.write(`::${level} file=${file},line=${line},title=${title}::${escapeData(message)}\n`);
    }
  }
}
