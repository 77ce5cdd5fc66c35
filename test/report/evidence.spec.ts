// How messages are cut, counted and thinned on their way to the page.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { joinBursts, thin } from '../../src/protocol/thinning.js';
import { embeddedBytes } from '../../src/report/html/embed.js';
import { EvidenceStore } from '../../src/report/html/evidence-store.js';
import { abridge } from '../../src/ros/evidence/abridge.js';
import { thumbnail } from '../../src/ros/evidence/thumbnail.js';
import { TopicSampler } from '../../src/ros/evidence/topic-sampler.js';
import { TrafficLog } from '../../src/ros/evidence/traffic-log.js';
import { Codec } from '../../src/ros/messages/codec.js';
import { Decoder } from '../../src/ros/messages/decoder.js';
import { SENDER } from '../../src/ros/messages/sightings.js';
import { until } from '../support/project.js';

const SEEDED = { seed: 15, numRuns: 100 };
const range = (length, make) => Array.from({ length }, (_, index) => make(index));

describe('thinning', () => {
  test('keeps as many as it may, in order, with both ends and a spike among noise', () => {
    const noise = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 20, maxLength: 300, size: 'max' });
    const check = (values, place, most) => {
      const spike = place % values.length;
      const samples = values.map((value, time) => ({ time, fields: { ramp: time, x: time === spike ? 5000 : value } }));
      const times = thin(samples, most).map(({ time }) => time);
      assert.equal(times.length, most);
      assert.ok(times.every((time, index) => index === 0 || time > times[index - 1]));
      for (const time of [0, spike, values.length - 1]) assert.ok(times.includes(time), `${time} in ${times}`);
    };
    fc.assert(fc.property(noise, fc.nat(), fc.integer({ min: 3, max: 20 }), check), SEEDED);
  });

  test('keeps a change of state', () => {
    const samples = range(1000, (time) => ({ time, fields: { state: time < 437 ? 'idle' : 'driving' } }));
    assert.ok(thin(samples, 10).includes(samples[437]));
  });

  test('of bursts keeps the count and the longest silence', () => {
    const check = (pauses, most) => {
      let time = 0;
      const bursts = pauses.map((pause) => [(time += pause), time, 1]);
      const joined = joinBursts(bursts, most);
      const longest = (all) => Math.max(...all.slice(1).map(([from], index) => from - all[index][1]));
      assert.equal(joined.length, Math.min(most, bursts.length));
      assert.equal(
        joined.reduce((sum, [, , count]) => sum + count, 0),
        bursts.length,
      );
      assert.equal(longest(joined), longest(bursts));
    };
    fc.assert(fc.property(fc.array(fc.nat(1000), { minLength: 2 }), fc.integer({ min: 2, max: 8 }), check), SEEDED);
  });
});

