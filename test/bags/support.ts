// Makes bags with other code than launchtest's: the libraries' writers, in the forms that rosbag2 gives them.
import { createRequire } from 'node:module';
import { McapWriter, TempBuffer } from '@mcap/core';
import { readFileSync } from 'node:fs';
import { readBag } from '../../dist/index.js';
import { Project } from '../support/project.js';

const require = createRequire(import.meta.url);
const { parse } = require('@foxglove/rosmsg');
const { MessageWriter } = require('@foxglove/rosmsg2-serialization');
const { Database } = require('node-sqlite3-wasm');
const zstd = require('@foxglove/wasm-zstd');
await zstd.isLoaded;

export const compress = (bytes) => zstd.compress(bytes);
export const EPOCH = 1_700_000_000;

/** An LZ4 frame whose one block is stored as it is. */
function lz4Frame(bytes) {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(2 ** 31 + bytes.length);
  return Buffer.concat([Buffer.from('04224d18607073', 'hex'), length, bytes, Buffer.alloc(4)]);
}

export const offers = ({ reliability = 1, durability = 2 } = {}) =>
  `- history: 3\n  depth: 0\n  reliability: ${reliability}\n  durability: ${durability}\n  liveliness: 1`;

export const INT = { type: 'std_msgs/msg/Int32', definition: 'int32 data' };
export const TEXT = { type: 'std_msgs/msg/String', definition: 'string data' };

/** `count` messages whose data counts up, `period` seconds apart. */
export const counting = (topic, count, period = 0.01, from = 0) =>
  Array.from({ length: count }, (_, index) => [topic, (from + index) * period, { data: from + index }]);

/** `topics` has each one's `type` and `definition`, and each of `messages` is a topic, seconds and a value. */
function serialized(topics, messages) {
  const writers = new Map(
    Object.entries(topics).map(([name, { definition }]) => [
      name,
      new MessageWriter(parse(definition, { ros2: true })),
    ]),
  );
  return messages.map(([topic, seconds, value]) => ({
    id: Object.keys(topics).indexOf(topic) + 1,
    time: BigInt(EPOCH) * 10n ** 9n + BigInt(Math.round(seconds * 1e9)),
    data: value instanceof Uint8Array ? value : writers.get(topic).writeMessage(value),
  }));
}

export async function mcap(topics, messages, { compression, ...options } = {}) {
  const writable = new TempBuffer();
  const pack = { zstd: compress, lz4: lz4Frame }[compression];
  const compressChunk = pack && ((bytes) => ({ compression, compressedData: pack(bytes) }));
  const writer = new McapWriter({ writable, startChannelId: 1, chunkSize: 1000, compressChunk, ...options });
  await writer.start({ profile: 'ros2', library: 'spec' });
  for (const [topic, entry] of Object.entries(topics)) {
    const { type, definition, schema = definition, encoding = 'ros2msg', format = 'cdr', qos = offers() } = entry;
    const schemaId = await writer.registerSchema({ name: type, encoding, data: Buffer.from(schema) });
    const metadata = new Map([['offered_qos_profiles', qos]]);
    await writer.registerChannel({ topic, schemaId, messageEncoding: format, metadata });
  }
  for (const { id, time, data } of serialized(topics, messages)) {
    await writer.addMessage({ channelId: id, sequence: 0, logTime: time, publishTime: time, data });
  }
  await writer.end();
  return Buffer.from(writable.get());
}

/** With `log`, gives the database and its write-ahead log as a recorder that is killed leaves them. */
export function sqlite(topics, messages, { definitions = true, pack = (bytes) => bytes, log = false } = {}) {
  const path = new Project().path('bag.db3');
  const database = new Database(path);
  if (log) database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
  database.exec(`BEGIN;
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format, offered_qos_profiles);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
    CREATE INDEX by_time ON messages (timestamp)`);
  if (definitions) database.exec('CREATE TABLE message_definitions(topic_type, encoding, encoded_message_definition)');
  for (const [name, { type, definition, qos = offers() }] of Object.entries(topics)) {
    database.run("INSERT INTO topics VALUES (NULL, ?, ?, 'cdr', ?)", [name, type, qos]);
    if (definitions) database.run("INSERT INTO message_definitions VALUES (?, 'ros2msg', ?)", [type, definition]);
  }
  for (const { id, time, data } of serialized(topics, messages)) {
    database.run('INSERT INTO messages VALUES (NULL, ?, ?, ?)', [id, time, pack(data)]);
  }
  database.exec('COMMIT');
  const files = log ? [readFileSync(path), readFileSync(`${path}-wal`)] : readFileSync(path);
  database.close();
  return files;
}

export const metadata = (...names) =>
  `rosbag2_bagfile_information:\n  version: 5\n  relative_file_paths: ${JSON.stringify(names)}\n`;

export async function entriesOf(path, options) {
  const entries = [];
  for await (const entry of readBag(path, options)) entries.push(entry);
  return entries;
}

export const dataOf = async (path, options) => (await entriesOf(path, options)).map(({ message }) => message.data);
export const upTo = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);

/** Gives what `work` gives, and the warnings that reading outside a run gave meanwhile. */
export async function withWarnings(work) {
  const warnings = [];
  const original = process.emitWarning;
  process.emitWarning = (message) => warnings.push(message);
  try {
    return [await work(), warnings.join('\n')];
  } finally {
    process.emitWarning = original;
  }
}

/** For a test file: all the data that a bag has on a topic. */
export const DATA_IN = `const dataIn = async (path, topics) => { const all = []; for await (const { message } of readBag(path, { topics })) all.push(message.data); return all; };
const upTo = (count) => Array.from({ length: count }, (_, index) => index); const type = 'std_msgs/msg/Int32';\n`;
