import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import fc from 'fast-check';
import { expect } from '../../src/ros/comparing/expect.js';
import { pickerOf } from '../../src/ros/messages/matching.js';
import { briefMessageOf, compareLongLists } from '../../src/testing/expect/long-lists.js';
import { changed, errorOf, failureOf, linesOf, received } from './support.js';

const jest = createRequire(import.meta.url)('expect').expect;
const sevens = Array(300).fill(7);
const ONE_WRONG = ['data: 1 of 300 items differs, at index 250', '  data[250]: expected 7, received 8'];
const wrong = { data: changed(sevens, { 250: 8 }) };

// This runs before launchtest's `expect` is first used, and so sees Jest as it comes.
const SHORT = [
  (expect) => expect({ a: [1, 2], b: 'x' }).toEqual({ a: [1, 3], b: 'x' }),
  (expect) => expect({ a: undefined }).toStrictEqual({}),
  (expect) => expect({ width: 1, data: sevens }).toMatchObject({ width: 2 }),
  (expect) => expect({ a: 1 }).toBe({ a: 1 }),
  (expect) => expect({ width: 1, data: sevens }).toHaveProperty('width', 2),
  (expect) => expect({ data: sevens }).toHaveProperty('width'),
  (expect) => expect([{ a: 1 }]).toContainEqual({ a: 2 }),
  (expect) => expect(sevens).not.toEqual([...sevens]),
  (expect) => expect(5).toMatchObject({}),
];
const JESTS_OWN = SHORT.map((check) => failureOf(() => check(jest)));

test('a failure that shows no long list is worded by Jest', () => {
  assert.deepEqual(
    SHORT.map((check) => failureOf(() => check(expect))),
    JESTS_OWN,
  );
});

test('every matcher that compares contents gives the path, the first index and the count', () => {
  for (const name of ['toEqual', 'toStrictEqual', 'toMatchObject', 'toBe', 'toMatchMessage']) {
    assert.deepEqual(
      linesOf(() => expect(wrong)[name]({ data: sevens })),
      ONE_WRONG,
      name,
    );
  }
  assert.deepEqual(
    linesOf(() => expect(wrong).toHaveProperty('data', sevens)),
    ONE_WRONG,
  );
  assert.deepEqual(
    linesOf(() => expect({ ...wrong, more: 1 }).toEqual(expect.objectContaining({ data: sevens }))),
    ONE_WRONG,
  );
  assert.deepEqual(
    linesOf(() => expect([wrong]).toContainEqual({ data: sevens })),
    ['No item is equal, of 1.', 'Item 0:', ...ONE_WRONG.map((line) => `  ${line}`)],
  );
  for (const check of [assert.deepStrictEqual, process.getBuiltinModule('assert').deepEqual]) {
    assert.deepEqual(
      briefMessageOf(errorOf(() => check(wrong, { data: sevens })))
        .split('\n')
        .slice(2),
      ONE_WRONG,
    );
  }
  assert.match(briefMessageOf(errorOf(() => assert.deepEqual(wrong, { data: sevens }, 'my words'))), /^my words/);
});

test('lengths, nested lists, kinds of list and the fields beside them are explained', () => {
  const poses = Array.from({ length: 60 }, (_, x) => ({ position: { x } }));
  const circle = (data) => {
    const value = { data };
    return Object.assign(value, { self: value });
  };
  const cases = [
    [sevens.slice(1), sevens, ['expected 300 items, received 299; they are the same before index 299']],
    [
      changed(sevens, { 3: 8, 9: 1, 300: 7 }),
      sevens,
      [
        'expected 300 items, received 301; 2 of the first 300 differ, the first at index 3; the largest difference is 6, at index 9',
        '  [3]: expected 7, received 8',
      ],
    ],
    [
      { poses: changed(poses, { 17: { position: { x: 0.5 } } }) },
      { poses },
      ['poses: 1 of 60 items differs, at index 17', '  poses[17].position.x: expected 17, received 0.5'],
    ],
    [
      { data: Uint8Array.from(sevens) },
      { data: sevens },
      ['data: the contents are the same, but expected the type Array, received Uint8Array'],
    ],
    [
      { id: 'a', data: sevens, more: 1 },
      { id: expect.any(Number), data: sevens },
      ["id: expected Any<Number>, received 'a'", 'more: expected no such field, received 1'],
    ],
    [
      new Map([['data', wrong.data]]),
      new Map([['data', sevens]]),
      ONE_WRONG.map((line) => line.replace('data', "get('data')")),
    ],
    [circle(wrong.data), circle(sevens), ONE_WRONG],
  ];
  for (const [got, wanted, lines] of cases) {
    assert.deepEqual(
      linesOf(() => expect(got).toEqual(wanted)),
      lines,
    );
  }
});

