/* eslint-disable no-control-regex -- terminal codes are control characters */
import { StringDecoder } from 'node:string_decoder';

// Control sequences (colours, cursor moves), operating-system commands (titles, links), and short escapes.
// Lengths are bounded so that a stray ESC holds back little.
const ESCAPE = /\x1b(?:\[[0-?]{0,64}[ -/]{0,4}[@-~]|\][^\x07\x1b\n]{0,2048}(?:\x07|\x1b\\)|[ -/]{0,4}[0-Z\\^-~])/g;
const UNFINISHED_ESCAPE = /\x1b(?:\[[0-?]{0,64}[ -/]{0,4}|\][^\x07\x1b\n]{0,2048}\x1b?|[ -/]{0,4})$/;
const LONGEST_ESCAPE = 2052;

export function stripAnsi(text: string): string {
  return text.includes('\x1b') ? text.replace(ESCAPE, '') : text;
}

/**
 * Turns one stream's bytes into the text that tests see: UTF-8 with U+FFFD for invalid bytes, no ANSI
 * codes, and `\n` for `\r\n`. The result does not depend on how the bytes are cut into chunks.
 */
export class PlainTextDecoder {
  readonly #utf8 = new StringDecoder('utf8');
  #escape = '';
  #carriageReturn = '';

  constructor(private readonly stripCodes = true) {}

  write(bytes: Buffer): string {
    const decoded = this.#utf8.write(bytes);
    const stripped = this.#strip(this.#holdBackEscape(decoded));
    return this.#holdBackCarriageReturn(stripped).replaceAll('\r\n', '\n');
  }

  /** Gives what was held back in case more followed. */
  end(): string {
    const rest = this.#carriageReturn + this.#strip(this.#escape + this.#utf8.end());
    this.#escape = '';
    this.#carriageReturn = '';
    return rest;
  }

  #holdBackEscape(more: string): string {
    if (!this.stripCodes) return more;
    const text = this.#escape + more;
    this.#escape = UNFINISHED_ESCAPE.exec(text.slice(-LONGEST_ESCAPE))?.[0] ?? '';
    return text.slice(0, text.length - this.#escape.length);
  }

  #holdBackCarriageReturn(more: string): string {
    const text = this.#carriageReturn + more;
    this.#carriageReturn = text.endsWith('\r') ? '\r' : '';
    return this.#carriageReturn ? text.slice(0, -1) : text;
  }

  #strip(text: string): string {
    return this.stripCodes ? stripAnsi(text) : text;
  }
}

/** A line longer than this is passed on in pieces. */
const LONGEST_LINE = 64 * 1024;

/** Holds back the unfinished last line of a text that arrives in pieces. */
export class LineBuffer {
  #open = '';

  write(text: string): string {
    const all = this.#open + text;
    const lineEnd = text.lastIndexOf('\n');
    let cut = lineEnd < 0 ? 0 : this.#open.length + lineEnd + 1;
    if (all.length - cut > LONGEST_LINE) cut = all.length;
    this.#open = all.slice(cut);
    return all.slice(0, cut);
  }

  end(): string {
    const rest = this.#open;
    this.#open = '';
    return rest;
  }
}

/** Splits text into lines, with no empty line for a final line end. */
export function splitLines(text: string): string[] {
  return text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r?\n/);
}
