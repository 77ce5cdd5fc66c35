// The grammar of text with $(...) substitutions in it.

/** `$(name arguments...)`, which begins at offset `at`. */
export interface Call {
  readonly name: string;
  readonly args: readonly Template[];
  readonly at: number;
}

export type Template = readonly (string | Call)[];

export class TemplateError extends Error {
  constructor(
    message: string,
    readonly at: number,
  ) {
    super(message);
  }
}

const DEEPEST_CALL = 50;

/** A backslash stands for the character after it, unless that is a line break. */
export function unescape(text: string): string {
  return text.replace(/\\([^\n])/g, '$1');
}

class Scanner {
  #at = 0;
  #depth = 0;

  constructor(private readonly text: string) {}

  /** Reads text and calls up to one of the characters in `stops`. `quote` is the quote that they stand in. */
  parts(stops: string, quote: string): Template {
    const { text } = this;
    const parts: (string | Call)[] = [];
    let start = this.#at;
    const endText = (): void => {
      if (this.#at > start) parts.push(unescape(text.slice(start, this.#at)));
    };
    while (this.#at < text.length) {
      const character = text[this.#at]!;
      // As in ROS, any backslash protects the next character, even a backslash that is itself escaped.
      const escaped = text[this.#at - 1] === '\\' && character !== ' ';
      if (!escaped && stops.includes(character)) break;
      if (!escaped && text.startsWith('$(', this.#at)) {
        endText();
        parts.push(this.#call(quote));
        start = this.#at;
      } else this.#at++;
    }
    endText();
    return parts;
  }

  #call(quote: string): Call {
    const { text } = this;
    const at = this.#at;
    if (++this.#depth > DEEPEST_CALL) {
      throw new TemplateError(`Substitutions are nested deeper than the limit of ${DEEPEST_CALL}.`, at);
    }
    const identifier = /[A-Za-z][\w-]*/y;
    identifier.lastIndex = at + 2;
    const name = identifier.exec(text)?.[0];
    if (!name) {
      throw new TemplateError('$( must be followed by the name of a substitution. For a plain $(, write \\$(.', at);
    }
    this.#at = identifier.lastIndex;
    const args: Template[] = [];
    while (text[this.#at] === ' ') {
      while (text[this.#at] === ' ') this.#at++;
      if (this.#at < text.length && text[this.#at] !== ')') args.push(this.#argument(name, quote));
    }
    const next = text[this.#at];
    if (next === undefined) throw new TemplateError(`$(${name} is not closed. Add the missing ).`, at);
    if (next !== ')') {
      const remedy =
        'Separate arguments with spaces, and put a whole argument in quotes if it holds spaces, quotes or parentheses.';
      throw new TemplateError(`$(${name} ...) has an unexpected ${JSON.stringify(next)}. ${remedy}`, this.#at);
    }
    this.#at++;
    this.#depth--;
    return { name, args, at };
  }

  /** Inside one kind of quote, the other kind is plain text, even in the arguments of a call. */
  #argument(name: string, quote: string): Template {
    const quotes = quote || '\'"';
    const at = this.#at;
    const first = this.text[at]!;
    if (!quotes.includes(first)) return this.parts(` ()${quotes}`, quote);
    this.#at++;
    const parts = this.parts(first, first);
    if (this.text[this.#at++] !== first) {
      throw new TemplateError(
        `A ${first} in $(${name} ...) is not closed. Close it, or write \\${first} for a plain one.`,
        at,
      );
    }
    return parts;
  }
}

/** Throws a `TemplateError` if the text breaks the grammar. */
export function parseTemplate(text: string): Template {
  return new Scanner(text).parts('', '');
}
