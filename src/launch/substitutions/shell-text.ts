import { formatCommand } from '../../text/shell-words.js';
import { LaunchError, messageOf } from '../input/errors.js';
import { show } from '../input/options.js';
import { isTypedScalar } from '../input/typed-values.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';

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

type Quote = '' | "'" | '"' | '#';

/** The quote, or the comment, that begins at a place in plain script. */
function openedAt(script: string, at: number): Quote {
  const character = script[at];
  if (character === "'" || character === '"') return character;
  const beginsWord = /\s/.test(script[at - 1] ?? ' ');
  return character === '#' && beginsWord ? '#' : '';
}

/** What a script leaves open at its end. A wrong guess can split a value into words, but never runs it. */
function openQuote(script: string): Quote {
  let quote: Quote = '';
  for (let at = 0; at < script.length; at++) {
    const character = script[at];
    if (quote === '#') quote = character === '\n' ? '' : quote;
    else if (character === '\\' && quote !== "'") at++;
    else if (character === quote) quote = '';
    else if (quote === '') quote = openedAt(script, at);
  }
  return quote;
}

/** Script that stands for the whole value of a variable, where `quote` is open. */
function referTo(variable: string, quote: Quote): string {
  if (quote === '"') return `\${${variable}}`;
  return quote === "'" ? `'"$${variable}"'` : `"$${variable}"`;
}

/**
 * Performs the words of a shell command. Literals and the results of functions are the author's script. The
 * value of a substitution may come from the command line, so unless it is a plain word it is put in a variable,
 * whose text a shell never reads as script.
 */
export async function performShellWords(
  cmd: readonly Substitutable[],
  context: LaunchContext,
): Promise<{ words: string[]; variables: Record<string, string> }> {
  const variables: Record<string, string> = {};
  const words: string[] = [];
  const performPart = async (value: Substitutable): Promise<string> => {
    const text = await context.perform(value);
    const isScript = isTypedScalar(value) || typeof value === 'function';
    const isPlainWord = text === '' || formatCommand([text]) === text;
    if (isScript || isPlainWord) return text;
    const name = `LAUNCHTEST_VALUE_${Object.keys(variables).length + 1}`;
    variables[name] = text;
    return referTo(name, openQuote(words.join(' ')));
  };
  const partsOf = (value: Substitutable): Substitutable[] => (Array.isArray(value) ? value.flatMap(partsOf) : [value]);
  for (const [index, value] of cmd.entries()) {
    words[index] = '';
    for (const part of partsOf(value)) words[index] += await performPart(part);
  }
  return { words, variables };
}
