import assert from 'node:assert/strict';
import { test } from 'node:test';
import { expect } from '../../src/ros/comparing/expect.js';
import { peek } from '../../src/ros/messages/lazy-lists.js';
import { matches } from '../../src/ros/messages/matching.js';
import { changed, errorOf, failureOf, linesOf, received } from './support.js';

const pose = { header: { frame_id: 'map' }, position: { x: 1.1, y: 2 }, ranges: [0.1, NaN, Infinity] };

test('numbers match within the tolerance, and no further', () => {
  const cases = [
    [1.1, 1, 0.1, true],
    [1.1, 1, 0.0999, false],
    [0.1 + 0.2, 0.3, 0, false],
    [0, -0, 0, true],
    [NaN, NaN, 0, true],
    [NaN, 1, 1e308, false],
    [Infinity, Infinity, 1, true],
    [Infinity, -Infinity, 1e308, false],
    [2n ** 63n, 2n ** 63n - 1n, 0, false],
    [2n ** 63n, 2n ** 63n - 1n, 1, true],
    [2 ** 53 - 1, 2 ** 53 - 3, 1, false],
    [5, 5n, 0, true],
    [0.1, Math.fround(0.1), 0, true],
    [Math.fround(0.1), 0.1, 0, false],
    [1700000100, 1700000128, 0, false],
    [1, '\x01', 0, true],
    [1, '1', 0, false],
    [1, true, 1, false],
  ];
  for (const [got, wanted, tolerance, holds] of cases) {
    const assertion = expect({ value: got });
    (holds ? assertion : assertion.not).toMatchMessage({ value: wanted }, { tolerance });
  }
});

test('a part of a message is matched, and a failure lists each field that differs', async () => {
  expect(pose).toMatchMessage({
    header: { frame_id: /^m/ },
    position: { y: (y) => y > 1 },
    ranges: [expect.any(Number), NaN, Infinity],
  });
  assert.deepEqual(
    linesOf(() => expect(pose).toMatchMessage({ position: { x: 1, y: 2.01 }, ranges: [0.1] }, { tolerance: 0.05 })),
    [
      'position.x: expected 1, received 1.1',
      'ranges: expected 1 item, received 3; they are the same before index 1',
      'The tolerance is 0.05.',
    ],
  );
  assert.match(
    failureOf(() => expect(pose).not.toMatchMessage({ position: { y: 2 } })),
    /Expected: not \{ position/,
  );
  await expect(Promise.resolve(pose)).resolves.toMatchMessage({ position: { y: 2 } });
  const values = [undefined, { position: { y: 0 } }, pose];
  await expect.poll(() => values.shift()).toMatchMessage({ position: { y: 2 } });
  const near = (x) => ({ position: expect.toMatchMessage({ x }, { tolerance: 0.2 }) });
  assert.deepEqual([matches(near(1), pose), matches(near(2), pose)], [true, false]);
});

test('plain and typed arrays compare alike, and a long list stays unmade', () => {
  const floats = Array.from({ length: 300 }, (_, index) => index / 10);
  const forms = (items) => [{ data: items }, { data: Float32Array.from(items) }, received(Float32Array.from(items))];
  for (const got of forms(floats)) {
    for (const wanted of forms(floats)) expect(got).toMatchMessage(wanted);
    for (const wanted of forms(changed(floats, { 3: 0.4 }))) {
      assert.equal(linesOf(() => expect(got).toMatchMessage(wanted))[1], '  data[3]: expected 0.4, received 0.3');
    }
  }
  const message = received(Float32Array.from(floats));
  errorOf(() => expect(message).toMatchMessage({ data: changed(floats, { 3: 1 }) }));
  assert.ok(peek(message, 'data') instanceof Float32Array);
});

test('what could not fail is refused, with .not too', () => {
  const cases = [
    [pose, [{}], /any message would match \{\}/],
    [pose, [{ header: {} }], /any message would match/],
    [pose, [], /any message would match undefined/],
    [pose, [{ position: { x: undefined } }], /position\.x is undefined/],
    [pose, [{ header: { frameid: 'map' } }], /header has no field 'frameid'\. Did you mean 'frame_id'/],
    [[pose], [[{ positon: { x: 1 } }]], /\[0\] has no field 'positon'/],
    [pose, [{ position: (position) => position.xx !== 0 }], /reads the field 'xx'/],
    [pose, [pose, { tolerance: -1 }], /tolerance must be a number, 0 or more/],
    [pose, [pose, { tolerence: 1 }], /Did you mean 'tolerance'/],
    [undefined, [pose], /needs a message, but received undefined/],
    [5, [pose], /needs a message, but received 5/],
    [Promise.resolve(pose), [pose], /was given a promise/],
  ];
  for (const [got, args, pattern] of cases) {
    assert.throws(() => expect(got).toMatchMessage(...args), pattern);
    assert.throws(() => expect(got).not.toMatchMessage(...args), pattern);
  }
});
