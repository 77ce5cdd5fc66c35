import assert from 'node:assert/strict';
import { subscribe } from 'node:diagnostics_channel';
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { createImage } from '../../src/ros/sensors/image-builders.js';
import { expect } from '../../src/ros/comparing/expect.js';
import { RUN_FILES_CHANNEL } from '../../src/testing/expect/run-files.js';
import { toFailure } from '../../src/worker/failures.js';
import { assertFailures } from '../ros/support.js';
import { Project, runFile, testFile } from '../support/project.js';

const UPDATE = ['--update-snapshots'];
const written = (run) => /Snapshots written\n((?: {2}.*\n)*)/.exec(run.stdout)?.[1].trim().split(/\s+/) ?? [];

test('--update-snapshots writes what is missing or wrong, beside the test, and nothing else', async () => {
  const project = new Project({
    'sub/a.test.ts': testFile(
      '',
      `const x = Number(process.env.X);
      test('message', () => expect({ stamp: Date.now(), x }).toMatchMessageFile('data/m.yaml', { ignore: 'stamp', tolerance: 1 }));
      test('image', () => expect(createImage({ width: 3, height: 2, pixels: x })).toMatchImage('data/i.png'));
      test('resolves', async () => { await expect(Promise.resolve([{ a: 1 }, { a: 2 }])).resolves.toMatchMessageFile('data/list.yaml'); });
      test('poll', async () => {
        let tries = 0;
        await expect.poll(() => ({ settled: tries++ > 0 }), { timeout: 1 }).toMatchMessageFile('data/poll.yaml');
      });`,
    ),
  });
  const run = (code, x, args) => project.run(code, args, { env: { X: x } });
  const missing = await run(1, '1');
  assert.match(
    missing.case('message').text,
    /sub\/data\/m\.yaml does not exist\. To write it, run with --update-snapshots/,
  );
  assert.ok(missing.report.cases.every(({ status }) => status !== 'passed'));
  assert.ok(!project.has('sub/data'));

  const files = ['m.yaml', 'i.png', 'list.yaml', 'poll.yaml'];
  assert.deepEqual(
    written(await run(0, '1', UPDATE)),
    files.map((name) => `sub/data/${name}`),
  );
  assert.deepEqual(readdirSync(project.path('sub/data')).sort(), files.toSorted());
  assert.deepEqual(
    ['m', 'list', 'poll'].map((name) => project.read(`sub/data/${name}.yaml`)),
    ['x: 1\n---\n', 'a: 1\n---\na: 2\n---\n', 'settled: true\n---\n'],
  );

  assertFailures(await run(1, '3'), {
    message: /x: expected 1, received 3[^]*run with --update-snapshots/,
    image: /6 of 6 pixels differ/,
  });

  const before = statSync(project.path('sub/data/m.yaml')).ino;
  project.write('sub/data/list.yaml', '<<<<<<< HEAD\na: [1\n');
  assert.deepEqual(written(await run(0, '2', UPDATE)), ['sub/data/i.png', 'sub/data/list.yaml']);
  assert.equal(statSync(project.path('sub/data/m.yaml')).ino, before);
});

test('--update-snapshots does not make a test pass that could not pass afterwards', async () => {
  const project = new Project({
    'real.yaml': 'a: 0\n',
    'kept.yaml': 'a: 1\n',
    'a.test.ts': testFile(
      '',
      `test('first', () => expect({ a: 1 }).toMatchMessageFile('link.yaml'));
      test('second', () => expect({ a: 2 }).toMatchMessageFile('link.yaml'));
      test('not', () => expect({ a: 2 }).not.toMatchMessageFile('kept.yaml'));
      test('not, missing', () => expect({ a: 2 }).not.toMatchMessageFile('none.yaml'));
      test('other kind', () => expect({ a: 2 }).toMatchMessageFile('a.test.ts'));
      test('no message', () => expect({ a: null }).toMatchMessageFile('none.yaml'));
      test('unwritable', () => expect({ a: 2 }).toMatchMessageFile('kept.yaml/inside.yaml'));`,
    ),
  });
  symlinkSync('real.yaml', project.path('link.yaml'));
  const run = await project.run(1, UPDATE);
  assertFailures(run, {
    second: /an earlier assertion needs it as it is/,
    'not, missing': /none\.yaml does not exist/,
    'other kind': /its name must end in \.yaml or \.yml/,
    'no message': /a cannot be written to a message file/,
    unwritable: /cannot write kept\.yaml\/inside\.yaml/,
  });
  assert.deepEqual(written(run), ['link.yaml']);
  assert.ok(lstatSync(project.path('link.yaml')).isSymbolicLink());
  assert.deepEqual([project.read('real.yaml'), project.read('kept.yaml')], ['a: 1\n---\n', 'a: 1\n']);
});

test("a failed comparison of images leaves three pictures beside the launch's logs, once", async () => {
  const run = await runFile(
    1,
    testFile(
      "sh('echo hello')",
      `const depth = (pixels) => createImage({ width: 30, height: 20, encoding: '32FC1', pixels });
      const [good, bad] = [depth((x) => x), depth((x, y) => (x === 3 && y === 2 ? NaN : x))];
      test('passes', () => expect(bad).not.toMatchImage(good));
      test('polls', () => expect.poll(() => bad, { timeout: 0.2 }).toMatchImage(good));
      test('node', () => assert.deepEqual(bad, good));`,
    ),
  );
  assertFailures(run, {
    polls:
      /did not hold[^]*1 of 600 pixels differs, at \(3, 2\): expected 3, received NaN[^]*black is 0 and white is 29/,
    node: /data: 2 of 2400 items differ, the first at index 254/,
  });
  const paths = [...run.case('polls').text.matchAll(/^ *(?:expected|actual|difference): +(\S+)$/gm)].map(([, path]) =>
    run.project.path(path),
  );
  const names = ['image-1-expected.png', 'image-1-actual.png', 'image-1-difference.png'];
  assert.deepEqual(
    paths.map((path) => basename(path)),
    names,
  );
  const beside = readdirSync(dirname(paths[0]));
  assert.ok(beside.some((name) => name.endsWith('.log')));
  assert.equal(beside.filter((name) => name.endsWith('.png')).length, 3);
  const colourAt = (x, y) =>
    paths.map((path) => [
      ...PNG.sync
        .read(readFileSync(path))
        .data.subarray((y * 30 + x) * 4)
        .subarray(0, 3),
    ]);
  assert.deepEqual(colourAt(3, 2), [
    [26, 26, 26],
    [255, 0, 255],
    [255, 0, 0],
  ]);
  assert.deepEqual(colourAt(29, 19), [
    [255, 255, 255],
    [255, 255, 255],
    [254, 254, 254],
  ]);
});

test('a failure carries the paths of its pictures, also through expect.poll', async () => {
  const logDir = new Project().dir;
  subscribe(RUN_FILES_CHANNEL, (request) => (request.files = { logDir }));
  const image = (pixels) => createImage({ width: 2, height: 2, pixels });
  const failures = [
    await expect(Promise.resolve(image(1)))
      .resolves.toMatchImage(image(2))
      .catch(toFailure),
    await expect
      .poll(() => image(1), { timeout: 0 })
      .toMatchImage(image(2))
      .catch(toFailure),
  ];
  assert.deepEqual(
    failures.map(({ attachments }) => attachments),
    [1, 2].map((number) =>
      ['expected', 'actual', 'difference'].map((name) => ({
        name,
        path: `${logDir}/image-${number}-${name}.png`,
        contentType: 'image/png',
      })),
    ),
  );
});
