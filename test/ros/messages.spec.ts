import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Codec } from '../../src/ros/messages/codec.js';
import { parseIdl } from '../support/idl.js';
import { fitPattern, matches } from '../../src/ros/messages/matching.js';
import { shortFloat32 } from '../../src/ros/messages/primitives.js';
import { readParameterFile } from '../../src/ros/parameters/parameter-file-reader.js';
import { expect } from '../../src/ros/comparing/expect.js';
import { Project } from '../support/project.js';

const structs = parseIdl(String.raw`
// struct Comment { int8 no; };
module p { module msg {
  typedef double double__2[2];
  module All_Constants { const string BRACE = "};"; };
  struct Inner { uint8 structure_needs_at_least_one_member; };
  @verbatim (language="comment", text="struct Fake { (" "\n" "// ;")
  struct All {
    @default (value="say \"a; b\"") string<12> text;
    @default (value=TRUE) boolean flag;
    @default (value="(1, -2)") sequence<int64, 3> ids;
    double__2 pair;
    float ratio;
    octet small;
    sequence<p::msg::Inner> inners;
  };
}; };`);
const codec = new Codec((type) => structs.get(type.split('/').at(-1)));
const ALL = 'p/msg/All';

test('a partial message gets the defaults of its definition', () => {
  assert.deepEqual([...structs.keys()], ['Inner', 'All']);
  assert.deepEqual(codec.complete(ALL, { inners: [{}] }), {
    text: 'say "a; b"',
    flag: true,
    ids: [1n, -2n],
    pair: [0, 0],
    ratio: 0,
    small: 0,
    inners: [{}],
  });
});

test('a value that its field cannot hold is refused with its path', () => {
  for (const [given, pattern] of [
    [{ small: 256 }, /small of p\/msg\/All takes a whole number from 0 to 255, but was given 256/],
    [{ small: 1.5 }, /whole number/],
    [{ ids: [2 ** 60] }, /a bigint beyond 2\^53/],
    [{ ids: [1, 2, 3, 4] }, /at most 3 items/],
    [{ pair: [1] }, /exactly 2 items/],
    [{ text: 'ü'.repeat(7) }, /at most 12 bytes/],
    [{ flag: null }, /true or false/],
    [{ ids: '12' }, /takes a list/],
    [{ inners: [{}, { x: 1 }] }, /p\/msg\/Inner has no field 'x' \(in inners\[1\]\)/],
    ['text', /must be an object/],
  ]) {
    assert.throws(() => codec.complete(ALL, given), pattern);
  }
});

test('received messages are plain, and match as they were written', () => {
  const message = codec.plain(ALL, {
    ...codec.complete(ALL, { ids: [5, 2n ** 60n] }),
    pair: Float64Array.of(1, NaN),
    ratio: Math.fround(0.1),
  });
  assert.deepEqual([message.ids, message.pair, message.ratio], [[5, 2n ** 60n], [1, NaN], 0.1]);
  const fits = (pattern) => matches(fitPattern(codec, ALL, pattern), message);
  for (const pattern of [
    {},
    { ratio: Math.fround(0.1) },
    { ids: [5n, 2n ** 60n] },
    { pair: [1, NaN] },
    { text: /a; b/g },
    { ratio: expect.closeTo(0.101) },
    { ids: (ids) => ids.length },
  ]) {
    assert.ok(fits(pattern));
  }
  for (const pattern of [{ flag: false }, { ids: [5] }, { ratio: 0.11 }]) assert.ok(!fits(pattern));
});

test('shortening a float32 never changes it', () => {
  fc.assert(
    fc.property(fc.float(), (value) => Object.is(Math.fround(shortFloat32(value)), value)),
    { numRuns: 5000 },
  );
});

test("a component gets its own sections of a parameter file, with rcl's types", () => {
  const project = new Project({
    'p.yaml':
      'ns:\n  one:\n    ros__parameters: &own {a: 2, group: {tiny: 5e-06, text: "5"}}\n/**:\n  ros__parameters: {a: 1, list: [1.0, 2.5]}\n/*/two:\n  ros__parameters: *own\n',
    'bad.yaml': '/**:\n  ros__parameters:\n    mixed: [1, a]\n',
  });
  const read = (node) => Object.fromEntries(readParameterFile(project.path('p.yaml'), node));
  const own = { a: 2n, list: [1, 2.5], 'group.tiny': 5e-6, 'group.text': '5' };
  assert.deepEqual(
    [read('/ns/one'), read('/x/two'), read('/two'), read(undefined)],
    [own, own, { a: 1n, list: [1, 2.5] }, { a: 1n, list: [1, 2.5] }],
  );
  assert.throws(
    () => readParameterFile(project.path('bad.yaml'), '/n'),
    /bad.yaml:3: The items of 'mixed' must be of one type/,
  );
});
