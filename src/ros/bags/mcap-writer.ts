import { closeSync, ftruncateSync, mkdirSync, openSync, statSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Channel, McapRecordBuilder, Schema } from '@mcap/core';
import { crc32 } from '../messages/checksum.js';
import { joinSpans, type BagTopic, type Span, type StoredMessage } from './bag-file.js';
import { readHead } from './file-kind.js';
import { library } from './libraries.js';

/** How the header names the writer. */
const WRITER = 'launchtest';
const CHUNK_BYTES = 4 * 1024 * 1024;
/** A chunk has its own length after its opcode, and that of its records just before them. */
const CHUNK_LENGTH_AT = 1;
const RECORDS_LENGTH_BYTES = 8;
/** The footer's checksum covers the summary, and the footer up to itself. */
const CHECKSUM_AND_MAGIC_BYTES = 4 + 8;

function records(build: (builder: McapRecordBuilder) => void): Buffer {
  const builder = new (library('@mcap/core').McapRecordBuilder)();
  build(builder);
  return Buffer.from(builder.buffer);
}

function header(): Buffer {
  return records((builder) => {
    builder.writeMagic();
    builder.writeHeader({ profile: 'ros2', library: WRITER });
  });
}

export function isOwnRecording(path: string): boolean {
  return statSync(path).isFile() && readHead(path).indexOf(header()) === 0;
}

/**
 * Writes an MCAP file that is whole after every `flush`: each ends with a summary and a footer, and the next takes
 * those away again. So nothing remains to be done for it if this process is killed. The library's own writer cannot
 * do that, since it holds messages back until a chunk is full.
 */
export class McapWriter {
  /** How many messages each topic has. */
  readonly counts = new Map<BagTopic, number>();
  span: Span | undefined;
  readonly #descriptor: number;
  readonly #chunk = new (library('@mcap/core').McapChunkBuilder)({ useMessageIndex: true });
  readonly #chunkIndexes = new (library('@mcap/core').McapRecordBuilder)();
  readonly #channels = new Map<BagTopic, Channel>();
  readonly #schemas = new Map<string, Schema>();
  readonly #metadataIndex: Buffer;
  #chunkCount = 0;
  #dataEnd = 0;

