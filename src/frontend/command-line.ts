import type { Substitution } from '../launch/model/substitution.js';
import type { Parts } from './substitutions.js';

/**
 * Splits a command as ROS does: the written text by Python's `shlex` rules, before any substitution is
 * performed, so that a substitution's value never splits. Gives nothing if a quote is left open.
 */
export function splitCommand(parts: Parts): Parts[] | undefined {
  const words: (string | Substitution)[][] = [];
  let word: (string | Substitution)[] | undefined;
  let quote = '';
  const add = (piece: string | Substitution): void => {
    if (!word) words.push((word = []));
    const last = word.at(-1);
    if (typeof piece === 'string' && typeof last === 'string') word[word.length - 1] = last + piece;
    else word.push(piece);
  };
  // ROS makes an empty argument of blank text at the start, as in args="".
  const [first = ''] = parts;
  if (typeof first === 'string' && /^[ \t\r\n]*$/.test(first)) words.push([]);

  for (const part of parts) {
    if (typeof part !== 'string') {
      add(part);
      continue;
    }
    for (let at = 0; at < part.length; at++) {
      const character = part[at]!;
      const next = part[at + 1];
      if (character === quote) quote = '';
      else if (character === '\\' && next !== undefined && (quote === '' || (quote === '"' && '"\\'.includes(next)))) {
        add(part[++at]!);
      } else if (quote) add(character);
      else if (' \t\r\n'.includes(character)) word = undefined;
      else if ('\'"'.includes(character)) {
        quote = character;
        add('');
      } else add(character);
    }
  }
  return quote ? undefined : words;
}
