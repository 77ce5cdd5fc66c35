import type { RunEvent } from '../../protocol/events.js';
import { isStream, writeReportFile } from '../report-file.js';
import type { Reporter, RunRecord } from '../run-record.js';
import { PageSource } from './page-source.js';
import { renderShell } from './shell.js';

/** Of the run timeout, this much is kept for writing the page and exiting. */
const WRITE_SECONDS = 0.25;

/**
 * Writes the page when the run ends. Until then a page says that it has not, so that no older one can be taken
 * for this run's.
 */
export class HtmlReporter implements Reporter {
  readonly #source = new PageSource();

  constructor(
    private readonly path: string,
    private readonly packageName?: string,
    private readonly runTimeout = Infinity,
  ) {}

  onEvent(event: RunEvent, record: RunRecord): void {
    this.#source.onEvent(event, record);
    if (event.type === 'run-start' && !isStream(this.path)) this.#write(record);
    if (event.type === 'run-end') this.#write(record);
  }

  #write(record: RunRecord): void {
    const deadline = record.startedAt + this.runTimeout - WRITE_SECONDS;
    const data = this.#source.describe(record, { title: this.packageName, deadline });
    writeReportFile(this.path, renderShell({ bundle: 'report-page', title: 'launchtest report', data }));
  }
}
