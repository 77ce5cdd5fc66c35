import { LaunchError } from '../../../launch/input/errors.js';
import { lineAt } from '../../../launch/input/source.js';

export interface Token {
  readonly kind: 'text' | 'character' | 'number' | 'word' | 'sign' | 'end';
  readonly text: string;
  readonly offset: number;
}

/** The first pattern that fits wins. */
const PATTERNS = {
  skipped: /\s+|\/\/.*|\/\*[^]*?\*\/|#include\s*(?:"[^"]*"|<[^>]*>)/,
  text: /L?"(?:\\[^]|[^"\\])*"/,
  character: /L?'(?:\\[^]|[^'\\])*'/,
  number: /0[xX][\da-fA-F]+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+|[dD])?/,
  word: /[A-Za-z_]\w*/,
  sign: /::|[^]/,
};
const KINDS = Object.keys(PATTERNS) as (keyof typeof PATTERNS)[];
const TOKEN = new RegExp(KINDS.map((kind) => `(${PATTERNS[kind].source})`).join('|'), 'g');

/** A cursor over the words and signs of an IDL file. */
export class Tokens {
  readonly #tokens: Token[] = [];
  readonly #end: Token;
  #index = 0;

  constructor(private readonly source: string) {
    for (const match of source.matchAll(TOKEN)) {
      const kind = KINDS.find((_kind, index) => match[index + 1] !== undefined)!;
      if (kind !== 'skipped') this.#tokens.push({ kind, text: match[0], offset: match.index });
    }
    this.#end = { kind: 'end', text: '', offset: source.length };
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#index + ahead] ?? this.#end;
  }

  next(): Token {
    if (this.peek().kind === 'end') throw this.refusal('the file ends too soon');
    return this.#tokens[this.#index++]!;
  }

  /** Moves past these tokens, if they are the next. */
  skip(...texts: readonly string[]): boolean {
    const found = texts.every((text, ahead) => this.peek(ahead).text === text);
    if (found) this.#index += texts.length;
    return found;
  }

  expect(text: string): void {
    if (!this.skip(text)) throw this.unexpected(`'${text}'`);
  }

  name(): string {
    if (this.peek().kind !== 'word') throw this.unexpected('a name');
    return this.next().text;
  }

  /** The parts of a name such as `std_msgs::msg::Header`. */
  scopedName(): string[] {
    this.skip('::');
    return this.separatedBy('::', () => this.name());
  }

  separatedBy<T>(separator: string, read: () => T): T[] {
    const items = [read()];
    while (this.skip(separator)) items.push(read());
    return items;
  }

  /** The tokens up to the first of `stops` that is outside brackets. */
  until(...stops: readonly string[]): Token[] {
    const taken: Token[] = [];
    let depth = 0;
    while (depth > 0 || !stops.includes(this.peek().text)) {
      const token = this.next();
      if (token.text === '(') depth++;
      if (token.text === ')') depth--;
      taken.push(token);
    }
    if (taken.length === 0) throw this.unexpected('a value');
    return taken;
  }

  unexpected(wanted: string): LaunchError {
    const { kind, text } = this.peek();
    return this.refusal(`${wanted} should come in place of ${kind === 'end' ? 'the end' : `'${text}'`}`);
  }

  refusal(problem: string, { offset }: Token = this.peek()): LaunchError {
    return new LaunchError(`in line ${lineAt(this.source, offset)}, ${problem}`);
  }
}
