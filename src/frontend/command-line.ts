import type { Substitution } from '../launch/model/substitution.js';
import type { Parts } from './substitutions.js';

const BLANKS = ' \t\r\n';

/** Gathers words by Python's `shlex` rules, from text with substitutions between. */
class WordSplitter {
  readonly words: (string | Substitution)[][] = [];
  /** The quote that is open, if any. */
  quote = '';
  #inWord = false;

  add(piece: string | Substitution): void {
    if (!this.#inWord) this.words.push([]);
    this.#inWord = true;
    const word = this.words.at(-1)!;
    const last = word.at(-1);
    if (typeof piece === 'string' && typeof last === 'string') word[word.length - 1] = last + piece;
    else word.push(piece);
  }

  scan(text: string): void {
    for (let at = 0; at < text.length; at++) {
      const isEscape = text[at] === '\\' && this.#canEscape(text[at + 1]);
      if (isEscape) this.add(text[++at]!);
      else this.#take(text[at]!);
    }
  }

  #canEscape(character: string | undefined): boolean {
    if (character === undefined || this.quote === "'") return false;
    return this.quote === '' || '"\\'.includes(character);
  }

  #take(character: string): void {
    if (character === this.quote) this.quote = '';
    else if (this.quote) this.add(character);
    else if (BLANKS.includes(character)) this.#inWord = false;
    else if ('\'"'.includes(character)) this.#open(character);
    else this.add(character);
  }

  /** Even an empty pair of quotes is a word. */
  #open(quote: string): void {
    this.quote = quote;
    this.add('');
  }
}

/**
 * Splits a command as ROS does: the written text by Python's `shlex` rules, before any substitution is
 * performed, so that a substitution's value never splits. Gives nothing if a quote is left open.
 */
export function splitCommand(parts: Parts): Parts[] | undefined {
  const splitter = new WordSplitter();
  // ROS makes an empty argument of blank text at the start, as in args="".
  const [first = ''] = parts;
  const beginsBlank = typeof first === 'string' && [...first].every((character) => BLANKS.includes(character));
  if (beginsBlank) splitter.words.push([]);

  for (const part of parts) {
    if (typeof part === 'string') splitter.scan(part);
    else splitter.add(part);
  }
  return splitter.quote ? undefined : splitter.words;
}
