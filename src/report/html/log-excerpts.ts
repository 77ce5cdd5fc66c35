import { statSync } from 'node:fs';
import { now } from '../../process/clock.js';
import { passagesOf } from '../../process/log-text.js';
import { readChunks, type Chunk } from '../../process/output-log.js';
import { formatSize } from '../../text/sizes.js';
import { shortPath } from '../../text/source-location.js';
import { printable } from '../failure-text.js';
import { LogIndex } from './log-index.js';
import { chooseRanges, type Range } from './log-ranges.js';
import type { LogEntry } from './page-data.js';

/** A log to put in the page. Its times are seconds since the epoch. */
export interface LogRequest {
  readonly path: string;
  /** The start of its launch, which the page counts from. */
  readonly origin: number;
  readonly failures: readonly Range[];
}

interface Excerpt {
  readonly entries: readonly LogEntry[];
  /** What is missing, in words. */
  readonly omission?: string;
}

/** All logs together add about this much to the page. */
const BUDGET_BYTES = 8 * 1024 * 1024;
/** A slow machine gets through this much in a second, the writing of the page included. */
const BYTES_PER_SECOND = 3 * 1024 * 1024;
/** Beyond this, each failure's share of a log would be too small to tell anything. */
const MOST_FAILURES = 50;

export function relativeTime(time: number, origin: number): number {
  return Math.round((time - origin) * 1e6) / 1e6;
}

/** The chunks of a log, cut to a range of its bytes. */
function* chunksIn(path: string, index: LogIndex, { start, end }: Range): Generator<Chunk> {
  const first = index.chunkAt(start);
  let { offset } = first;
  for (const chunk of readChunks(path, first)) {
    yield { ...chunk, bytes: chunk.bytes.subarray(Math.max(start - offset, 0), end - offset) };
    offset += chunk.bytes.length;
    if (offset >= end) return;
  }
}

/** The bytes of a log that arrived during each failure. */
function failureRanges({ failures }: LogRequest, index: LogIndex, checkTime: () => void): Range[] {
  const ranges: Range[] = [];
  for (const times of failures) {
    checkTime();
    const range = { start: index.offsetAt(times.start), end: index.offsetAt(times.end) };
    // Failures between which the process printed nothing share one part of its log.
    if (range.end !== ranges.at(-1)?.end) ranges.push(range);
    if (ranges.length === MOST_FAILURES) break;
  }
  return ranges;
}

function excerptOf(request: LogRequest, allowance: number, checkTime: () => void): Excerpt & { readonly cost: number } {
  const { path, origin } = request;
  const index = new LogIndex(path, checkTime);
  const failures = failureRanges(request, index, checkTime);
  const { ranges, cost } = chooseRanges(path, index.size, failures, allowance);
  const entries: LogEntry[] = [];
  let done = 0;
  let missing = 0;
  const skipTo = (offset: number): void => {
    if (offset === done) return;
    entries.push([relativeTime(index.chunkAt(done).time, origin), 'gap', `${formatSize(offset - done)} left out here`]);
    missing += offset - done;
  };
  for (const range of ranges) {
    skipTo(range.start);
    for (const { time, stream, text } of passagesOf(chunksIn(path, index, range))) {
      entries.push([relativeTime(time, origin), stream, printable(text.replace(/\n$/, ''))]);
    }
    done = range.end;
  }
  skipTo(index.size);
  if (missing === 0) return { entries, cost };
  const share = `${formatSize(index.size - missing)} of ${formatSize(index.size)}`;
  const kept =
    failures.length > 0 ? 'its beginning, its end and the parts around failures' : 'its beginning and its end';
  return { entries, cost, omission: `the page has ${share}: ${kept}. Full log: ${shortPath(path)}` };
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    // Reading it will say what is wrong.
    return 0;
  }
}

/**
 * Reads as much of the logs as one page can hold, and stops at the deadline. Launches with failures come first
 * and get most. Within each group, what small logs do not need goes to the large ones.
 */
export function readExcerpts(
  requests: readonly LogRequest[],
  deadline: number,
  mostBytes = BUDGET_BYTES,
): Map<LogRequest, Excerpt> {
  const checkTime = (): void => {
    if (now() > deadline) throw new Error('the run timeout left no time to read it');
  };
  const smallestFirst = requests
    .map((request) => ({ request, size: sizeOf(request.path) }))
    .sort((a, b) => a.size - b.size)
    .map(({ request }) => request);
  const failing = smallestFirst.filter(({ failures }) => failures.length > 0);
  const passing = smallestFirst.filter(({ failures }) => failures.length === 0);
  const secondsLeft = Math.max(deadline - now(), 0);
  const budget = Math.min(mostBytes, secondsLeft * BYTES_PER_SECOND);

  const excerpts = new Map<LogRequest, Excerpt>();
  let left = budget;
  const readGroup = (group: readonly LogRequest[], reserve: number): void => {
    for (const [place, request] of group.entries()) {
      const allowance = Math.max(left - reserve, 0) / (group.length - place);
      try {
        const excerpt = excerptOf(request, allowance, checkTime);
        left -= excerpt.cost;
        excerpts.set(request, excerpt);
      } catch (error) {
        const omission = `${shortPath(request.path)} is not in the page: ${(error as Error).message}`;
        excerpts.set(request, { entries: [], omission });
      }
    }
  };
  readGroup(failing, passing.length > 0 ? budget / 4 : 0);
  readGroup(passing, 0);
  return excerpts;
}
