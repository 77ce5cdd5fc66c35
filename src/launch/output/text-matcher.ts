import { oneOrMany, rule, show } from '../input/options.js';

/** Text to find, or a pattern in which `^` and `$` work on lines. A list must be found in its order. */
export type ExpectedOutput = string | RegExp | readonly (string | RegExp)[];

const ONE_EXPECTED = oneOrMany(
  rule('text or a RegExp', (value) => typeof value === 'string' || value instanceof RegExp),
);

/** An empty expectation would hold for any output, so it is refused. */
export const EXPECTED_OUTPUT = rule(
  'some text, a RegExp, or a list of those',
  (value) =>
    ONE_EXPECTED.accepts(value) && [value].flat().some((item) => item !== '' && (item as RegExp).source !== '(?:)'),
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
    const text = this.#text;
    const openLine = text.lastIndexOf('\n') + 1;
    this.provisional = undefined;
    for (let pattern = this.#patterns[this.found]; pattern; pattern = this.#patterns[this.found]) {
      const { regex, length, spansLines } = pattern;
      regex.lastIndex = this.#from;
      let match = regex.exec(text);
      // The place after the last line end is not yet a line.
      if (match?.index === text.length && openLine === text.length && length === undefined) match = null;
      const end = match ? match.index + match[0].length : 0;
      if (
        match &&
        (length !== undefined ||
          settling ||
          end <= openLine - (match[0] === '' ? 1 : 0) ||
          match.index < text.length - WINDOW)
      ) {
        this.#from = end;
        if (++this.found === this.#patterns.length) this.match = match;
        continue;
      }
      this.provisional = match ?? undefined;
      const earliest =
        length === undefined ? Math.max(text.length - WINDOW, spansLines ? 0 : openLine) : text.length - length + 1;
      const resume = Math.max(this.#from, earliest);
      const cut = Math.max(0, resume - CONTEXT);
      this.#text = text.slice(cut);
      this.#from = resume - cut;
      return;
    }
  }
}