describe("a topic's sampler", () => {
  const definitions = () => [{ name: 'data', type: 'int16' }];
  const bytesOf = (data) => new Codec(definitions).encode('a/msg/B', { data });
  const newSampler = () => new TopicSampler('/a', 'a/msg/B', new Decoder(definitions, 'typed'));

  test('counts a flood, and keeps a bounded part of it with the latest', () => {
    const [sampler, witness] = [newSampler(), { hearsFrom: 0 }];
    for (let data = 1; data <= 30_000; data++) sampler.add({ bytes: bytesOf(data), direction: 'received', witness });
    const { received, samples, bursts } = sampler.take();
    assert.deepEqual([received, samples.length, bursts.length], [30_000, 200, 200]);
    assert.ok(samples.every(({ number, fields }) => fields.data === number));
    assert.deepEqual([samples[0].number, samples.at(-1).number], [1, 30_000]);
  });

  test('shows once what two witnesses heard or the test heard itself send, and equal messages each time', () => {
    const sampler = newSampler();
    const witnesses = [{ hearsFrom: 0 }, { hearsFrom: 0 }];
    const hear = (bytes) => witnesses.forEach((witness) => sampler.add({ bytes, direction: 'received', witness }));
    const padded = Buffer.concat([bytesOf(7), Buffer.alloc(2)]).fill(2, 3, 4);
    for (let round = 0; round < 2; round++) {
      sampler.add({ bytes: bytesOf(7), direction: 'sent', witness: SENDER });
      hear(padded);
      hear(bytesOf(8));
    }
    assert.deepEqual(
      sampler.take().samples.map(({ fields, sent }) => `${sent ? 'sent' : 'got'} ${fields.data}`),
      ['sent 7', 'got 8', 'sent 7', 'got 8'],
    );
  });

  test('is asked for fewer samples when many busy topics would otherwise be reported late', async (t) => {
    const reports = [];
    const report = (traffic) => {
      const before = process.cpuUsage();
      while (process.cpuUsage(before).user < 100 * traffic.samples.length);
      reports.push(traffic);
    };
    const types = { struct: () => ({ fields: definitions() }) };
    const log = new TrafficLog({ host: { report }, resource: () => types });
    t.after(() => log.close());
    const sighting = { type: 'a/msg/B', bytes: bytesOf(1), direction: 'sent', witness: SENDER };
    for (let count = 0; count < 20 * 200; count++) log.add({ ...sighting, topic: `/topic_${count % 20}` });
    await until(() => reports.length === 20);
    assert.ok(reports.every(({ sent }) => sent === 200));
    assert.deepEqual([reports[0].samples.length, reports.at(-1).samples.length], [200, 4]);
  });

  test('makes pictures less often while the test is busy', (t) => {
    const uptime = t.mock.method(process, 'uptime', () => 0);
    const samplers = [new TopicSampler('/image', 'sensor_msgs/msg/Image'), newSampler()];
    uptime.mock.mockImplementation(() => 1);
    const ripeness = (isBusy) => samplers.map((sampler) => sampler.isRipe(isBusy));
    assert.deepEqual([...ripeness(false), ...ripeness(true)], [true, true, false, true]);
  });

  test('says why it cannot read a message', () => {
    const sampler = newSampler();
    sampler.add({ bytes: Buffer.from([0, 1, 0, 0]), direction: 'sent', witness: SENDER });
    assert.match(sampler.take().samples[0].fields.$, /4 bytes is no a\/msg\/B: it ends too soon/);
  });
});

test('a message is cut to a few kilobytes, and says what is missing', () => {
  assert.deepEqual(abridge({ a: NaN, b: -Infinity, c: 2n ** 63n, d: Float32Array.of(0.1), e: [], f: false }), {
    a: { $: 'NaN' },
    b: { $: '-Infinity' },
    c: { $: '9223372036854775808' },
    d: [0.1],
    e: [],
    f: false,
  });
  const ranges = Float32Array.from({ length: 720 }, (_, index) => (index === 500 ? Infinity : 0.3 + index));
  assert.deepEqual(abridge({ ranges }).ranges.at(-1), { $: '684 more; all finite items are from 0.3 to 719.3' });
  const marker = { text: 'x'.repeat(1e5), points: range(1000, (x) => ({ x, y: x })) };
  const huge = abridge({ markers: range(1000, () => marker), last: 1 });
  assert.ok(embeddedBytes(huge) < 8000 && huge.last === 1);
  assert.match(huge.markers[0].text, /^x{1000}… \(99000 more characters\)$/);
});

