import { existsSync } from 'node:fs';
import { CallSite } from '../launch/input/call-site.js';
import { LaunchError, messageOf, UsageError } from '../launch/input/errors.js';
import { BOOLEAN, checkOptions, either, listOf, rule, STRING } from '../launch/input/options.js';
import { readTextFile } from '../launch/input/text-file.js';
import type { OutputFilter } from '../launch/output/output-search.js';
import { EXPECTED_OUTPUT, type ExpectedOutput } from '../launch/output/text-matcher.js';
import { splitLines, stripAnsi } from '../process/plain-text.js';

/** Where a pattern matches at `index` itself, or with `anywhere` from there on. */
function locate(
  expected: string | RegExp,
  text: string,
  index: number,
  anywhere: boolean,
): [number, number] | undefined {
  if (typeof expected === 'string') {
    const start = text.indexOf(expected, index);
    const found = anywhere ? start >= 0 : start === index;
    return found ? [start, start + expected.length] : undefined;
  }
  const ownFlags = expected.flags.replace(/[gmy]/g, '');
  const regex = new RegExp(expected.source, ownFlags + (anywhere ? 'mg' : 'my'));
  regex.lastIndex = index;
  const match = regex.exec(text);
  return match ? [match.index, regex.lastIndex] : undefined;
}

/** Options of `basicOutputFilter`. */
export interface BasicOutputFilterOptions {
  /** By default `'pid'` and `'rc'`, as in `launch_testing`. */
  readonly filteredPrefixes?: readonly string[];
  /** Each is matched at the start of a line. */
  readonly filteredPatterns?: readonly (string | RegExp)[];
}

/** Makes an `outputFilter` that drops the lines that begin with a prefix or a pattern. */
export function basicOutputFilter(options: BasicOutputFilterOptions = {}): OutputFilter {
  const { filteredPrefixes = ['pid', 'rc'], filteredPatterns = [] } = checkOptions('basicOutputFilter', options, {
    filteredPrefixes: listOf(STRING),
    filteredPatterns: listOf(
      either(
        STRING,
        rule('a RegExp', (value) => value instanceof RegExp),
      ),
    ),
  });
  const unwanted = [...filteredPrefixes, ...filteredPatterns.map((pattern) => new RegExp(pattern))];
  return (output) =>
    output
      .split(/(?<=\n)/)
      .filter((line) => !unwanted.some((item) => locate(item, line, 0, false)))
      .join('');
}

/** Reads the forms of Python's regular expressions that JavaScript spells differently. */
function pythonPattern(source: string): RegExp {
  const flags = /^\(\?([ims]+)\)/.exec(source);
  const spelling: Record<string, string> = { '\\A': '^', '\\Z': '$', '(?P<': '(?<' };
  const body = source
    .slice(flags?.[0].length)
    .replace(/\\.|\(\?P<|\(\?P=(\w+)\)/g, (token, name) => (name ? `\\k<${name}>` : (spelling[token] ?? token)));
  return new RegExp(body, flags?.[1]);
}

/**
 * Reads expected lines from `<path>.txt`, or else patterns from `<path>.regex`, one to a line. A relative
 * path starts at the calling file. The result serves any assertion on output.
 */
export function expectedOutputFromFile(path: string | URL): (string | RegExp)[] {
  const given = new CallSite().resolve(path);
  const candidates = [`${given}.txt`, `${given}.regex`];
  if (/\.(?:txt|regex)$/i.test(given)) candidates.push(given);
  const file = candidates.find(existsSync);
  if (!file) throw new UsageError(`No expected output was found. Looked for: ${candidates.join(', ')}.`);
  // Space that an editor leaves at the end of a line or of the file cannot be seen, so it is not expected.
  const lines = splitLines(
    readTextFile(file)
      .replace(/(?<!\\)[ \t]+$/gm, '')
      .replace(/\n+$/, ''),
  );
  if (!lines.some(Boolean)) throw new UsageError(`${file} is empty, so any output would match it.`);
  if (/\.txt$/i.test(file)) return lines;
  return lines.map((source, index) => {
    try {
      return pythonPattern(source);
    } catch (error) {
      throw new LaunchError(messageOf(error), { location: { file, line: index + 1 } });
    }
  });
}

/** Options of `expectOutput`. Give `text` or `lines`, and `expectedText` or `expectedLines`. */
export interface ExpectOutputOptions {
  readonly text?: string;
  readonly lines?: readonly string[];
  /** Found in order anywhere in the text. */
  readonly expectedText?: ExpectedOutput;
  /** Found in order, each in a line of its own. A pattern must match from the start of its line. */
  readonly expectedLines?: ExpectedOutput;
  /** Nothing may come before or between the items of a list, and a single item must be all that there is. */
  readonly strict?: boolean;
  readonly stripAnsiEscapeSequences?: boolean;
}

const exactlyOne = (a: unknown, b: unknown): boolean => (a === undefined) !== (b === undefined);

/** Tells whether some output holds what is expected, as `launch_testing.tools.expect_output` does. */
export function expectOutput(options: ExpectOutputOptions): boolean {
  const {
    text,
    lines,
    expectedText,
    expectedLines,
    strict = false,
    stripAnsiEscapeSequences = true,
  } = checkOptions('expectOutput', options, {
    text: STRING,
    lines: listOf(STRING),
    expectedText: EXPECTED_OUTPUT,
    expectedLines: EXPECTED_OUTPUT,
    strict: BOOLEAN,
    stripAnsiEscapeSequences: BOOLEAN,
  });
  if (!exactlyOne(text, lines) || !exactlyOne(expectedText, expectedLines)) {
    throw new UsageError('expectOutput takes one of text and lines, and one of expectedText and expectedLines.');
  }
  const raw = (text ?? lines!.join('\n')).replaceAll('\r\n', '\n');
  const output = stripAnsiEscapeSequences ? stripAnsi(raw) : raw;
  return expectedText === undefined
    ? linesMatch(splitLines(output), expectedLines!, strict)
    : textMatches(output, expectedText, strict);
}

function textMatches(text: string, expected: ExpectedOutput, strict: boolean): boolean {
  if (strict && typeof expected === 'string') return text === expected;
  let index = 0;
  for (const item of [expected].flat()) {
    const span = locate(item, text, index, !strict);
    if (!span) return false;
    index = span[1];
  }
  return true;
}

function linesMatch(lines: readonly string[], expected: ExpectedOutput, strict: boolean): boolean {
  const fits = (item: string | RegExp, line: string): boolean =>
    locate(item, line, 0, typeof item === 'string') !== undefined;
  if (strict && (typeof expected === 'string' || expected instanceof RegExp)) {
    const isExpected = (line: string): boolean =>
      typeof expected === 'string' ? line === expected : fits(expected, line);
    return lines.length > 0 && lines.every(isExpected);
  }
  let next = 0;
  return [expected].flat().every((item) => {
    while (!strict && next < lines.length && !fits(item, lines[next]!)) next++;
    return next < lines.length && fits(item, lines[next++]!);
  });
}
