import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { Codec } from '../../src/ros/messages/codec.js';
import { Decoder } from '../../src/ros/messages/decoder.js';
import { InstalledTypes } from '../../src/ros/messages/idl.js';
import { Bindings } from '../../src/ros/test-node/driver/bindings.js';
import { findRclnodejs } from '../../src/ros/test-node/driver/installation.js';
import { loadLibrary } from '../../src/ros/test-node/driver/library.js';
import { ROOT, runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { fixtureNode } from './support.js';

/** For a longer search: LAUNCHTEST_SAMPLES='seed count'. */
const [SEED, SAMPLES] = (process.env.LAUNCHTEST_SAMPLES ?? '1 3').split(' ');
const installed = new InstalledTypes(process.env);
const fields = (type) => installed.struct(type).fields;
const codec = new Codec(fields);
const exact = new Decoder(fields, 'exact');

function rclpy(words, input) {
  const output = execFileSync('python3', [join(ROOT, 'fixtures/ros/random_messages.py'), ...words], {
    input: JSON.stringify(input),
    maxBuffer: Infinity,
  });
  return JSON.parse(output, (_name, value) => (value?.$bigint ? BigInt(value.$bigint) : value));
}

const hasWideString = (owner) =>
  fields(owner).some(({ type }) => type === 'wstring' || (type.includes('/') && hasWideString(type)));

describe('every installed type, with random values', needsRos(), () => {
  let types, samples;
  before(() => {
    types = rclpy(['make', SEED, SAMPLES]);
    samples = types.flatMap(({ type, samples }) =>
      samples.map(({ message, hex }) => ({ type, message, bytes: Buffer.from(hex, 'hex') })),
    );
  });

  test('is listed, and has the defaults and constants that it has in rclpy', (t) => {
    const hasEvents = installed.list().includes('service_msgs/msg/ServiceEventInfo');
    const parts = installed.list().flatMap((whole) => [...installed.parts(whole).keys()]);
    assert.deepEqual(
      parts.filter((part) => hasEvents || !part.endsWith('_Event')).sort(),
      types.map(({ type }) => type).sort(),
    );
    assert.ok(types.length > 50);
    let count = 0;
    for (const { type, defaults, constants } of types) {
      const asSent = (message) => codec.complete(type, message);
      assert.deepEqual({ type, ...asSent({}) }, { type, ...asSent(defaults) });
      const own = installed.struct(type).constants;
      assert.deepEqual(
        own.map(({ name }) => name),
        Object.keys(constants),
        type,
      );
      for (const { name, value } of own) {
        const { $number } = constants[name];
        const expected = typeof value === 'bigint' ? BigInt($number) : $number && Number($number);
        assert.equal(value, expected ?? constants[name], `${name} of ${type}`);
        count++;
      }
    }
    t.diagnostic(`${installed.list().length} files, ${types.length} types, ${count} constants`);
  });

  test("is read from rclpy's bytes", () => {
    for (const { type, message, bytes } of samples) {
      assert.deepEqual([type, exact.decode(type, bytes)], [type, message]);
      for (const typedArrays of [false, true]) {
        assert.deepEqual([type, codec.complete(type, codec.decode(type, bytes, { typedArrays }))], [type, message]);
      }
    }
  });

  test("is written as rclpy's bytes, but for their padding, and rclpy reads it", (t) => {
    const written = samples.map(({ type, message }) => codec.encode(type, message));
    for (const [index, { type, bytes }] of samples.entries()) {
      // Our padding is zero, and rclpy's is whatever was in its memory.
      const differs = written[index].findIndex((byte, at) => byte !== 0 && byte !== bytes[at]);
      assert.equal(differs, -1, type);
      assert.ok(bytes.length >= written[index].length, type);
    }
    const read = rclpy(
      ['read'],
      samples.map(({ type }, index) => [type, written[index].toString('hex')]),
    );
    for (const [index, { type, message }] of samples.entries()) assert.deepEqual([type, read[index]], [type, message]);
    t.diagnostic(`${samples.length} messages`);
  });

  test('goes both ways through the bindings that services and actions use, or is refused by name', (t) => {
    const { root } = findRclnodejs([ROOT]);
    const library = loadLibrary(root);
    const bindings = new Bindings(library, root, fields);
    const refused = new Set();
    for (const { type, message, bytes } of samples) {
      if (hasWideString(type)) {
        assert.throws(() => bindings.message(type), /has a wstring field, \w+, which rclnodejs cannot/);
        refused.add(type);
        continue;
      }
      // Only topics carry these, and rclnodejs has no class for some.
      if (type.endsWith('_Event')) continue;
      const Binding = bindings.message(type);
      // A goal, its feedback and its result are copied into the message that carries them.
      const copy = new Binding();
      copy.copy(new Binding(message));
      for (const sent of [new Binding(message), copy]) {
        assert.deepEqual([type, exact.decode(type, library.serializeMessage(sent, Binding))], [type, message]);
      }
      const received = new Binding();
      received.deserialize(library.deserializeMessage(bytes, Binding).refObject);
      assert.deepEqual([type, codec.complete(type, received.toPlainObject(true))], [type, message]);
    }
    t.diagnostic(`refused: ${[...refused].join(', ')}`);
  });
});

test('wide strings, chars, empty messages and empty lists cross the middleware both ways', needsRos(), async () => {
  const cases = [
    ['example_interfaces/msg/WString', [{ data: 'üハ😀' }, { data: '' }], "data='üハ😀'"],
    ['std_msgs/msg/Char', [{ data: 200 }], 'data=200'],
    ['std_msgs/msg/Empty', [{}], 'Empty()'],
    [
      'std_msgs/msg/Float64MultiArray',
      [[], [0.5]].map((data) => ({ layout: { dim: [], data_offset: 7 }, data })),
      '[0.5]',
    ],
  ];
  const nodes = cases.map(([type], index) =>
    fixtureNode('echo_node', `namespace: 'n${index}', arguments: ['${type}']`),
  );
  const tests = `test('echoes', { timeout: 120 }, async ({ ros, procOutput }) => {
    for (const [index, [type, messages, printed]] of ${JSON.stringify(cases)}.entries()) {
      await ros.watch('/n' + index + '/out', { timeout: 60 });
      for (const message of messages) {
        await ros.publish('/n' + index + '/in', message);
        expect(await ros.assertMessagePublished('/n' + index + '/out')).toEqual(message);
      }
      await procOutput.assertWaitFor(printed);
    }
  });`;
  await runFile(0, testFile(nodes.join(', '), tests));
});
