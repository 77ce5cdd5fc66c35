import { readFileSync } from 'node:fs';
import { stripAnsi } from '../process/plain-text.js';
import type { Failure, LogTail } from '../protocol/results.js';
import { formatLocation, shortPath, type SourceLocation } from '../text/source-location.js';

export type Paint = (text: string) => string;

export interface Palette {
  readonly red: Paint;
  readonly green: Paint;
  readonly dim: Paint;
  readonly bold: Paint;
}

const plain: Paint = (text) => text;
const NO_COLOUR: Palette = { red: plain, green: plain, dim: plain, bold: plain };

/** Shows control characters, which would garble a terminal and which XML cannot hold, as escapes. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Surrogate}\ufffe\uffff]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, '0')}` : `\\u${code}`;
  });
}

/** Text for a file: without colours, and printable. */
export function clean(text: string): string {
  return printable(stripAnsi(text));
}

function codeFrame({ file, line }: SourceLocation, palette: Palette): string[] {
  let lines: string[];
  try {
    lines = readFileSync(file, 'utf8')
      .replace(/^\ufeff/, '')
      .split(/\r?\n/);
  } catch {
    return [];
  }
  if (!lines[line - 1]?.trim() || lines[0]!.includes('\0')) return [];
  const row = (number: number): string => {
    const gutter = String(number).padStart(String(line).length);
    const code = printable(lines[number - 1]!.slice(0, 200));
    return `${gutter} | ${code}`.trimEnd();
  };
  const marked = `${palette.red('>')} ${row(line)}`;
  const hasLineBefore = lines[line - 2]?.trim();
  return hasLineBefore ? [palette.dim(`  ${row(line - 1)}`), marked] : [marked];
}

function logSection({ process, path, lines }: LogTail, palette: Palette): string[] {
  if (lines.length === 0) return [palette.dim(`  ${printable(process)} printed nothing`)];
  return [
    `  ${printable(process)}, last lines ${palette.dim(`(full log: ${shortPath(path)})`)}`,
    ...lines.map((line) => `    ${printable(line)}`),
  ];
}

function messageSection(message: string, palette: Palette): string[] {
  const isDiff = /^(?:- Expected|\+ actual - expected)/m.test(message);
  const paint = (line: string): string => {
    if (isDiff && line.startsWith('- ')) return palette.green(line);
    if (isDiff && line.startsWith('+ ')) return palette.red(line);
    return line;
  };
  const lines = printable(message).trimEnd().split('\n');
  return lines.map((line) => `  ${paint(line)}`.trimEnd());
}

function codeSection({ location, frames = [] }: Failure, palette: Palette, shownPlace?: SourceLocation): string[] {
  const callers = frames
    .filter(({ file, line }) => file !== location?.file || line !== location.line)
    .map((frame) => palette.dim(`  called from ${formatLocation(frame)}`));
  if (!location) return callers;
  const place = formatLocation(location);
  const isShown = shownPlace !== undefined && formatLocation(shownPlace) === place;
  const heading = isShown ? [] : [palette.dim(`  ${place}`)];
  return [...heading, ...codeFrame(location, palette), ...callers];
}

/** The message, the code that it points at, the stack beyond that, and the output of the processes concerned. */
export function formatFailure(failure: Failure, palette = NO_COLOUR, shownPlace?: SourceLocation): string {
  const { message, logs = [] } = failure;
  const sections = [
    messageSection(message, palette),
    codeSection(failure, palette, shownPlace),
    ...logs.map((log) => logSection(log, palette)),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

/** All the failures of a case, as text for a file. */
export function detailsOf(failures: readonly Failure[]): string {
  return clean(failures.map((failure) => formatFailure(failure)).join('\n\n'));
}