  constructor(
    readonly path: string,
    distribution = '',
  ) {
    mkdirSync(dirname(path), { recursive: true });
    this.#descriptor = openSync(path, 'w');
    this.#append(header());
    // From this record with no metadata of its own in it, rosbag2 knows that the QoS is in numbers.
    const name = 'rosbag2';
    const entries = new Map(Object.entries({ ROS_DISTRO: distribution, serialized_metadata: '' }));
    const metadata = records((builder) => builder.writeMetadata({ name, metadata: entries }));
    const place = { offset: BigInt(this.#dataEnd), length: BigInt(metadata.length) };
    this.#metadataIndex = records((builder) => builder.writeMetadataIndex({ name, ...place }));
    this.#append(metadata);
    this.#writeSummary();
  }

  /** How large the file is, with what has not been flushed. */
  get size(): number {
    return this.#dataEnd + this.#chunk.byteLength + this.#chunkIndexes.length;
  }

  /** A topic needs this only if it may get no message. */
  addTopic(topic: BagTopic): Channel {
    const known = this.#channels.get(topic);
    if (known) return known;
    const channel = {
      id: this.#channels.size + 1,
      schemaId: this.#addSchema(topic).id,
      topic: topic.name,
      messageEncoding: topic.format,
      metadata: new Map([['offered_qos_profiles', topic.offers]]),
    };
    this.#channels.set(topic, channel);
    this.#chunk.addChannel(channel);
    this.counts.set(topic, 0);
    return channel;
  }

  add({ topic, time, bytes }: StoredMessage): void {
    const channelId = this.addTopic(topic).id;
    const sequence = this.counts.get(topic)!;
    this.#chunk.addMessage({ channelId, sequence, logTime: time, publishTime: time, data: bytes });
    this.counts.set(topic, sequence + 1);
    this.span = joinSpans(this.span, { start: time, end: time });
    if (this.#chunk.byteLength >= CHUNK_BYTES) this.flush();
  }

  flush(): void {
    if (this.#chunk.byteLength === 0) return;
    // A kill from here on leaves a file that is cut off, and none with a wrong summary.
    ftruncateSync(this.#descriptor, this.#dataEnd);
    if (this.#chunk.numMessages > 0) this.#appendChunk();
    else this.#append(this.#chunk.buffer);
    this.#chunk.reset();
    this.#writeSummary();
  }

  /** What has not been flushed is lost. */
  close(): void {
    closeSync(this.#descriptor);
  }

  #addSchema({ type, schema: { encoding, text } = { encoding: '', text: '' } }: BagTopic): Schema {
    const key = `${type}\n${text}`;
    if (!this.#schemas.has(key)) {
      const schema = { id: this.#schemas.size + 1, name: type, encoding, data: Buffer.from(text) };
      this.#schemas.set(key, schema);
      this.#chunk.addSchema(schema);
    }
    return this.#schemas.get(key)!;
  }

  #appendChunk(): void {
    const { buffer, messageStartTime, messageEndTime } = this.#chunk;
    const size = BigInt(buffer.length);
    const shared = { messageStartTime, messageEndTime, compression: '', uncompressedSize: size };
    const chunkStartOffset = BigInt(this.#dataEnd);
    // The builder would copy every message once more. So it makes an empty chunk, which then gets the true lengths.
    const front = records((builder) =>
      builder.writeChunk({ ...shared, uncompressedCrc: crc32(buffer), records: new Uint8Array() }),
    );
    front.writeBigUInt64LE(front.readBigUInt64LE(CHUNK_LENGTH_AT) + size, CHUNK_LENGTH_AT);
    front.writeBigUInt64LE(size, front.length - RECORDS_LENGTH_BYTES);
    this.#append(front);
    this.#append(buffer);

    const chunkEnd = BigInt(this.#dataEnd);
    const messageIndexOffsets = new Map<number, bigint>();
    const indexes = records((builder) => {
      for (const index of this.#chunk.indices) {
        messageIndexOffsets.set(index.channelId, chunkEnd + BigInt(builder.length));
        builder.writeMessageIndex(index);
      }
    });
    this.#append(indexes);
    this.#chunkCount++;
    this.#chunkIndexes.writeChunkIndex({
      ...shared,
      chunkStartOffset,
      chunkLength: chunkEnd - chunkStartOffset,
      compressedSize: size,
      messageIndexOffsets,
      messageIndexLength: BigInt(indexes.length),
    });
  }

  #statistics(builder: McapRecordBuilder): void {
    const counts = [...this.#channels].map(([topic, { id }]) => [id, BigInt(this.counts.get(topic)!)] as const);
    builder.writeStatistics({
      messageCount: counts.reduce((sum, [, count]) => sum + count, 0n),
      schemaCount: this.#schemas.size,
      channelCount: this.#channels.size,
      attachmentCount: 0,
      metadataCount: 1,
      chunkCount: this.#chunkCount,
      messageStartTime: this.span?.start ?? 0n,
      messageEndTime: this.span?.end ?? 0n,
      channelMessageCounts: new Map(counts),
    });
  }

  #writeSummary(): void {
    const dataEnd = records((builder) => builder.writeDataEnd({ dataSectionCrc: 0 }));
    const contents = records((builder) => {
      for (const schema of this.#schemas.values()) builder.writeSchema(schema);
      for (const channel of this.#channels.values()) builder.writeChannel(channel);
      this.#statistics(builder);
    });
    const footer = records((builder) => {
      const summaryStart = BigInt(this.#dataEnd + dataEnd.length);
      builder.writeFooter({ summaryStart, summaryOffsetStart: 0n, summaryCrc: 0 });
      builder.writeMagic();
    });
    const tail = Buffer.concat([dataEnd, contents, this.#metadataIndex, this.#chunkIndexes.buffer, footer]);
    const checksumAt = tail.length - CHECKSUM_AND_MAGIC_BYTES;
    tail.writeUInt32LE(crc32(tail.subarray(dataEnd.length, checksumAt)), checksumAt);
    this.#writeAtDataEnd(tail);
  }

  #append(bytes: Uint8Array): void {
    this.#writeAtDataEnd(bytes);
    this.#dataEnd += bytes.length;
  }

  #writeAtDataEnd(bytes: Uint8Array): void {
    let done = 0;
    while (done < bytes.length) {
      done += writeSync(this.#descriptor, bytes, done, bytes.length - done, this.#dataEnd + done);
    }
  }
}
