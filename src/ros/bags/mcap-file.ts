import { promises } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import type { Channel, DecompressHandlers, IReadable, McapIndexedReader, Message, Schema } from '@mcap/core';
import {
  Batch,
  corruptBag,
  joinSpans,
  type BagFile,
  type BagTopic,
  type Query,
  type Span,
  type StoredMessage,
} from './bag-file.js';
import { MCAP_MAGIC } from './file-kind.js';
import { library } from './libraries.js';
import { readAt, scanMcap } from './mcap-scan.js';
import { spellInFull } from './schemas.js';

/** The footer ends with where the summary starts, where its offsets start, a checksum, and the magic. */
const FOOTER_END_BYTES = 8 + 8 + 4 + MCAP_MAGIC.length;

interface Contents {
  readonly channels: ReadonlyMap<number, Channel>;
  readonly schemas: ReadonlyMap<number, Schema>;
  readonly span: Span | undefined;
}

/** Refuses a length that the file cannot have, before memory is set aside for it. */
async function readableOf(file: FileHandle): Promise<IReadable> {
  const readable = new (library('@mcap/nodejs').FileHandleReadable)(file);
  const size = await readable.size();
  return {
    size: async () => size,
    async read(offset, length) {
      if (offset + length > size) throw new Error(`a record at byte ${offset} goes beyond its end`);
      return readable.read(offset, length);
    },
  };
}

async function openIndex(file: FileHandle, decompressHandlers?: DecompressHandlers): Promise<McapIndexedReader> {
  return library('@mcap/core').McapIndexedReader.Initialize({ readable: await readableOf(file), decompressHandlers });
}

/** `@mcap/support` has these too, but its bz2 decoder makes any unhandled rejection end the process. */
async function decompressors(): Promise<DecompressHandlers> {
  const [lz4, zstd] = [library('@foxglove/wasm-lz4'), library('@foxglove/wasm-zstd')];
  await Promise.all([lz4.isLoaded, zstd.isLoaded]);
  return {
    lz4: (bytes, size) => lz4(bytes, Number(size)),
    zstd: (bytes, size) => zstd.decompress(bytes, Number(size)),
  };
}

/** A writer may leave out any part of the summary. */
function contentsInSummary(index: McapIndexedReader): Contents | undefined {
  const { statistics, channelsById, schemasById, chunkIndexes } = index;
  if (!statistics || channelsById.size < statistics.channelCount || schemasById.size < statistics.schemaCount) {
    return undefined;
  }
  // Some writers leave a message at time 0 out of their statistics.
  const filled = chunkIndexes.filter(({ messageIndexLength }) => messageIndexLength > 0n);
  const spans = [statistics, ...filled].map((each) => ({ start: each.messageStartTime, end: each.messageEndTime }));
  const span = spans.reduce(joinSpans);

  return { channels: channelsById, schemas: schemasById, span: statistics.messageCount > 0n ? span : undefined };
}

async function contentsByScan(file: FileHandle, isCutOff: boolean): Promise<Contents> {
  const channels = new Map<number, Channel>();
  const schemas = new Map<number, Schema>();
  let span: Span | undefined;
  for await (const records of scanMcap(file, isCutOff, await decompressors())) {
    for (const record of records) {
      if (record.type === 'Channel') channels.set(record.id, record);
      if (record.type === 'Schema') schemas.set(record.id, record);
      if (record.type === 'Message') span = joinSpans(span, { start: record.logTime, end: record.logTime });
    }
  }
  return { channels, schemas, span };
}

function topicOf({ topic, messageEncoding, metadata }: Channel, schema: Schema | undefined): BagTopic {
  return {
    name: topic,
    type: schema ? spellInFull(schema.name) : '',
    format: messageEncoding,
    offers: metadata.get('offered_qos_profiles') ?? '',
    schema: schema && { encoding: schema.encoding, text: Buffer.from(schema.data).toString() },
  };
}

class McapFile implements BagFile {
  readonly span: Span | undefined;
  readonly #topicsById = new Map<number, BagTopic>();

  /** `chunks` is empty unless the file has an index of every message. */
  constructor(
    private readonly path: string,
    private readonly shownPath: string,
    { channels, schemas, span }: Contents,
    private readonly chunks: readonly { readonly compression: string }[],
    readonly isCutOff: boolean,
  ) {
    this.span = span;
    for (const [id, channel] of channels) this.#topicsById.set(id, topicOf(channel, schemas.get(channel.schemaId)));
  }

  get topics(): BagTopic[] {
    return [...this.#topicsById.values()];
  }

  async *read(query: Query): AsyncGenerator<StoredMessage[]> {
    const file = await promises.open(this.path);
    try {
      yield* this.chunks.length > 0 ? this.#readByIndex(file, query) : this.#readByScan(file, query);
    } catch (error) {
      throw corruptBag(this.shownPath, error);
    } finally {
      await file.close();
    }
  }

  async *#readByIndex(file: FileHandle, { topics, start, end }: Query): AsyncGenerator<StoredMessage[]> {
    const isCompressed = this.chunks.some(({ compression }) => compression !== '');
    const reader = await openIndex(file, isCompressed ? await decompressors() : undefined);
    const batch = new Batch();
    for await (const message of reader.readMessages({ topics, startTime: start, endTime: end })) {
      if (batch.add(this.#stored(message))) yield batch.take();
    }
    yield batch.take();
  }

  async *#readByScan(file: FileHandle, { topics, start, end }: Query): AsyncGenerator<StoredMessage[]> {
    const wanted = new Set(topics);
    const batch = new Batch();
    for await (const records of scanMcap(file, this.isCutOff, await decompressors())) {
      for (const record of records) {
        if (record.type !== 'Message' || record.logTime < start || record.logTime > end) continue;
        const message = this.#stored(record);
        if (wanted.has(message.topic.name) && batch.add(message)) yield batch.take();
      }
    }
    yield batch.take();
  }

  #stored({ channelId, logTime, data }: Message): StoredMessage {
    const topic = this.#topicsById.get(channelId);
    if (!topic) throw new Error(`a message is on the unknown channel ${channelId}`);
    return { topic, time: logTime, bytes: data };
  }
}

async function inspect(file: FileHandle, path: string, shownPath: string): Promise<McapFile> {
  const { size } = await file.stat();
  const tail = await readAt(file, Math.max(0, size - FOOTER_END_BYTES), FOOTER_END_BYTES);
  const isCutOff = tail.length < FOOTER_END_BYTES || !tail.toString('latin1').endsWith(MCAP_MAGIC);
  const hasSummary = !isCutOff && tail.readBigUInt64LE(0) > 0n;
  const index = hasSummary ? await openIndex(file) : undefined;
  const summarized = index && contentsInSummary(index);
  const isIndexed = summarized && index.chunkIndexes.every(({ messageIndexLength }) => messageIndexLength > 0n);
  const contents = summarized ?? (await contentsByScan(file, isCutOff));
  return new McapFile(path, shownPath, contents, isIndexed ? index.chunkIndexes : [], isCutOff);
}

/** Errors name `shownPath`. */
export async function openMcap(path: string, shownPath: string): Promise<BagFile> {
  const file = await promises.open(path);
  try {
    return await inspect(file, path, shownPath);
  } catch (error) {
    throw corruptBag(shownPath, error);
  } finally {
    await file.close();
  }
}
