import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Codec } from '../../src/ros/messages/codec.js';
import { InstalledTypes } from '../../src/ros/messages/idl.js';
import { double } from '../../src/ros/parameters/parameter-values.js';
import { literal } from '../../src/worker/held/code.js';
import { stepOfExpecting } from '../../src/worker/held/echoes.js';
import { formOf, readField, readMessage, toEntered } from '../../src/worker/held/forms.js';
import { checkRequest } from '../../src/worker/held/requests.js';
import { needsRos } from '../support/requirements.js';

const evaluate = (source) => new Function('double', `return (${source});`)(double);

test('a value comes back from its line of code as it was', () => {
  const texts = ['', `'"\`\${x}\\`, `'"`, 'a\nb\r\u2028\0', '\ud800', 'line\n'.repeat(3000), '</script>'];
  const numbers = [0, -0, 1e21, 5e-324, NaN, -Infinity, 2n ** 64n - 1n, double([1e20])];
  const keys = JSON.parse('{ "a.b": 1, "__proto__": 2, "": 3, "1x": {} }');
  for (const value of [...texts, ...numbers, keys, { texts, numbers: Array(500).fill(1) }]) {
    assert.doesNotMatch(literal(value), /[\n\r]/);
    assert.deepEqual(evaluate(literal(value)), value);
  }
});

test('numbers are read as their type has them, and other text is refused by its place', () => {
  const read = (type, text, list) => readField({ name: 'x', type, list }, text);
  assert.deepEqual(read('float64', '[1, -.5 1e-3,inf, -.inf NaN]', {}), [1, -0.5, 0.001, Infinity, -Infinity, NaN]);
  assert.equal(read('uint64', ' 18446744073709551615 '), 2n ** 64n - 1n);
  assert.throws(() => read('int32', '1.5'), /x takes a whole number, but was given '1.5'/);
  assert.throws(() => read('float32', '1, two', {}), /x\[1\] takes a number, but was given 'two'/);
  assert.throws(() => read('float64', ''), /x takes a number/);
});

test('a field is left out only if it has its default', () => {
  const fields = [
    { name: 'w', type: 'float64', initial: '1' },
    { name: 'text', type: 'string', initial: 'hello' },
    { name: 'list', type: 'int8', list: {}, initial: '1, 2' },
    { name: 'matrix', type: 'int8', list: { length: 2 } },
  ];
  assert.deepEqual(readMessage(fields, { w: '1.0', text: 'hello', list: '1 2', matrix: '' }), {});
  assert.deepEqual(readMessage(fields, { w: '0', text: '', list: '', matrix: '0 0' }), { w: 0, text: '', list: [] });
});

test('the form of every installed message, filled with its defaults, gives an empty line', needsRos(), () => {
  const types = new InstalledTypes(process.env);
  const codec = new Codec((type) => types.struct(type).fields);
  const enter = (fields, message) =>
    Object.fromEntries(
      fields.map(({ name, type, list, fields: inner }) => {
        const value = message[name];
        if (!inner) return [name, toEntered(type, value)];
        return [name, list ? value.map((item) => enter(inner, item)) : enter(inner, value)];
      }),
    );
  const messages = types.list().filter((type) => /^(?:std|geometry|sensor|test)_msgs\/msg\//.test(type));
  assert.ok(messages.length > 50);
  for (const type of messages) {
    const form = formOf(types, type);
    assert.deepEqual(readMessage(form, enter(form, codec.plain(type, {}))), {}, type);
  }
});

test('an expected message has no stamp, and nothing that the page has only in part', () => {
  const fields = {
    header: { stamp: { sec: 1, nanosec: 2 }, frame_id: 'map' },
    ranges: [1, { $: '680 more' }],
    text: 'ab… (9 more characters)',
    odd: { $: 'NaN' },
    pair: [1, 2],
  };
  assert.equal(
    stepOfExpecting('/scan', fields).code,
    "await ros.assertMessagePublished('/scan', { matching: { header: { frame_id: 'map' }, pair: [1, 2] } });",
  );
});

test('a malformed request is refused by name', () => {
  assert.throws(() => checkRequest(null), /the request/);
  assert.throws(() => checkRequest({ kind: 'toString' }), /the kind of request/);
  assert.throws(() => checkRequest({ kind: 'restart' }), /process/);
  assert.throws(() => checkRequest({ kind: 'echo', topic: 7, after: 0 }), /topic/);
});
