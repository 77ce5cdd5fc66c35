import { now, schedule } from '../../process/clock.js';
import { LOG_START, type LogPosition, type OutputLog, type StreamName } from '../../process/output-log.js';
import { LineBuffer, PlainTextDecoder } from '../../process/plain-text.js';
import { TextMatcher, type ExpectedOutput } from './text-matcher.js';

/** Rewrites or drops output before it is searched. It is given whole lines, one or more at a time. */
export type OutputFilter = (output: string) => string;

interface SearchOptions {
  /** By default, both. */
  readonly stream?: StreamName;
  readonly outputFilter?: OutputFilter;
  readonly stripAnsiEscapeSequences?: boolean;
  readonly from?: LogPosition;
}

/** A match in an unfinished line counts once it has stood this long. */
const UNFINISHED_LINE_SECONDS = 0.25;

/** Searches one stream. */
class StreamSearch {
  readonly matcher: TextMatcher;
  /** The provisional match, and when it appeared. */
  standing: { readonly text: string; readonly since: number } | undefined;
  readonly #decoder: PlainTextDecoder;
  readonly #lines = new LineBuffer();
  #midLine = false;

  constructor(
    expected: ExpectedOutput,
    private readonly options: SearchOptions,
  ) {
    this.matcher = new TextMatcher(expected);
    this.#decoder = new PlainTextDecoder(options.stripAnsiEscapeSequences);
  }

  write(bytes: Buffer, time: number): void {
    const text = this.#decoder.write(bytes);
    this.#push(this.options.outputFilter ? this.#lines.write(text) : text);
    const provisional = this.matcher.provisional?.[0];
    if (provisional !== this.standing?.text) {
      this.standing = provisional === undefined ? undefined : { text: provisional, since: time };
    }
  }

  /** Takes all that has been read as final. After a restart, the next life begins on a line of its own. */
  settle(restarting: boolean): void {
    this.#push(this.#lines.end() + this.#decoder.end());
    this.matcher.settle();
    if (restarting && this.#midLine) this.matcher.push('\n');
    this.standing = undefined;
  }

  #push(text: string): void {
    if (text === '') return;
    this.#midLine = !text.endsWith('\n');
    this.matcher.push(this.options.outputFilter?.(text) ?? text);
  }
}

/** Searches one process's log, reading each byte once however often it is asked. */
export class OutputSearch {
  readonly #streams: Partial<Record<StreamName, StreamSearch>> = {};
  #position: LogPosition;
  #cancelWake: (() => void) | undefined;

  /** `wake` is called when `find` may have a result although nothing new has been written. */
  constructor(
    private readonly log: OutputLog,
    expected: ExpectedOutput,
    options: SearchOptions,
    private readonly wake: () => void,
  ) {
    this.#position = options.from ?? LOG_START;
    for (const stream of options.stream ? [options.stream] : (['stdout', 'stderr'] as const)) {
      this.#streams[stream] = new StreamSearch(expected, options);
    }
  }

  /** How many items of an expected list have been found. */
  get found(): number {
    return Math.max(...Object.values(this.#streams).map(({ matcher }) => matcher.found));
  }

  /** Reads what is new. With `final`, no more output is waited for. */
  find(final: boolean): RegExpExecArray | undefined {
    const searches = Object.values(this.#streams);
    if (!this.#match) this.#readOn(searches);
    for (const search of searches) {
      if (final) search.settle(false);
      else if (search.standing) this.#confirm(search, search.standing.since + UNFINISHED_LINE_SECONDS - now());
    }
    return this.#match;
  }

  get #match(): RegExpExecArray | undefined {
    const matchers = Object.values(this.#streams).map(({ matcher }) => matcher);
    return matchers.find(({ match }) => match)?.match;
  }

  #readOn(searches: readonly StreamSearch[]): void {
    for (const { kind, bytes, time } of this.log.chunksFrom(this.#position)) {
      if (kind === 'restart') searches.forEach((search) => search.settle(true));
      else this.#streams[kind]?.write(bytes, time);
      if (this.#match) break;
    }
    this.#position = this.log.end;
  }

  #confirm(search: StreamSearch, secondsLeft: number): void {
    this.#cancelWake?.();
    if (secondsLeft > 0) this.#cancelWake = schedule(secondsLeft + 0.002, this.wake);
    else {
      search.matcher.settle();
      search.standing = undefined;
    }
  }
}
