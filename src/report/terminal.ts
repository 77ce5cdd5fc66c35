import { Chalk, supportsColor, type ChalkInstance } from 'chalk';
import { now } from '../process/clock.js';
import { describeEnding } from '../process/ending.js';
import { splitLines } from '../process/plain-text.js';
import type { Job, RunEvent } from '../protocol/events.js';
import { caseId, isFailure, type CaseResult, type Failure } from '../protocol/results.js';
import { formatCommand } from '../text/shell-words.js';
import { formatLocation } from '../text/source-location.js';
import { formatDuration } from './duration.js';
import { formatFailure, printable } from './failure-text.js';
import { LiveOutput } from './live-output.js';
import { progressLines } from './progress.js';
import type { Reporter, RunRecord } from './run-record.js';
import { caseTitle, formatSummary, jobTitle } from './summary.js';

interface TerminalOptions {
  readonly verbose: boolean;
  /** Files run side by side, so each one's lines are held back until it ends. */
  readonly parallel: boolean;
  readonly durations?: number;
}

type EventOf<Type> = Extract<RunEvent, { type: Type }>;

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
const PROGRESS_LINE_SECONDS = 5;
/** Past this, what a file has printed is shown without waiting for its end. */
const LONGEST_HELD = 256 * 1024;

export function terminalColours(): ChalkInstance {
  return new Chalk({ level: process.env.NO_COLOR || !supportsColor ? 0 : 1 });
}

/** What a user types in a shell to set these variables. */
export function exportLines(environment: Readonly<Record<string, string>>): string[] {
  return Object.entries(environment).map(([name, value]) => `export ${name}=${formatCommand([value])}`);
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
  const heading = colours.red(`✗ ${title}`) + colours.yellow(note);
  const margin = place && gap + colours.dim(place);
  return `${heading}${margin}\n${details}\n\n`;
}

/** What is left to tell of a result, if anything: more can go wrong after a hold, such as the teardown. */
function withoutFailures(result: CaseResult, shown: readonly Failure[]): CaseResult | undefined {
  if (!isFailure(result)) return result;
  const failures = result.failures.filter(({ message }) => !shown.some((each) => each.message === message));
  return failures.length > 0 ? { ...result, failures } : undefined;
}

/** Shows a run as it goes: plain lines, and on a terminal a line of progress below them. */
export class TerminalReporter implements Reporter {
  readonly #colours = terminalColours();
  readonly #held = new Map<number, string>();
  /** The failures that `--hold` has shown already, by case id. */
  readonly #shown = new Map<string, readonly Failure[]>();
  readonly #progressShownAt = new Map<number, number>();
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
        return this.#output.showProgress(() => progressLines(record), colours.dim);
      case 'case-end':
        return this.#showResult(event.job, event.result);
      case 'case-retry':
        return this.#showResult(event.job, event.result, ' (will retry)');
      case 'output':
        return this.#showOutput(event);
      case 'process':
        if (!this.options.verbose) return;
        return this.#print(event.job, this.#prefixed(event.process, describeChange(event), colours.dim));
      case 'hold':
        return this.#showHold(event);
      case 'progress':
        return this.#showProgress(event);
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

  /** Writes whole lines that are no part of the run. */
  say(text: string): void {
    this.#output.writeLines(text);
  }

  /** Stops showing a run whose end is of no interest. */
  abandon(): void {
    this.#output.endProgress();
  }

  #showResult(job: Job, result: CaseResult, note?: string): void {
    const shown = this.#shown.get(caseId(result));
    this.#shown.delete(caseId(result));
    const news = shown ? withoutFailures(result, shown) : result;
    if (news) this.#print(job, formatResult(news, this.#colours, note));
  }

  #showOutput({ job, source, text }: EventOf<'output'>): void {
    if (this.#output.congested) return this.#skipOutput();
    this.#skipping = false;
    this.#print(job, source === undefined ? text : this.#prefixed(source, text));
  }

  #showHold({ job, result, environment }: EventOf<'hold'>): void {
    if (result && isFailure(result)) this.#shown.set(caseId(result), result.failures);
    const exports = exportLines(environment).map((line) => `  ${line}\n`);
    const advice = exports.length > 0 ? `To see it from another terminal:\n${exports.join('')}` : '';
    const notice = `${this.#colours.yellow('The launch is being held.')} ${advice}Press Enter to go on.\n`;
    this.#print(job, result ? formatResult(result, this.#colours) + notice : notice);
  }

  /** A log cannot be redrawn, so it gets a line now and then. */
  #showProgress({ job, text }: EventOf<'progress'>): void {
    if (text === undefined || this.#output.canRedraw) return void this.#progressShownAt.delete(job.index);
    const shownAt = this.#progressShownAt.get(job.index);
    if (shownAt !== undefined && now() - shownAt < PROGRESS_LINE_SECONDS) return;
    this.#progressShownAt.set(job.index, now());
    if (shownAt !== undefined) this.#output.writeLines(this.#colours.dim(`… ${jobTitle(job)}: ${printable(text)}\n`));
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
    const colour = PREFIX_COLOURS[number % PREFIX_COLOURS.length]!;
    const prefix = this.#colours[colour](`[${printable(source)}]`);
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
      const gap = this.#lastJob === undefined ? '' : '\n';
      this.#output.writeLines(`${gap}${this.#colours.bold(jobTitle(job))}\n`);
    }
    this.#lastJob = job.index;
    this.#output.write(text);
  }
}

function describeChange(event: EventOf<'process'>): string {
  switch (event.change) {
    case 'start':
      return `started with pid ${event.pid}: ${formatCommand(event.cmd)}`;
    case 'ready':
      return 'ready';
    case 'signal':
      return `sending ${event.signal}`;
    case 'exit':
      return describeEnding(event);
  }
}
