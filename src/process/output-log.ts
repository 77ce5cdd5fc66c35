// A process's output is kept on disk, never in memory. The log holds the bytes of both streams as they
// arrived. A hidden index beside it holds one record for each chunk: its time in seconds (float64), its
// length (uint32) and its kind (uint32), little-endian.
import { closeSync, mkdirSync, openSync, readSync, writeFileSync, writeSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { now } from './clock.js';

/** One of a process's two output streams. */
export type StreamName = 'stdout' | 'stderr';

const KINDS = ['stdout', 'stderr', 'restart'] as const;
export const RECORD_BYTES = 16;
/** Where a record's fields are. The time comes first. */
export const LENGTH_AT = 8;
const KIND_AT = 12;
const RECORDS_PER_READ = 1024;
const BYTES_PER_READ = 64 * 1024;

export interface Chunk {
  /** `restart` is an empty chunk between two lives of a process. */
  readonly kind: (typeof KINDS)[number];
  readonly time: number;
  readonly bytes: Buffer;
}

export interface LogPosition {
  readonly record: number;
  readonly offset: number;
}

export const LOG_START: LogPosition = { record: 0, offset: 0 };

export function indexPath(logPath: string): string {
  return join(dirname(logPath), `.${basename(logPath)}.index`);
}

export function writeAll(fd: number, bytes: Buffer): void {
  for (let offset = 0; offset < bytes.length;) offset += writeSync(fd, bytes, offset);
}

/** Writes one process's log. Writes are synchronous, so a flood slows the process and costs no memory. */
export class OutputLog {
  #end = LOG_START;
  #files: { log: number; index: number } | undefined;
  #fresh: Chunk | undefined;
  readonly #record = Buffer.alloc(RECORD_BYTES);

  constructor(readonly path: string) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '');
    writeFileSync(indexPath(path), '');
    this.#open();
  }

  get end(): LogPosition {
    return this.#end;
  }

  /** `notify` is called while the chunk is still at hand, so that a reader who is up to date needs no file. */
  append(kind: Chunk['kind'], bytes: Buffer, notify?: () => void): void {
    const files = this.#open();
    const time = now();
    this.#record.writeDoubleLE(time, 0);
    this.#record.writeUInt32LE(bytes.length, LENGTH_AT);
    this.#record.writeUInt32LE(KINDS.indexOf(kind), KIND_AT);
    writeAll(files.log, bytes);
    writeAll(files.index, this.#record);
    this.#end = { record: this.#end.record + 1, offset: this.#end.offset + bytes.length };
    this.#fresh = { kind, time, bytes };
    notify?.();
    this.#fresh = undefined;
  }

  chunksFrom(position: LogPosition): Iterable<Chunk> {
    const behind = this.#end.record - position.record;
    if (behind === 0) return [];
    if (behind === 1 && this.#fresh) return [this.#fresh];
    return readChunks(this.path, position);
  }

  /** Releases the files. A later `append` opens them again. */
  close(): void {
    for (const fd of Object.values(this.#files ?? {})) closeSync(fd);
    this.#files = undefined;
  }

  #open(): { log: number; index: number } {
    this.#files ??= { log: openSync(this.path, 'a'), index: openSync(indexPath(this.path), 'a') };
    return this.#files;
  }
}

/** Fills `buffer` from an index, beginning with the record `first`. Gives the number of whole records in it. */
export function readRecords(index: number, buffer: Buffer, first: number): number {
  const length = readSync(index, buffer, 0, buffer.length, first * RECORD_BYTES);
  return Math.floor(length / RECORD_BYTES);
}

/** Reads a log's chunks from a position to its present end. A chunk's bytes last until the next is read. */
export function* readChunks(path: string, from = LOG_START): Generator<Chunk> {
  const index = openSync(indexPath(path), 'r');
  let log: number | undefined;
  try {
    log = openSync(path, 'r');
    const records = Buffer.allocUnsafe(RECORD_BYTES * RECORDS_PER_READ);
    let buffer = Buffer.allocUnsafe(BYTES_PER_READ);
    let unread = buffer.subarray(0, 0);
    let { record, offset } = from;
    for (;;) {
      const count = readRecords(index, records, record);
      if (count === 0) return;
      for (let at = 0; at < count * RECORD_BYTES; at += RECORD_BYTES) {
        const length = records.readUInt32LE(at + LENGTH_AT);
        if (length > unread.length) {
          if (length > buffer.length) buffer = Buffer.allocUnsafe(length);
          unread = buffer.subarray(0, readSync(log, buffer, 0, buffer.length, offset));
        }
        yield {
          kind: KINDS[records.readUInt32LE(at + KIND_AT)]!,
          time: records.readDoubleLE(at),
          bytes: unread.subarray(0, length),
        };
        unread = unread.subarray(length);
        offset += length;
      }
      record += count;
    }
  } finally {
    closeSync(index);
    if (log !== undefined) closeSync(log);
  }
}
