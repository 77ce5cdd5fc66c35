import { formatCommand } from '../protocol/shell-words.js';
import type { LaunchContext } from './context.js';
import { LaunchError, messageOf } from './errors.js';
import { show } from './options.js';
import { isLiteral, type Substitutable } from './substitution.js';

/** Splits text into words as a shell would, but expands nothing. */
export async function splitWords(text: string): Promise<string[]> {
  if (!/['"\\]/.test(text)) return text.split(/[ \t\r\n]+/).filter(Boolean);
  const { split } = await import('shlex');
  try {
    return split(text);
  } catch (error) {
    throw new LaunchError(`${show(text)} cannot be split into words: ${messageOf(error)}. Check its quotes.`);
  }
}

type Quote = '' | "'" | '"';

function quoteAfter(script: string, quote: Quote): Quote {
  for (let at = 0; at < script.length; at++) {
    const character = script[at];
    if (character === '\\' && quote !== "'") at++;
    else if (character === quote) quote = '';
    else if (quote === '' && (character === "'" || character === '"')) quote = character;
  }
  return quote;
}

/**
 * Performs the words of a shell command. Literals and the results of functions are the author's script.
 * The value of a substitution may come from the command line, so it is quoted to stay text where it lands.
 */
export async function performShellWords(cmd: readonly Substitutable[], context: LaunchContext): Promise<string[]> {
  let quote: Quote = '';
  const performWord = async (value: Substitutable): Promise<string> => {
    if (Array.isArray(value)) {
      let word = '';
      for (const part of value) word += await performWord(part);
      return word;
    }
    const text = await context.perform(value);
    if (isLiteral(value) || typeof value === 'function') {
      quote = quoteAfter(text, quote);
      return text;
    }
    const quoted = text === '' ? '' : formatCommand([text]);
    return quoted === text ? text : quote + quoted + quote;
  };
  const words: string[] = [];
  for (const value of cmd) words.push(await performWord(value));
  return words;
}