describe('a thumbnail', () => {
  const read = (url) => PNG.sync.read(Buffer.from(url.split(',')[1], 'base64'));
  /** An image whose halves each repeat some bytes, with padding after each row. */
  function halves(encoding, left, right) {
    const row = [...range(240, () => left), ...range(240, () => right), 9, 9, 9, 9].flat();
    const data = Uint8Array.from(range(20, () => row).flat());
    return { encoding, width: 480, height: 20, step: row.length, is_bigendian: 0, data };
  }

  for (const [encoding, left, right, expected] of [
    ['bgr8', [255, 0, 0], [0, 0, 255], '0,0,255 255,0,0'],
    ['16UC1', [0, 1], [0, 2], '0,0,0 255,255,255'],
    ['32FC1', [0, 0, 192, 127], [0, 0, 128, 63], '255,0,255 0,0,0'],
    ['yuv422', [128, 10], [128, 200], '10,10,10 200,200,200'],
    ['bayer_rggb8', [10], [200], '10,10,10 200,200,200'],
  ]) {
    test(`shows ${encoding}`, () => {
      const { width, height, data } = read(thumbnail(halves(encoding, left, right)));
      const colours = [data.subarray(0, 3), data.subarray(-4, -1)].map((pixel) => pixel.join());
      assert.deepEqual([width, height, colours.join(' ')], [240, 10, expected]);
    });
  }

  test('is a compressed image itself, and is left out for what is malformed, unknown or too large', () => {
    const jpeg = (length) => ({ format: 'jpeg', data: new Uint8Array(length).fill(0xff).fill(0xd8, 1, 2) });
    assert.equal(thumbnail(jpeg(3)), 'data:image/jpeg;base64,/9j/');
    const mono = halves('mono8', [0], [0]);
    const svg = { format: 'png', data: Buffer.from('<svg onload="alert(1)"/>') };
    const odd = [{ height: 4e9 }, { width: 0 }, { step: 1 }, { encoding: 'nv24' }].map((fault) => ({
      ...mono,
      ...fault,
    }));
    for (const message of [jpeg(1e6), svg, ...odd]) assert.equal(thumbnail(message), undefined);
  });
});

describe("the run's evidence", () => {
  const BUDGET = 100_000;
  function feed(store, launch, topic, from, to) {
    for (let time = from; time < to; time++) {
      const samples = [{ time, number: time + 1, bytes: 8, fields: { x: time === 100 ? 99 : time % 7, text: '<é>' } }];
      const bursts = [[time, time, 1]];
      store.take(launch, { type: 'traffic', topic, messageType: 'a/msg/B', received: 1, sent: 0, bursts, samples });
    }
  }

  test('stays within its budget, and keeps counts, a spike and what led up to a failure', () => {
    const store = new EvidenceStore(BUDGET);
    const [passed, failed] = [{ times: { start: 0 } }, { times: { start: 0 } }];
    feed(store, passed, '/a', 0, 2000);
    passed.times.end = 2000;
    feed(store, failed, '/a', 0, 3001);
    store.noteFailure(failed, 3000);
    feed(store, failed, '/a', 3001, 10_000);
    const [ofPassed, ofFailed] = [passed, failed].map((launch) => store.describe(launch).topics[0]);
    assert.ok(embeddedBytes([ofPassed, ofFailed]) <= BUDGET);
    assert.ok(ofFailed.samples.length > 4 * ofPassed.samples.length && ofPassed.samples.length > 10);
    assert.deepEqual([ofPassed.received, ofFailed.received], [2000, 10_000]);
    const times = ofFailed.samples.map(({ time }) => time);
    for (const time of [0, 100, ...range(20, (back) => 3000 - back), 9999]) assert.ok(times.includes(time), `${time}`);
  });

  test('counts the topics for which there is no room', () => {
    const [store, launch] = [new EvidenceStore(BUDGET / 10), { times: { start: 0 } }];
    for (let index = 0; index < 300; index++) feed(store, launch, `/topic_${index}`, 0, 3);
    const { topics, droppedTopics } = store.describe(launch);
    assert.ok(droppedTopics > 0 && topics.reduce((sum, topic) => sum + embeddedBytes(topic), 0) <= BUDGET / 10);
    assert.equal(topics.length + droppedTopics, 300);
  });
});
