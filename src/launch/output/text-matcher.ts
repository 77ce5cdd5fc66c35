import { oneOrMany, rule, show } from '../input/options.js';

/** Text to find, or a pattern in which `^` and `$` work on lines. A list must be found in its order. */
export type ExpectedOutput = string | RegExp | readonly (string | RegExp)[];

const ONE_EXPECTED = oneOrMany(
  rule('text or a RegExp', (value) => typeof value === 'string' || value instanceof RegExp),
);

/** An empty expectation would hold for any output, so it is refused. */
function isEmpty(item: unknown): boolean {
  return item === '' || (item as RegExp).source === '(?:)';
}

export const EXPECTED_OUTPUT = rule(
  'some text, a RegExp, or a list of those',
  (value) => ONE_EXPECTED.accepts(value) && ![value].flat().every(isEmpty),
);

export function describeExpected(expected: ExpectedOutput): string {
  return [expected].flat().map(show).join(', then ');
}

/** A pattern's match can be this long at most, which bounds what a wait keeps. */
const WINDOW = 64 * 1024;
/** Kept before the place where a search resumes, for `^`, `\b` and lookbehinds. */
const CONTEXT = 256;
const MAY_SPAN_LINES = /\\[nsWDxucpP0-9t]|\[\^/;

interface Pattern {
  readonly regex: RegExp;
  /** The length of literal text. */
  readonly length?: number;
  readonly spansLines: boolean;
}

function compile(expected: string | RegExp): Pattern {
  if (typeof expected === 'string') {
    const text = expected.replaceAll('\r\n', '\n');
    return {
      regex: new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'g'),
      length: text.length,
      spansLines: true,
    };
  }
  const regex = new RegExp(expected.source, `${expected.flags.replace(/[gmy]/g, '')}gm`);
  return { regex, spansLines: regex.dotAll || MAY_SPAN_LINES.test(regex.source) };
}

/**
 * Searches a text that arrives in pieces, with the same result however it is cut. It keeps only what a
 * later match could still begin in.
 */
export class TextMatcher {
  /** The match of the last item, once all have been found. */
  match: RegExpExecArray | undefined;
  /** A pattern's match in an unfinished line, which more text could change: `port 80` may become `port 8080`. */
  provisional: RegExpExecArray | undefined;
  /** How many items of the list have been found. */
  found = 0;
  readonly #patterns: Pattern[];
  #text = '';
  #from = 0;

  constructor(expected: ExpectedOutput) {
    this.#patterns = [expected].flat().map(compile);
  }

  push(text: string): void {
    if (this.match || text === '') return;
    this.#text += text;
    this.#search(false);
  }

  /** Takes the unfinished line as it stands. More text may still follow. */
  settle(): void {
    if (this.provisional) this.#search(true);
  }

  #search(settling: boolean): void {
    const openLine = this.#text.lastIndexOf('\n') + 1;
    this.provisional = undefined;
    for (const pattern of this.#patterns.slice(this.found)) {
      const match = this.#nextMatch(pattern, openLine);
      const counts = match && (settling || this.#isFinal(match, pattern, openLine));
      if (!counts) {
        this.provisional = match;
        return this.#forgetSearched(pattern, openLine);
      }
      this.#from = match.index + match[0].length;
      this.found++;
      if (this.found === this.#patterns.length) this.match = match;
    }
  }

  /** `openLine` is where the unfinished line begins. */
  #nextMatch({ regex, length }: Pattern, openLine: number): RegExpExecArray | undefined {
    regex.lastIndex = this.#from;
    const match = regex.exec(this.#text) ?? undefined;
    // The place after the last line end is not yet a line.
    const isPastLastLine = openLine === this.#text.length && match?.index === openLine;
    return isPastLastLine && length === undefined ? undefined : match;
  }

  /** Tells whether more text could not change a match. */
  #isFinal(match: RegExpExecArray, { length }: Pattern, openLine: number): boolean {
    const isLiteral = length !== undefined;
    // An empty match belongs to the line of the character after it.
    const endsInFinishedLine = match.index + Math.max(match[0].length, 1) <= openLine;
    const hasLeftWindow = match.index < this.#text.length - WINDOW;
    return isLiteral || endsInFinishedLine || hasLeftWindow;
  }

  /** Drops the text in which no match of the pattern can begin any more. */
  #forgetSearched(pattern: Pattern, openLine: number): void {
    const resume = Math.max(this.#from, this.#earliestStart(pattern, openLine));
    const cut = Math.max(0, resume - CONTEXT);
    this.#text = this.#text.slice(cut);
    this.#from = resume - cut;
  }

  #earliestStart({ length, spansLines }: Pattern, openLine: number): number {
    const end = this.#text.length;
    if (length !== undefined) return end - length + 1;
    return Math.max(end - WINDOW, spansLines ? 0 : openLine);
  }
}
