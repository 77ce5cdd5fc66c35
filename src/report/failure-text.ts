import { readFileSync } from 'node:fs';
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
  const row = (number: number): string =>
    `${String(number).padStart(String(line).length)} | ${printable(lines[number - 1]!.slice(0, 200))}`.trimEnd();
  return [...(lines[line - 2]?.trim() ? [palette.dim(`  ${row(line - 1)}`)] : []), `${palette.red('>')} ${row(line)}`];
}

function logSection({ process, path, lines }: LogTail, palette: Palette): string[] {
  if (lines.length === 0) return [palette.dim(`  ${printable(process)} printed nothing`)];
  return [
    `  ${printable(process)}, last lines ${palette.dim(`(full log: ${shortPath(path)})`)}`,
    ...lines.map((line) => `    ${printable(line)}`),
  ];
}

/** The message, the code that it points at, the stack beyond that, and the output of the processes concerned. */
export function formatFailure(
  { message, location, frames = [], logs = [] }: Failure,
  palette = NO_COLOUR,
  shownPlace?: SourceLocation,
): string {
  const isDiff = /^(?:- Expected|\+ actual - expected)/m.test(message);
  const paint = (line: string): string =>
    isDiff && /^[-+] /.test(line) ? palette[line.startsWith('-') ? 'green' : 'red'](line) : line;
  const outer = frames.filter(({ file, line }) => file !== location?.file || line !== location.line);
  const place = location && formatLocation(location);
  const sections = [
    printable(message)
      .trimEnd()
      .split('\n')
      .map((line) => `  ${paint(line)}`.trimEnd()),
    [
      ...(place && place !== (shownPlace && formatLocation(shownPlace)) ? [palette.dim(`  ${place}`)] : []),
      ...(location ? codeFrame(location, palette) : []),
      ...outer.map((frame) => palette.dim(`  called from ${formatLocation(frame)}`)),
    ],
    ...logs.map((log) => logSection(log, palette)),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
