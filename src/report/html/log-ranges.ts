import { closeSync, openSync, readSync } from 'node:fs';

/** Bytes of a log, from `start` up to `end`. */
export interface Range {
  start: number;
  end: number;
}

const NEWLINE = 10;
const BYTES_PER_READ = 64 * 1024;
/** A line's time and stream in the page, and its row in the browser. */
const LINE_COST = 32;

/** At most what a byte of a log adds to the page once it is escaped, which can be sixfold. */
function costOf(byte: number): number {
  const character = String.fromCharCode(byte);
  if (byte === NEWLINE) return LINE_COST;
  if ('"\\\t'.includes(character)) return 2;
  const isControl = byte < 32 || byte === 127;
  if (isControl || character === '<') return 6;
  return byte > 127 ? 3 : 1;
}

const COSTS = Uint8Array.from({ length: 256 }, (_, byte) => costOf(byte));

/** Goes from `from` towards `limit` while the allowance lasts. Gives the last line boundary on the way, if any. */
function reach(fd: number, from: number, limit: number, allowance: number): { at: number; cost: number } {
  const forwards = limit >= from;
  const buffer = Buffer.allocUnsafe(Math.min(BYTES_PER_READ, Math.abs(limit - from), Math.ceil(allowance) + 1));
  let boundary: number | undefined;
  let at = from;
  let cost = 0;
  while (at !== limit) {
    const length = Math.min(buffer.length, Math.abs(limit - at));
    const position = forwards ? at : at - length;
    if (readSync(fd, buffer, 0, length, position) < length) throw new Error('it has been cut short');
    for (let passed = 0; passed < length; passed++) {
      const byte = buffer[forwards ? passed : length - 1 - passed]!;
      if (cost + COSTS[byte]! > allowance) return { at: boundary ?? at, cost };
      cost += COSTS[byte]!;
      if (byte === NEWLINE) boundary = forwards ? at + 1 : at;
      at += forwards ? 1 : -1;
    }
  }
  return { at, cost };
}

function merge(ranges: readonly Range[]): Range[] {
  const merged: Range[] = [];
  const inOrder = ranges.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
  for (const range of inOrder) {
    const last = merged.at(-1);
    if (last && range.start <= last.end) last.end = Math.max(last.end, range.end);
    else merged.push(range);
  }
  return merged;
}

/**
 * Chooses what to keep of a log: all of it if the allowance permits, and otherwise its beginning, its end, and
 * what surrounds the beginning and the end of each failure.
 */
export function chooseRanges(
  path: string,
  size: number,
  failures: readonly Range[],
  allowance: number,
): { ranges: Range[]; cost: number } {
  const fd = openSync(path, 'r');
  try {
    const whole = size <= allowance ? reach(fd, 0, size, allowance) : undefined;
    if (whole?.at === size) return { ranges: merge([{ start: 0, end: size }]), cost: whole.cost };

    // What led up to a failure tells most.
    const each = 1 / failures.length;
    const anchors = [
      { offset: 0, before: 0, after: 1 },
      { offset: size, before: 2, after: 0 },
      ...failures.flatMap(({ start, end }) => [
        { offset: start, before: each, after: each },
        { offset: end, before: 6 * each, after: each },
      ]),
    ];
    const unit = allowance / anchors.reduce((sum, { before, after }) => sum + before + after, 0);
    let cost = 0;
    const ranges = anchors.map(({ offset, before, after }) => {
      const start = reach(fd, offset, 0, before * unit);
      const end = reach(fd, offset, size, after * unit);
      cost += start.cost + end.cost;
      return { start: start.at, end: end.at };
    });
    return { ranges: merge(ranges), cost };
  } finally {
    closeSync(fd);
  }
}
