import { closeSync, openSync, readSync } from 'node:fs';
import { indexPath, RECORD_BYTES, type LogPosition } from '../../process/output-log.js';

/** In a record, the chunk's length follows its time. */
const LENGTH_AT = 8;
const RECORDS_PER_BLOCK = 4096;

/** The start of a chunk. */
export interface Mark extends LogPosition {
  readonly time: number;
}

/** Finds places in a log by time or by offset, without reading the log. It keeps one mark for each block of the index. */
export class LogIndex {
  readonly size: number;
  readonly #path: string;
  readonly #lastTime: number = 0;
  readonly #blocks: Mark[] = [];
  readonly #buffer = Buffer.allocUnsafe(RECORD_BYTES * RECORDS_PER_BLOCK);

  /** `checkTime` throws if the reading is to stop. */
  constructor(logPath: string, checkTime: () => void) {
    this.#path = indexPath(logPath);
    let offset = 0;
    for (let record = 0; ; record += RECORDS_PER_BLOCK) {
      checkTime();
      const count = this.#read(record);
      if (count > 0) this.#blocks.push({ record, offset, time: this.#buffer.readDoubleLE(0) });
      for (let index = 0; index < count; index++) offset += this.#buffer.readUInt32LE(index * RECORD_BYTES + LENGTH_AT);
      if (count > 0) this.#lastTime = this.#buffer.readDoubleLE((count - 1) * RECORD_BYTES);
      if (count < RECORDS_PER_BLOCK) break;
    }
    this.size = offset;
  }

  /** How many bytes had arrived by this time. */
  offsetAt(time: number): number {
    if (time >= this.#lastTime) return this.size;
    return this.#lastChunk((mark) => mark.time <= time)?.end ?? 0;
  }

  /** The chunk that holds a byte. */
  chunkAt(offset: number): Mark {
    return this.#lastChunk((mark) => mark.offset <= offset)!;
  }

  #lastChunk(accept: (mark: Mark) => boolean): (Mark & { readonly end: number }) | undefined {
    const block = this.#blocks.findLast(accept);
    if (!block) return undefined;
    let found;
    for (let index = 0, count = this.#read(block.record), offset = block.offset; index < count; index++) {
      const at = index * RECORD_BYTES;
      const chunk = {
        record: block.record + index,
        offset,
        time: this.#buffer.readDoubleLE(at),
        end: offset + this.#buffer.readUInt32LE(at + LENGTH_AT),
      };
      if (!accept(chunk)) break;
      found = chunk;
      offset = chunk.end;
    }
    return found;
  }

  #read(record: number): number {
    const fd = openSync(this.#path, 'r');
    try {
      return Math.floor(readSync(fd, this.#buffer, 0, this.#buffer.length, record * RECORD_BYTES) / RECORD_BYTES);
    } finally {
      closeSync(fd);
    }
  }
}
