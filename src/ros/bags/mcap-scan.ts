// Reads an MCAP file from its start, for want of an index.
import type { FileHandle } from 'node:fs/promises';
import type { DecompressHandlers, TypedMcapRecord } from '@mcap/core';
import { MCAP_MAGIC } from './file-kind.js';
import { library } from './libraries.js';

const BLOCK_BYTES = 1024 * 1024;
/** A record begins with its opcode and the length of its content. */
const PREFIX_BYTES = 1 + 8;
/** Where a chunk has the length of the name of its compression. Without one, its records follow this much later. */
const CHUNK = { compressionAt: PREFIX_BYTES + 3 * 8 + 4, recordsAfter: 4 + 8 };

export async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** It is endless if the block does not tell, or holds zeros, which is what a lost write leaves. */
function recordLength(block: Buffer, at: number): number {
  if (at + PREFIX_BYTES > block.length || block[at] === 0) return Infinity;
  return PREFIX_BYTES + Number(block.readBigUInt64LE(at + 1));
}

function wholeRecordsIn(block: Buffer): Buffer {
  let end = 0;
  while (end + recordLength(block, end) <= block.length) end += recordLength(block, end);
  return block.subarray(0, end);
}

function beginsPlainChunk(block: Buffer): boolean {
  const isChunk = block[0] === library('@mcap/core').Opcode.CHUNK;
  const hasRecords = block.length > CHUNK.compressionAt + CHUNK.recordsAfter;
  return isChunk && hasRecords && block.readUInt32LE(CHUNK.compressionAt) === 0;
}

/** Gives runs of whole records. Of a chunk that is cut off, it gives the records inside, if they are not compressed. */
async function* wholeRecords(file: FileHandle): AsyncGenerator<Buffer> {
  const { size } = await file.stat();
  let position = MCAP_MAGIC.length;
  while (position < size) {
    const block = await readAt(file, position, BLOCK_BYTES);
    const firstLength = recordLength(block, 0);
    if (position + firstLength <= size) {
      const records = firstLength > block.length ? await readAt(file, position, firstLength) : wholeRecordsIn(block);
      position += records.length;
      yield records;
    } else if (beginsPlainChunk(block)) {
      position += CHUNK.compressionAt + CHUNK.recordsAfter;
    } else {
      return;
    }
  }
}

/**
 * Gives the records of the file, a block at a time. In a file that `isCutOff`, the first fault ends them, and in any
 * other it is thrown.
 */
export async function* scanMcap(
  file: FileHandle,
  isCutOff: boolean,
  decompressHandlers: DecompressHandlers,
): AsyncGenerator<Iterable<TypedMcapRecord>> {
  const reader = new (library('@mcap/core').McapStreamReader)({ decompressHandlers, noMagicPrefix: true });
  let hasEnded = false;
  function* parsed(): Generator<TypedMcapRecord> {
    try {
      for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
        hasEnded ||= record.type === 'DataEnd';
        yield record;
      }
    } catch (error) {
      if (!isCutOff) throw error;
      hasEnded = true;
    }
  }
  for await (const records of wholeRecords(file)) {
    reader.append(records);
    yield parsed();
    if (hasEnded) return;
  }
  if (!isCutOff) throw new Error('a record has a wrong length');
}
