import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readBag, typedTopic } from '../../dist/index.js';
import { Project, ROOT, runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import {
  compress,
  counting,
  dataOf,
  entriesOf,
  EPOCH,
  INT,
  mcap,
  metadata,
  sqlite,
  TEXT,
  upTo,
  withWarnings,
} from './support.js';

const TOPICS = { '/count': INT, '/chatter': TEXT };
const MESSAGES = [...counting('/count', 300), ['/chatter', 3, { data: 'hello' }]];
const ALL = [...upTo(300), 'hello'];
const save = (bytes, name = 'bag.mcap') => new Project({ [name]: bytes }).path(name);
const folder = (files) => new Project(files).dir;

const FORMS = {
  mcap: () => mcap(TOPICS, MESSAGES),
  'mcap with zstd chunks': () => mcap(TOPICS, MESSAGES, { compression: 'zstd' }),
  'mcap with lz4 chunks': () => mcap(TOPICS, MESSAGES, { compression: 'lz4' }),
  'mcap without chunks': () => mcap(TOPICS, MESSAGES, { useChunks: false }),
  'mcap without message indexes': () => mcap(TOPICS, MESSAGES, { useMessageIndex: false }),
  'mcap without statistics or channels in its summary': () =>
    mcap(TOPICS, MESSAGES, { useStatistics: false, repeatChannels: false }),
  'a compressed mcap file': async () => compress(await mcap(TOPICS, MESSAGES)),
  sqlite: () => sqlite(TOPICS, MESSAGES),
  'sqlite with compressed messages': () => sqlite(TOPICS, MESSAGES, { pack: compress }),
  'a compressed sqlite file': () => compress(sqlite(TOPICS, MESSAGES)),
};

for (const [form, make] of Object.entries(FORMS)) {
  test(`it reads ${form}, whole and in parts`, async () => {
    const path = save(await make());
    const [entries, warnings] = await withWarnings(() => entriesOf(path));
    assert.equal(warnings, '');
    assert.deepEqual(
      entries.map(({ message }) => message.data),
      ALL,
    );
    assert.deepEqual(entries.at(-1), {
      topic: '/chatter',
      type: TEXT.type,
      time: EPOCH + 3,
      message: { data: 'hello' },
    });
    assert.deepEqual(await dataOf(path, { topics: 'chatter' }), ['hello']);
    assert.deepEqual(await dataOf(path, { topics: ['/count'], start: 1, end: 1.02 }), [100, 101, 102]);
    assert.deepEqual(await dataOf(path, { start: { sec: EPOCH + 2, nanosec: 990_000_000 } }), [299, 'hello']);
    assert.deepEqual(readdirSync(join(path, '..')), ['bag.mcap']);
  });
}

test('messages come in the order of their times, and equal times as they were written', async () => {
  const messages = [3, 1, 2, 1, 0].map((seconds, data) => ['/count', seconds, { data }]);
  for (const bytes of [await mcap(TOPICS, messages, { chunkSize: 60 }), sqlite(TOPICS, messages)]) {
    assert.deepEqual(await dataOf(save(bytes)), [4, 1, 3, 2, 0]);
  }
});

test('a message that the statistics of a file overlook is read', async () => {
  const bytes = await mcap(TOPICS, counting('/count', 3, 1));
  const time = (seconds) => Buffer.from(new BigUint64Array([BigInt(EPOCH + seconds) * 10n ** 9n]).buffer);
  const firstAndLast = Buffer.concat([time(0), time(2)]);
  const inStatistics = bytes.lastIndexOf(firstAndLast, bytes.lastIndexOf(firstAndLast) - 1);
  time(1).copy(bytes, inStatistics);
  bytes.writeUInt32LE(0, bytes.length - 12);
  assert.deepEqual(await dataOf(save(bytes), { start: 0 }), [0, 1, 2]);
});

test('a folder is read in the order of its metadata, or without that by the numbers of its files', async () => {
  const parts = await Promise.all(upTo(12).map((part) => mcap(TOPICS, counting('/count', 5, 1, part * 5))));
  const files = Object.fromEntries(parts.map((bytes, part) => [`run_${part}.mcap`, bytes]));
  const names = Object.keys(files);
  for (const listed of [names, names.map((name) => `run/${name}`)]) {
    const path = folder({ ...files, 'metadata.yaml': metadata(...listed) });
    assert.deepEqual(await withWarnings(() => dataOf(path)), [upTo(60), '']);
    assert.deepEqual(await dataOf(join(path, 'metadata.yaml'), { start: 14, end: 15 }), [14, 15]);
  }
  const unfinished = folder({ ...files, 'run_3.mcap.zstd': compress(parts[3]).subarray(0, 50), 'run_12.mcap': '' });
  const [data, warnings] = await withWarnings(() => dataOf(unfinished));
  assert.deepEqual(data, upTo(60));
  assert.match(warnings, /has no metadata\.yaml, so its recording may have been cut off/);
});

test('a file that is cut off anywhere gives its first messages with a warning, or says that it has none', async () => {
  const messages = counting('/count', 2000);
  const forms = [
    await mcap(TOPICS, messages),
    await mcap(TOPICS, messages, { compression: 'zstd' }),
    await mcap(TOPICS, messages, { useChunks: false }),
    sqlite(TOPICS, messages),
  ];
  const share = fc.integer({ min: 30, max: 99 });
  const cutOff = fc.asyncProperty(fc.constantFrom(...upTo(forms.length)), share, async (form, percent) => {
    const bytes = forms[form];
    const [data, warnings] = await withWarnings(() => dataOf(save(bytes.subarray(0, (bytes.length * percent) / 100))));
    assert.match(warnings, /bag\.mcap is cut off/);
    assert.deepEqual(data, upTo(data.length));
    assert.ok(data.length >= 20 * (percent - 30), `${data.length} messages`);
  });
  await fc.assert(cutOff, { seed: 15, numRuns: 40 });
  await assert.rejects(entriesOf(save(forms[0].subarray(0, 60))), /is cut off before its first message/);
});

test('a message whose end is cut off is not filled up with zeros', async () => {
  const text = 'x'.repeat(20_000);
  const bytes = sqlite(
    TOPICS,
    upTo(3).map((seconds) => ['/chatter', seconds, { data: text }]),
  );
  assert.deepEqual((await withWarnings(() => dataOf(save(bytes.subarray(0, -1000)))))[0].at(-1), text);
});

test('the whole messages of a last chunk are read, and zeros after the cut are not', async () => {
  const bytes = await mcap(TOPICS, MESSAGES, { chunkSize: 1e6 });
  const cut = bytes.subarray(0, bytes.indexOf('hello'));
  assert.deepEqual((await withWarnings(() => dataOf(save(cut))))[0], upTo(300));
  const small = await mcap(TOPICS, MESSAGES);
  const zeroed = Buffer.concat([small.subarray(0, small.length / 2), Buffer.alloc(small.length)]);
  const [data] = await withWarnings(() => dataOf(save(zeroed)));
  assert.ok(data.length > 100);
  assert.deepEqual(data, upTo(data.length));
});

test("what a killed recorder left in SQLite's log is read, by several readers, and its files stay as they are", async () => {
  const [database, log] = sqlite(TOPICS, MESSAGES, { log: true });
  const project = new Project({ 'bag.db3': database, 'bag.db3-wal': log });
  const sums = () => execFileSync('sh', ['-c', 'sha1sum *'], { cwd: project.dir, encoding: 'utf8' });
  const before = sums();
  assert.deepEqual(await Promise.all([1, 2].map(() => dataOf(project.path('bag.db3')))), [ALL, ALL]);
  assert.equal(sums(), before);
});

test('a file that is no good says in which way', async () => {
  const good = await mcap(TOPICS, MESSAGES);
  const flipped = (bytes, at) => Buffer.from(bytes).fill(0xee, at, at + 40);
  const pointer = 'version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n';
  const database = sqlite(TOPICS, MESSAGES);
  const cases = [
    [save(''), /bag\.mcap is empty\./],
    [save(pointer), /bag\.mcap is a Git LFS pointer.*git lfs pull/],
    [save('#ROSBAG V2.0\n'), /is a ROS 1 bag/],
    [save(Buffer.alloc(500)), /begins with zeros/],
    [save('x: 1\n'), /bag\.mcap is no bag: it is neither/],
    [save(compress(Buffer.from('text'))), /bag\.mcap is no bag/],
    [save(flipped(good, 500)), /bag\.mcap is corrupt: Incorrect chunk CRC/],
    [save(flipped(good, good.length - 200)), /bag\.mcap is corrupt/],
    [save(flipped(good, 9)), /bag\.mcap is corrupt/],
    [save(flipped(await mcap(TOPICS, MESSAGES, { useChunks: false }), 500)), /bag\.mcap is corrupt/],
    [save(flipped(database, 2 * 4096), 'bag.db3'), /bag\.db3 is corrupt/],
    [save(Buffer.from(database.toString('latin1').replaceAll('topics', 'tables'), 'latin1')), /not rosbag2's/],
    [join(save(good), '../bga.mcap'), /bga\.mcap does not exist\. Did you mean 'bag\.mcap'\?/],
    [folder({ 'run/metadata.yaml': '' }), /is no bag: it has no metadata\.yaml.* These folders in it are bags: run/],
    [folder({ 'metadata.yaml': metadata('a.mcap', 'b.mcap'), 'a.mcap': good }), /lacks b\.mcap, which its metadata/],
    [folder({ 'metadata.yaml': metadata('a.mcap'), 'a.mcap': pointer }), /a\.mcap is a Git LFS pointer/],
    [folder({ 'metadata.yaml': pointer }), /metadata\.yaml is a Git LFS pointer/],
    [folder({ 'metadata.yaml': 'a: [' }), /metadata\.yaml is corrupt/],
    [folder({ 'metadata.yaml': 'a: 1' }), /metadata\.yaml lists no file/],
  ];
  for (const [path, pattern] of cases) await assert.rejects(entriesOf(path), pattern);
});

test('a selection that finds nothing is refused', async () => {
  const path = save(await mcap(TOPICS, MESSAGES));
  const unknown = /has no topic \/chater\. Did you mean '\/chatter'\?\nIts topics are: \/chatter, \/count\./;
  await assert.rejects(entriesOf(path, { topics: ['/chater'] }), unknown);
  await assert.rejects(entriesOf(path, { start: 4 }), /begins at 1700000000 s and lasts 3 s, so nothing lies between/);
  await assert.rejects(entriesOf(path, { start: 2, end: 1 }), /nothing lies between/);
  await assert.rejects(entriesOf(path, { end: EPOCH + 1 }), /end counts seconds from the bag's first message/);
  await assert.rejects(entriesOf(path, { topics: typedTopic('/count', TEXT.type) }), /as std_msgs\/msg\/Int32, but/);
  assert.throws(() => readBag(path, { topics: [] }), /topics must be a topic, or a list of one or more/);
  assert.throws(() => readBag(path, { topic: '/count' }), /no option 'topic'\. Did you mean 'topics'\?/);
});

test('types come from the bag: nested, in IDL, and of a service or an action', async () => {
  const line = `\n${'='.repeat(80)}\n`;
  const shape = `uint8 ROUND=1 # a constant\nbuiltin_interfaces/Time stamp\nPoint[<=3] points\nstring<=9 name "a=b"\nfloat32[2] size${line}MSG: shapes/Point\nint64 x`;
  const value = { stamp: { sec: 1, nanosec: 2 }, points: [{ x: 3 }], name: 'box', size: [0.1, 2] };
  const idl = `${line.slice(1)}IDL: counts/msg/Count\n#include "x.idl"\nmodule counts { module msg { struct Count { int32 data; }; }; };`;
  const topics = {
    '/shape': { type: 'shapes/msg/Shape', definition: shape },
    '/idl': { ...INT, type: 'counts/msg/Count', schema: idl, encoding: 'ros2idl' },
    '/request': {
      ...INT,
      type: 'counts/srv/Add_Request',
      schema: `${line.slice(1)}SRV: counts/srv/Add\nint32 data\n---\nbool done`,
    },
    '/feedback': { ...INT, type: 'counts/action/Go_Feedback', schema: 'bool a\n---\nbool b\n---\nint32 data' },
    '/empty': { type: 'counts/msg/Nothing', definition: 'uint8 filler', schema: '' },
  };
  const written = { ...value, stamp: { sec: 1, nsec: 2 }, points: [{ x: 3n }] };
  const values = [written, { data: 1 }, { data: 2 }, { data: 3 }, {}];
  const path = save(
    await mcap(
      topics,
      Object.keys(topics).map((name, index) => [name, index, values[index]]),
    ),
  );
  assert.deepEqual(
    (await entriesOf(path)).map(({ message }) => message),
    [value, ...values.slice(1)],
  );
  const [{ message }] = await entriesOf(path, { typedArrays: true });
  assert.deepEqual(message.size, Float32Array.of(0.1, 2));
});

test('a message that cannot be decoded says why, and keeps no other from being read', async () => {
  const topics = {
    '/unknown': { ...INT, type: 'absent_msgs/msg/Count', schema: '', encoding: 'unknown' },
    '/json': { ...INT, format: 'json' },
    '/short': INT,
  };
  const messages = [
    ['/unknown', 0, { data: 1 }],
    ['/json', 1, { data: 1 }],
    ['/short', 2, Uint8Array.of(0, 1, 0, 0)],
  ];
  const [unknown, json, short] = await entriesOf(save(await mcap(topics, messages)));
  assert.throws(
    () => unknown.message,
    /on \/unknown.*does not define its type.*absent_msgs\/msg\/Count is not installed/,
  );
  assert.throws(() => json.message, /\/json is serialized as 'json', not as cdr/);
  assert.throws(() => short.message, /on \/short, at 1700000002 s, that cannot be decoded.*ends too soon/);
});

test('a bag with no definitions takes them from the workspace', needsRos(), async () => {
  assert.deepEqual(await dataOf(save(sqlite(TOPICS, MESSAGES, { definitions: false }))), ALL);
});

test('the bags that launchtest has written stay readable', async () => {
  const entries = await entriesOf(join(ROOT, 'examples/ros/bags/drive.mcap'));
  assert.equal(entries.length, 101);
  assert.deepEqual(entries[100].message.twist.linear, { x: 0.5, y: 0, z: 0 });
});

test("in a run, a path starts at the test file, a warning is the run's, and an error has the test's line", async () => {
  const bytes = await mcap(TOPICS, MESSAGES, { compression: 'zstd' });
  const run = await runFile(
    1,
    testFile(
      '',
      `test('reads', async () => { for await (const { message } of readBag('data/cut.mcap')) return expect(message).toEqual({ data: 0 }); });
      test('refuses', async () => { for await (const entry of readBag('data/cut.mcap', { topics: '/x' })); });
      test('rejects', async () => { Promise.reject(new Error('unheard')); });
      test('goes on', () => {});`,
    ),
    { files: { 'data/cut.mcap': bytes.subarray(0, bytes.length / 2) } },
  );
  assert.deepEqual(run.statuses, { reads: 'passed', refuses: 'error', rejects: 'error', 'goes on': 'passed' });
  assert.match(run.case('refuses').text, /has no topic \/x[^]*a\.test\.ts:3/);
  assert.match(run.stdout, /Warnings\n.*The bag data\/cut\.mcap is cut off/);
});
