import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { test } from 'node:test';
import { assertFailures } from '../ros/support.js';
import { Project, testFile } from '../support/project.js';
import { dataOf, INT, mcap, sqlite, TEXT } from './support.js';

const RANGE = { type: 'demo/msg/Range', definition: 'uint32 stamp\nfloat64 data' };
const TOPICS = { '/range': RANGE, '/state': TEXT };
const ranges = (values, stamp = 0) => values.map((data, index) => ['/range', index, { stamp: stamp + index, data }]);
const state = (seconds) => ['/state', seconds, { data: 'on' }];

test('toMatchBag compares each topic in order, and says where two bags differ', async () => {
  const check = (name, path, options = '{}') =>
    `test('${name}', async () => { await expect('${path}').toMatchBag('expected.mcap', ${options}); });\n`;
  const project = new Project({
    'expected.mcap': await mcap(TOPICS, [state(0), ...ranges([1, 2, 3])]),
    'later.db3': sqlite(TOPICS, [...ranges([1, 2, 3]), state(9)]),
    'near.mcap': await mcap(TOPICS, [state(0), ...ranges([1, 2.05, 3], 7)]),
    'short.mcap': await mcap(TOPICS, [state(0), ...ranges([1, 2])]),
    'more.mcap': await mcap({ ...TOPICS, '/extra': INT }, [state(0), ...ranges([1, 2, 3])]),
    'less.mcap': await mcap({ '/range': RANGE }, ranges([1, 2, 3])),
    'other.mcap': await mcap({ '/range': INT, '/state': TEXT }, [state(0), ...ranges([1, 2, 3])]),
    'silent.mcap': await mcap(TOPICS, []),
    'a.test.ts': testFile(
      '',
      check('other times', 'later.db3') +
        check('near', 'near.mcap', "{ tolerance: 0.1, ignore: 'stamp' }") +
        check('too far', 'near.mcap', "{ tolerance: 0.01, ignore: 'stamp' }") +
        check('short', 'short.mcap') +
        check('more', 'more.mcap') +
        check('chosen', 'more.mcap', "{ topics: '/range' }") +
        check('less', 'less.mcap') +
        check('other type', 'other.mcap') +
        check('silent', 'silent.mcap') +
        check('misspelt', 'near.mcap', "{ ignore: 'stmp' }") +
        check('all ignored', 'near.mcap', "{ ignore: ['stamp', 'data'] }") +
        check('itself', 'expected.mcap') +
        `test('not', () => expect('short.mcap').not.toMatchBag('expected.mcap'));
        test('not, but the same', () => expect('later.db3').not.toMatchBag('expected.mcap'));
        test('not, but missing', () => expect('later.db3').not.toMatchBag('absent.mcap'));
        test('no bag', () => expect(3).toMatchBag('expected.mcap'));
        test('forgotten', () => { expect('short.mcap').toMatchBag('expected.mcap'); });`,
    ),
  });
  assertFailures(await project.run(1), {
    'too far': /near\.mcap differs from expected\.mcap:\n +\/range, message 2:\n +data: .*2\.05[^]*tolerance is 0\.01/,
    short: /\/range: expected 3 messages, received 2\.\n +The first that is missing: { stamp: 2, data: 3 }/,
    more: /\/extra is not in the expected bag/,
    less: /\/state was expected, but was not recorded/,
    'other type': /\/range: expected demo\/msg\/Range, received std_msgs\/msg\/Int32/,
    silent: /nothing to compare: silent\.mcap has no message/,
    misspelt: /cannot ignore 'stmp'.*Did you mean 'stamp'/,
    'all ignored': /nothing to compare: every field is ignored/,
    itself: /would compare expected\.mcap with itself/,
    'not, but the same': /later\.db3 matches expected\.mcap/,
    'not, but missing': /absent\.mcap does not exist/,
    'no bag': /needs a recording, or a bag's path, but received 3/,
    forgotten: /Put `await` before it/,
  });
});

test('--update-snapshots writes an expected bag that is missing or differs, and no other', async () => {
  const project = new Project({
    'got.db3': sqlite(TOPICS, [state(0), ...ranges([1, 2])]),
    'a.test.ts': testFile(
      '',
      "test('a', () => expect('got.db3').toMatchBag('snapshots/a.mcap', { topics: '/range', tolerance: 0.1 }));",
    ),
  });
  const snapshot = project.path('snapshots/a.mcap');
  assert.match(
    (await project.run(1)).case('a').text,
    /a\.mcap does not exist\. To write it, run with --update-snapshots/,
  );
  assert.match((await project.run(0, ['--update-snapshots'])).stdout, /Snapshots written\n.*snapshots\/a\.mcap/);
  assert.deepEqual(await dataOf(snapshot), [1, 2]);
  const { ino } = statSync(snapshot);

  project.write('got.db3', sqlite(TOPICS, ranges([1, 2.05])));
  await project.run(0, ['--update-snapshots']);
  assert.equal(statSync(snapshot).ino, ino);
  project.write('got.db3', sqlite(TOPICS, ranges([1, 5])));
  await project.run(1);
  await project.run(0, ['--update-snapshots']);
  assert.deepEqual(await dataOf(snapshot), [1, 5]);
});
