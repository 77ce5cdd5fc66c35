import { Chalk, supportsColor, type ChalkInstance } from 'chalk';
import { now } from '../process/clock.js';
import { describeEnding } from '../process/ending.js';
import { splitLines } from '../process/plain-text.js';
import type { Job, RunEvent } from '../protocol/events.js';
import { caseId, type CaseResult } from '../protocol/results.js';
import { formatCommand } from '../text/shell-words.js';
import { formatLocation, shortPath } from '../text/source-location.js';
import { formatFailure, printable } from './failure-text.js';
import { LiveOutput } from './live-output.js';
import type { Reporter, RunRecord } from './run-record.js';
import { caseTitle, formatDuration, formatSummary, jobTitle } from './summary.js';

export interface TerminalOptions {
  readonly verbose: boolean;
  /** Files run side by side, so each one's lines are held back until it ends. */
  readonly parallel: boolean;
  readonly durations?: number;
}

const PREFIX_COLOURS = [
  'cyan',
  'magenta',
  'blue',
  'yellow',
  'green',
  'cyanBright',
  'magentaBright',
  'blueBright',
] as const;
const LOCATION_COLUMN = 78;
/** Past this, what a file has printed is shown without waiting for its end. */
const LONGEST_HELD = 256 * 1024;

export function terminalColours(): ChalkInstance {
  return new Chalk({ level: process.env.NO_COLOR || !supportsColor ? 0 : 1 });
}

export function formatResult(result: CaseResult, colours: ChalkInstance, note = ''): string {
  const title = caseTitle(result);
  if (result.status === 'passed') {
    return `${colours.green('✓')} ${title} ${colours.dim(formatDuration(result.duration))}\n`;
  }
  if (result.status === 'flaky') {
    return `${colours.yellow('~')} ${title} ${colours.yellow('flaky: passed on a retry')}\n`;
  }
  if ('reason' in result) return colours.dim(`- ${title} (${printable(result.reason)})\n`);
  const location = result.failures[0]?.location ?? result.location;
  const place = location ? formatLocation(location) : '';
  const gap = ' '.repeat(Math.max(2, LOCATION_COLUMN - title.length - note.length - place.length));
  const details = result.failures.map((failure) => formatFailure(failure, colours, location)).join('\n\n');
  return `${colours.red(`✗ ${title}`)}${colours.yellow(note)}${place && gap + colours.dim(place)}\n${details}\n\n`;
}

/** Shows a run as it goes: plain lines, and on a terminal a line of progress below them. */
export class TerminalReporter implements Reporter {
  readonly #colours = terminalColours();
  readonly #held = new Map<number, string>();
  /** Failures that `--hold` has shown already. */
  readonly #shown = new Set<string>();
  readonly #output: LiveOutput;
  #lastJob: number | undefined;
  #skipping = false;

  constructor(
    stream: NodeJS.WriteStream,
    private readonly options: TerminalOptions,
  ) {
    this.#output = new LiveOutput(stream);
  }

  onEvent(event: RunEvent, record: RunRecord): void {
    const colours = this.#colours;
    switch (event.type) {
      case 'run-start':
        return this.#output.showProgress(
          () => progress(record).map((line) => printable(line).replaceAll('\n', ' ')),
          colours.dim,
        );
      case 'case-end':
      case 'case-retry':
        if (this.#shown.delete(caseId(event.result))) return;
        return this.#print(
          event.job,
          formatResult(event.result, colours, event.type === 'case-retry' ? ' (will retry)' : ''),
        );
      case 'output':
        if (this.#output.congested) return this.#skipOutput();
        this.#skipping = false;
        return this.#print(
          event.job,
          event.source === undefined ? event.text : this.#prefixed(event.source, event.text),
        );
      case 'process':
        if (this.options.verbose) {
          this.#print(event.job, this.#prefixed(event.process, describeChange(event), colours.dim));
        }
        return;
      case 'hold': {
        this.#shown.add(caseId(event.result));
        const exports = Object.entries(event.environment)
          .map(([name, value]) => `  export ${name}=${formatCommand([value])}\n`)
          .join('');
        const advice = exports && `To see it from another terminal:\n${exports}`;
        return this.#print(
          event.job,
          `${formatResult(event.result, colours)}${colours.yellow('The launch is being held.')} ${advice}Press Enter to go on.\n`,
        );
      }
      case 'job-end':
        return this.#flush(event.job);
      case 'run-error':
        return this.#output.writeLines(`${colours.red(printable(event.message))}\n`);
      case 'run-end':
        this.#output.endProgress();
        return this.#output.writeLines(`${formatSummary(record, colours, this.options.durations).join('\n')}\n`);
      default:
    }
  }

  #skipOutput(): void {
    if (!this.#skipping) {
      this.#output.writeLines(
        'launchtest: stdout is read too slowly, so some output is left out here. The log files are whole.\n',
      );
    }
    this.#skipping = true;
  }

  #prefixed(source: string, text: string, paint = (line: string): string => line): string {
    const number = Number(/\d+$/.exec(source)?.[0] ?? 0);
    const prefix = this.#colours[PREFIX_COLOURS[number % PREFIX_COLOURS.length]!](`[${printable(source)}]`);
    return splitLines(text)
      .map((line) => `${prefix} ${paint(printable(line))}\n`)
      .join('');
  }

  #print(job: Job, text: string): void {
    const held = (this.#held.get(job.index) ?? '') + text;
    this.#held.set(job.index, held);
    if (!this.options.parallel || this.options.verbose || held.length > LONGEST_HELD) this.#flush(job);
  }

  #flush(job: Job): void {
    const text = this.#held.get(job.index);
    this.#held.delete(job.index);
    if (!text) return;
    if (this.#lastJob !== job.index) {
      const title = jobTitle(job);
      this.#output.writeLines(`${this.#lastJob === undefined ? '' : '\n'}${this.#colours.bold(title)}\n`);
    }
    this.#lastJob = job.index;
    this.#output.write(text);
  }
}

function describeChange(event: Extract<RunEvent, { type: 'process' }>): string {
  if (event.change === 'start') return `started with pid ${event.pid}: ${formatCommand(event.cmd)}`;
  return event.change === 'ready'
    ? 'ready'
    : event.change === 'signal'
      ? `sending ${event.signal}`
      : describeEnding(event);
}

function progress(record: RunRecord): string[] {
  const lines = record.jobs
    .filter(({ state }) => state === 'running')
    .map(({ job, running, launches }) => {
      const times = launches.at(-1)?.times;
      const [activity, since] = running
        ? [caseTitle(running.case), running.time]
        : !times || times.end
          ? ['loading', undefined]
          : times.stopping
            ? ['stopping', times.stopping]
            : times.ready
              ? ['running', times.ready]
              : ['starting', times.start];
      return `… ${shortPath(job.file)}: ${activity}${since === undefined ? '' : ` (${Math.floor(now() - since)} s)`}`;
    });
  const finished = record.jobs.filter(({ state }) => state === 'finished').length;
  return record.jobs.length > 1 ? [...lines.slice(0, 8), `  ${finished} of ${record.jobs.length} files done`] : lines;
}
