import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { RunEvent } from '../../protocol/events.js';
import { isStream, writeReportFile } from '../report-file.js';
import type { Reporter, RunRecord } from '../run-record.js';
import { embed } from './embed.js';
import type { PageData } from './page-data.js';
import { PageSource } from './page-source.js';

/** Of the run timeout, this much is kept for writing the page and exiting. */
const WRITE_SECONDS = 0.25;
const NO_SCRIPT =
  'This launchtest report needs JavaScript. If a server blocks it, download the page and open the file.';

function readBundled(name: string): string {
  return readFileSync(new URL(name, import.meta.url), 'utf8');
}

/** Lets the browser run our script and our style, and load nothing. */
function securityPolicy(script: string, style: string): string {
  const allow = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  return `default-src 'none'; img-src data:; script-src ${allow(script)}; style-src ${allow(style)}`;
}

function renderPage(data: PageData): string {
  const script = readBundled('report-page.js');
  const style = readBundled('report-page.css');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${securityPolicy(script, style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>launchtest report</title>
<style>${style}</style>
<body>
<p id="no-script">${NO_SCRIPT}</p>
<script type="application/json" id="data">${embed(data)}</script>
<script>${script}</script>
</body>
</html>
`;
}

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
    writeReportFile(this.path, renderPage(data));
  }
}