test("the shortcut for long lists gives Jest's verdict, or none", () => {
  let equals, utils;
  jest.extend({
    lendContext() {
      ({ equals, utils } = this);
      return { pass: true };
    },
  });
  jest(0).lendContext();
  const item = fc.constantFrom(7, 8, 0, -0, NaN, 7n, '7', undefined, null, { a: 1 }, expect.anything());
  const list = fc
    .tuple(
      fc.constantFrom(Array, Array, Uint8Array, Float32Array),
      fc.constantFrom(60, 60, 61),
      fc.option(fc.tuple(fc.constantFrom(0, 59, 60, 'extra'), item), { freq: 2 }),
    )
    .map(([Kind, length, change]) => {
      const items = new Kind(length).fill(7);
      if (change && (Kind === Array || typeof change[1] === 'number')) items[change[0]] = change[1];
      return items;
    });
  const verdicts = new Set();
  fc.assert(
    fc.property(list, list, (a, b) => {
      const verdict = compareLongLists(a, b);
      verdicts.add(verdict);
      if (verdict === undefined) return;
      assert.equal(equals(a, b, [utils.iterableEquality]), verdict);
      assert.equal(equals(a, b, [utils.iterableEquality], true), verdict);
      assert.equal(equals(a, b, [utils.iterableEquality, utils.subsetEquality]), verdict);
    }),
    { seed: 1, numRuns: 1500 },
  );
  assert.equal(verdicts.size, 3);
});

test('a whole camera image is compared and explained at once', () => {
  const bytes = new Uint8Array(1280 * 720 * 3).fill(7);
  const before = process.cpuUsage();
  for (const name of ['toEqual', 'toStrictEqual', 'toMatchObject']) {
    expect(received(bytes))[name](received(bytes.slice()));
    assert.deepEqual(
      linesOf(() => expect(received(changed(bytes, { 2e6: 8 })))[name](received(bytes))),
      ['data: 1 of 2764800 items differs, at index 2000000', '  data[2000000]: expected 7, received 8'],
    );
  }
  assert.ok(process.cpuUsage(before).user < 10e6);
});

test('matching says where a message differs, if it is too long to show', () => {
  const show = (pattern, message) =>
    pickerOf(() => pattern)
      .show(message)
      .split('\n    ');
  assert.deepEqual(show({ data: sevens }, received(Uint8Array.from(wrong.data))).slice(1), ONE_WRONG);
  assert.deepEqual(show({ data: [1, 2] }, { data: [1, 3] }), ['{ data: [ 1, 3 ] }']);
  const text = 'x'.repeat(300);
  assert.equal(
    show({ data: `${text}a` }, { data: `${text}b` })[1],
    "data: from character 300 on, expected 'a', received 'b'",
  );
});

test("a user's equality tester still decides", () => {
  expect.addEqualityTesters([
    (a, b) => (typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) < 2 : undefined),
  ]);
  expect(wrong).toEqual({ data: sevens });
  assert.match(
    failureOf(() => expect(changed(wrong.data, { 260: 9 })).toEqual(sevens)),
    /1 of 300 items differs, at index 260/,
  );
});
