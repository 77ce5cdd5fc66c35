import { closeSync, openSync } from 'node:fs';
import { indexPath, LENGTH_AT, readRecords, RECORD_BYTES, type LogPosition } from '../../process/output-log.js';

const RECORDS_PER_BLOCK = 4096;

/** The start of a chunk. */
interface Mark extends LogPosition {
  readonly time: number;
}

/** Finds places in a log by time or by offset, without reading the log. It keeps a mark for each block of records. */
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
      if (count === 0) break;
      this.#blocks.push({ record, offset, time: this.#buffer.readDoubleLE(0) });
      for (let index = 0; index < count; index++) offset += this.#buffer.readUInt32LE(index * RECORD_BYTES + LENGTH_AT);
      this.#lastTime = this.#buffer.readDoubleLE((count - 1) * RECORD_BYTES);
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
    const count = this.#read(block.record);
    let { offset } = block;
    let found;
    for (let index = 0; index < count; index++) {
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
      return readRecords(fd, this.#buffer, record);
    } finally {
      closeSync(fd);
    }
  }
}
