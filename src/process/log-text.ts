import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { LOG_START, readChunks, type Chunk, type StreamName } from './output-log.js';
import { LineBuffer, PlainTextDecoder, splitLines } from './plain-text.js';

/** Whole lines of one stream. The last line end is missing only at the end of a life, or inside a very long line. */
interface Passage {
  readonly stream: StreamName;
  readonly time: number;
  readonly text: string;
  /** The stream ended here. */
  readonly last?: boolean;
}

export function readPassages(path: string, from = LOG_START, stripCodes = true): Generator<Passage> {
  return passagesOf(readChunks(path, from), stripCodes);
}

/** Reads a log as plain text in the order it arrived, without mixing the two streams within a line. */
export function* passagesOf(chunks: Iterable<Chunk>, stripCodes = true): Generator<Passage> {
  const open = () => ({ decoder: new PlainTextDecoder(stripCodes), lines: new LineBuffer(), time: 0 });
  const streams = { stdout: open(), stderr: open() };
  function* flush(): Generator<Passage> {
    for (const stream of ['stdout', 'stderr'] as const) {
      const { decoder, lines, time } = streams[stream];
      const text = lines.end() + decoder.end();
      if (text) yield { stream, time, text, last: true };
    }
  }
  for (const { kind, time, bytes } of chunks) {
    if (kind === 'restart') {
      yield* flush();
      continue;
    }
    const state = streams[kind];
    state.time = time;
    const text = state.lines.write(state.decoder.write(bytes));
    if (text) yield { stream: kind, time, text };
  }
  yield* flush();
}

const TAIL_BYTES = 16 * 1024;
const TAIL_LINE_LENGTH = 500;

function shortenLine(line: string): string {
  if (line.length <= TAIL_LINE_LENGTH) return line;
  const half = TAIL_LINE_LENGTH / 2;
  return `${line.slice(0, half)} … ${line.slice(-half)}`;
}

/** The last lines of a log, each of bounded length. None if the log cannot be read. */
export function readTail(path: string, count: number): string[] {
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    const { size } = fstatSync(fd);
    const buffer = Buffer.alloc(Math.min(size, TAIL_BYTES));
    readSync(fd, buffer, 0, buffer.length, size - buffer.length);
    const decoder = new PlainTextDecoder();
    const text = decoder.write(buffer) + decoder.end();
    return splitLines(text).slice(-count).map(shortenLine);
  } catch {
    return [];
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
