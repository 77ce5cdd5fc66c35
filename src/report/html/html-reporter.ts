import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { now } from '../../process/clock.js';
import { stripAnsi } from '../../process/plain-text.js';
import type { RunEvent } from '../../protocol/events.js';
import { printable } from '../failure-text.js';
import { isStream, writeReportFile } from '../report-file.js';
import type { LaunchRecord, Reporter, RunRecord } from '../run-record.js';
import { describeRun } from './describe-run.js';
import { relativeTime } from './log-excerpts.js';
import type { LogEntry, PageData } from './page-data.js';

/** Of the run timeout, this much is kept for writing the page and exiting. */
const WRITE_SECONDS = 0.25;
/** What the launches log themselves is in no file, so this many characters of it are kept in memory. */
const MESSAGE_BUDGET = 500_000;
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
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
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
  readonly #messages = new Map<LaunchRecord, LogEntry[]>();
  #messageBudget = MESSAGE_BUDGET;

  constructor(
    private readonly path: string,
    private readonly packageName?: string,
    private readonly runTimeout = Infinity,
  ) {}

  onEvent(event: RunEvent, record: RunRecord): void {
    if (event.type === 'output' && event.source === 'launch') {
      this.#keepMessage(record.jobs[event.job.index]!.launches.at(-1), event.text);
    }
    if (event.type === 'run-start' && !isStream(this.path)) this.#write(record);
    if (event.type === 'run-end') this.#write(record);
  }

  #write(record: RunRecord): void {
    const deadline = record.startedAt + this.runTimeout - WRITE_SECONDS;
    const data = describeRun(record, printable(this.packageName ?? ''), this.#messages, deadline);
    writeReportFile(this.path, renderPage(data));
  }

  #keepMessage(launch: LaunchRecord | undefined, text: string): void {
    if (!launch) return;
    const entries = this.#messages.get(launch) ?? [];
    this.#messages.set(launch, entries);
    const time = relativeTime(now(), launch.times.start);
    this.#messageBudget -= text.length + 32;
    if (this.#messageBudget >= 0) entries.push([time, 'stdout', printable(stripAnsi(text)).replace(/\n$/, '')]);
    else if (entries.at(-1)?.[1] !== 'gap') entries.push([time, 'gap', "the launch's further messages are left out"]);
  }
}
