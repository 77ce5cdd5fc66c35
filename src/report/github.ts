import { relative } from 'node:path';
import type { RunEvent } from '../protocol/events.js';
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
      for (const result of results) {
        for (const { message, location = result.location } of 'failures' in result ? result.failures : []) {
          const place = `file=${escapeProperty(relative(this.workspace, location?.file ?? job.file))},line=${location?.line ?? 1}`;
          const [level, title] =
            result.status === 'flaky' ? ['warning', `${caseTitle(result)} (flaky)`] : ['error', caseTitle(result)];
          this.stream.write(`::${level} ${place},title=${escapeProperty(title)}::${escapeData(message)}\n`);
        }
      }
    }
    for (const message of record.errors) this.stream.write(`::error title=launchtest::${escapeData(message)}\n`);
  }
}
