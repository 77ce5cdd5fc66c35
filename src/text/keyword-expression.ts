type Expression = (holds: (word: string) => boolean) => boolean;

/** A bracket, a phrase in quotes, or a word. */
const TOKEN = /[()]|"[^"]*"|'[^']*'|[^\s()]+/g;
const OPERATORS = ['and', 'or', 'not', '(', ')'];

function unquote(word: string): string {
  return word.replace(/^(["'])(.*)\1$/, '$2');
}

/** Has a method for each level of precedence, the loosest first. */
class Parser {
  readonly #unread: RegExpExecArray[];

  constructor(text: string) {
    this.#unread = [...text.matchAll(TOKEN)];
  }

  parse(): Expression {
    if (this.#next === undefined) return () => true;
    const expression = this.#anyOf();
    if (this.#next !== undefined) this.#fail("'and' or 'or'");
    return expression;
  }

  #anyOf(): Expression {
    const parts = [this.#allOf()];
    while (this.#accept('or')) parts.push(this.#allOf());
    return (holds) => parts.some((part) => part(holds));
  }

  #allOf(): Expression {
    const parts = [this.#operand()];
    while (this.#accept('and')) parts.push(this.#operand());
    return (holds) => parts.every((part) => part(holds));
  }

  #operand(): Expression {
    if (this.#accept('not')) {
      const inner = this.#operand();
      return (holds) => !inner(holds);
    }
    if (this.#accept('(')) {
      const inner = this.#anyOf();
      if (!this.#accept(')')) this.#fail("')'");
      return inner;
    }
    return this.#phrase();
  }

  #phrase(): Expression {
    const words: string[] = [];
    while (this.#next !== undefined && !OPERATORS.includes(this.#next)) {
      words.push(unquote(this.#next));
      this.#unread.shift();
    }
    if (words.length === 0) this.#fail("a word, 'not' or '('");
    return (holds) => holds(words.join(' '));
  }

  get #next(): string | undefined {
    return this.#unread[0]?.[0];
  }

  #accept(token: string): boolean {
    if (this.#next !== token) return false;
    this.#unread.shift();
    return true;
  }

  #fail(wanted: string): never {
    const [token] = this.#unread;
    const found = token ? `'${token[0]}' at column ${token.index + 1}` : 'the end';
    throw new Error(`Expected ${wanted}, but found ${found}.`);
  }
}

/** Parses words joined by `and`, `or`, `not` and brackets. Words side by side, or in quotes, are one phrase. */
export function parseExpression(text: string): Expression {
  return new Parser(text).parse();
}
