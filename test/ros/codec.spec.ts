import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import rosmsg from '@foxglove/rosmsg';
import serialization from '@foxglove/rosmsg2-serialization';
import fc from 'fast-check';
import { Codec } from '../../src/ros/messages/codec.js';
import { parseIdl } from '../support/idl.js';
import { peek } from '../../src/ros/messages/lazy-lists.js';
import { fitPattern, matches } from '../../src/ros/messages/matching.js';
import { Copies } from '../../src/ros/test-node/network/copies.js';
import { expect } from '../../src/ros/comparing/expect.js';

const structs = parseIdl(`
  struct Time { int32 sec; uint32 nanosec; };
  struct Inner { boolean on; double value; };
  struct Mixed { uint8 tag; sequence<double> none; int16 small; string text; sequence<p::msg::Inner> inners; int64 big; float ratios[2]; sequence<uint16> counts; };
  struct Image { builtin_interfaces::msg::Time stamp; sequence<uint8> data; sequence<float> ranges; };
  struct Odd { int8 constructor; wstring wide; sequence<int64> ids; };
  struct Exotic { long double precise; };`);
const codec = new Codec(
  (type) => structs.get(type.split('/').at(-1)),
  () => 5_000_000_007n,
);
const [MIXED, IMAGE, ODD] = ['Mixed', 'Image', 'Odd'].map((name) => `p/msg/${name}`);
const RAMP = Array.from({ length: 1000 }, (_, index) => index % 256);
const image = () => codec.decode(IMAGE, codec.encode(IMAGE, { data: RAMP, ranges: RAMP.map(() => 0.1) }));

test("the bytes are those of Foxglove's writer, and read back as they were written", () => {
  const text = `uint8 tag\nfloat64[] none\nint16 small\nstring text\np/Inner[] inners\nint64 big\nfloat32[2] ratios\nuint16[] counts\n${'='.repeat(80)}\nMSG: p/Inner\nbool on\nfloat64 value`;
  const writer = new serialization.MessageWriter(rosmsg.parse(text, { ros2: true }));
  const messages = fc.record({
    tag: fc.nat(255),
    none: fc.array(fc.double({ noNaN: true }), { maxLength: 2 }),
    small: fc.integer({ min: -32768, max: 32767 }),
    text: fc.string(),
    inners: fc.array(fc.record({ on: fc.boolean(), value: fc.double({ noNaN: true }) })),
    big: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    ratios: fc.tuple(fc.float({ noNaN: true }), fc.float({ noNaN: true })),
    counts: fc.array(fc.nat(65535)),
  });
  fc.assert(
    fc.property(messages, (message) => {
      assert.deepEqual([...codec.encode(MIXED, message)], [...writer.writeMessage(message)]);
      assert.deepEqual(codec.complete(MIXED, message), structuredClone(message));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a long list is made only when it is read, and is then an array like any other', () => {
  const plain = { stamp: { sec: 0, nanosec: 0 }, data: RAMP, ranges: RAMP.map(() => 0.1) };
  const message = image();
  assert.ok(matches(fitPattern(codec, IMAGE, { data: RAMP, ranges: plain.ranges }), message));
  assert.ok(!matches(fitPattern(codec, IMAGE, { data: RAMP.with(999, 0) }), message));
  assert.deepEqual(codec.encode(IMAGE, message), codec.encode(IMAGE, plain));
  assert.ok(peek(message, 'data') instanceof Uint8Array);

  assert.deepEqual(image(), plain);
  expect(image()).toStrictEqual(plain);
  assert.deepEqual([structuredClone(image()), { ...image() }], [plain, plain]);
  assert.deepEqual([JSON.stringify(image()), inspect(image())], [JSON.stringify(plain), inspect(plain)]);
  message.data[0] = 9;
  message.ranges = [1];
  assert.deepEqual(codec.decode(IMAGE, codec.encode(IMAGE, message)), { ...plain, data: RAMP.with(0, 9), ranges: [1] });
  const frozen = Object.freeze(image());
  assert.equal(frozen.data, frozen.data);
});

test('typed arrays lie on the bytes of the message', () => {
  const bytes = codec.encode(IMAGE, { data: [1, 2, 3], ranges: [0.5] });
  const { data, ranges } = codec.decode(IMAGE, bytes, { typedArrays: true });
  assert.deepEqual([data, ranges], [Uint8Array.of(1, 2, 3), Float32Array.of(0.5)]);
  assert.ok(data.buffer === bytes.buffer && ranges.buffer === bytes.buffer);
});

test("any field name, wide strings and 'now' work, and what cannot is refused by name", () => {
  const odd = { constructor: 0, wide: 'ü😀', ids: [1, 2n ** 60n] };
  assert.deepEqual(codec.decode(ODD, codec.encode(ODD, { wide: odd.wide, ids: odd.ids })), odd);
  assert.deepEqual(codec.complete(IMAGE, { stamp: 'now' }).stamp, { sec: 5, nanosec: 7 });
  assert.throws(() => codec.requireUsable('p/msg/Exotic'), /p\/msg\/Exotic has a long double field, precise/);
  assert.throws(() => codec.encode(IMAGE, { data: Int16Array.of(300) }), /from 0 to 255, but was given 300/);
});

test('big-endian bytes are read, and bytes that are cut off or ask for too much are refused', () => {
  const bigEndian = Buffer.from('00000000' + '00000001' + '00000002' + '00000000' + '000000013f000000', 'hex');
  assert.deepEqual(codec.decode(IMAGE, bigEndian), { stamp: { sec: 1, nanosec: 2 }, data: [], ranges: [0.5] });
  const whole = codec.encode(MIXED, { text: 'abc', inners: [{}], counts: [1] });
  for (let length = 0; length < whole.length; length++) {
    assert.throws(() => codec.decode(MIXED, whole.subarray(0, length)), /bytes is no p\/msg\/Mixed: it (ends|is not)/);
  }
  assert.throws(() => codec.decode(IMAGE, Buffer.from(`00010000${'ff'.repeat(12)}`, 'hex')), /ends too soon/);
});

test('each message is passed on once, however its copies interleave, even if others are equal to it', () => {
  const [reliable, bestEffort] = [{ hearsFrom: 0 }, { hearsFrom: 0 }];
  const sent = fc.array(fc.record({ value: fc.nat(1), isReliable: fc.boolean() }));
  fc.assert(
    fc.property(sent, fc.infiniteStream(fc.boolean()), (messages, turns) => {
      const queues = new Map([
        [reliable, messages.filter(({ isReliable }) => isReliable)],
        [bestEffort, [...messages]],
      ]);
      const copies = new Copies();
      const heard = [];
      while ([...queues.values()].some((queue) => queue.length > 0)) {
        const channel = turns.next().value ? reliable : bestEffort;
        const message = queues.get(channel).shift();
        if (message && !copies.isCopy(Buffer.of(message.value), channel)) heard.push(message.value);
      }
      assert.deepEqual(heard.sort(), messages.map(({ value }) => value).sort());
    }),
    { seed: 1 },
  );
});
