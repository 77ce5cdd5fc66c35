import assert from 'node:assert/strict';
import { lstatSync, readdirSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { junitXml } from '../../src/report/junit.js';
import { RunRecord } from '../../src/report/run-record.js';
import { parseReport } from '../support/junit.js';
import { Project, runFile, testFile } from '../support/project.js';

test('the report has counts, classes, files, lines, times, output and a bounded tail', async () => {
  const source = testFile(
    "sh('seq 100000', { ready: { exitCode: 0 } })",
    `
    test('passes', () => console.log('a note'));
    test('fails', () => assert.equal(1, 2));
    test('breaks', () => null.x);
    test.skip('skips', { reason: 'no lidar' }, () => {});`,
  );
  const run = await runFile(1, source, { args: ['--package-name', 'nav'] });
  assert.deepEqual(run.report.totals, { name: 'nav', tests: '4', failures: '1', errors: '1', skipped: '1' });
  assert.deepEqual(
    run.report.cases.map(({ classname, name, file, line, status }) => [classname, name, file, line, status]),
    [
      ['nav.a.running', 'passes', 'a.test.ts', '3', 'passed'],
      ['nav.a.running', 'fails', 'a.test.ts', '4', 'failed'],
      ['nav.a.running', 'breaks', 'a.test.ts', '5', 'error'],
      ['nav.a.running', 'skips', 'a.test.ts', '6', 'skipped'],
    ],
  );
  assert.ok(Number(run.report.suites[0].time) > 0);
  assert.match(run.case('passes').text, /a note/);
  assert.equal(run.case('skips').message, 'no lidar');
  assert.match(run.case('fails').text, /99999\n +100000/);
  assert.ok(run.case('fails').text.length < 2000);
  assert.deepEqual(readdirSync(run.project.path('results')), ['report.xml']);
});

test('colour codes, control characters and ]]> in a failure keep the report well-formed', async () => {
  const source = testFile(
    String.raw`sh("printf '\\033[31mred\\033[0m \\001 \\377 ]]> ]]>'", { ready: { exitCode: 0 } })`,
    String.raw`test('<&"\x02', () => assert.fail('\x1b[31m]]> ]]> \0 \ud800'));`,
  );
  const [only] = (await runFile(1, source)).report.cases;
  assert.equal(only.name, String.raw`<&"\x02`);
  assert.equal(only.message, String.raw`]]> ]]> \x00 \ud800`);
  assert.ok(only.text.includes('red \\x01 \ufffd ]]> ]]>'), only.text);
});

test('any text gives a report that a strict parser accepts, and plain text comes back as it was', () => {
  const reportOf = (text, status) => {
    const record = new RunRecord();
    const job = { index: 0, file: `/${text}`, name: text };
    const info = { suite: text, name: text, location: { file: '/none', line: 1 } };
    const failures = [{ message: text, type: text, logs: [{ process: text, path: text, lines: [text] }] }];
    const outcome = status === 'skipped' ? { status, reason: text } : { status, failures };
    for (const event of [
      { type: 'run-start', jobs: [job], time: 1 },
      { type: 'case-start', job, case: info, time: 1 },
      { type: 'output', job, text },
      { type: 'warning', job, message: text },
      { type: 'case-end', job, result: { ...info, ...outcome, startedAt: 1, duration: 1 } },
      { type: 'run-error', message: text },
    ]) {
      record.take(event);
    }
    return parseReport(Buffer.from(junitXml(record, text)).toString());
  };
  const status = fc.constantFrom('failed', 'error', 'skipped', 'flaky');
  const markup = fc.constantFrom(
    ']]>',
    '<![CDATA[',
    '<',
    '>',
    '&',
    '&amp;',
    '&#0;',
    '&x;',
    '"',
    "'",
    '-->',
    'é',
    '😀',
    'a',
  );
  const anyUnit = fc.oneof(
    markup,
    fc.constantFrom('\x1b[31m', '\x1b', '\r', '\n', '\ufffe'),
    fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code)),
    fc.nat(32).map((code) => String.fromCharCode(code)),
  );
  fc.assert(
    fc.property(fc.string({ unit: anyUnit }), status, (text, kind) =>
      assert.equal(reportOf(text, kind).cases[0].status, kind),
    ),
    { seed: 7, numRuns: 400 },
  );
  fc.assert(
    fc.property(fc.string({ unit: markup, minLength: 1 }), status, (text, kind) => {
      const [first] = reportOf(text, kind).cases;
      assert.deepEqual([first.name, first.message], [text, text]);
    }),
    { seed: 7, numRuns: 200 },
  );
});

test('class names are the same from any directory, and unique among files of one name', async () => {
  const source = testFile('', "test('t', () => {});");
  const project = new Project({
    'one/package.xml': '',
    'one/test/a.test.ts': source,
    'two/package.xml': '',
    'two/test/a.test.ts': source,
    'build/keep': '',
  });
  const classes = async (...args) => (await project.run(0, ...args)).report.cases.map(({ classname }) => classname);
  assert.deepEqual(await classes(['one']), ['test.a.running']);
  assert.deepEqual(await classes([project.path('one/test/a.test.ts')], { cwd: project.path('build') }), [
    'test.a.running',
  ]);
  assert.deepEqual(await classes([]), ['one.test.a.running', 'two.test.a.running']);
});

test('a report path that is a link or a device is written through, not replaced', async () => {
  const project = new Project({ 'a.test.ts': testFile('', "test('t', () => {});"), 'real.xml': '' });
  symlinkSync('real.xml', project.path('link.xml'));
  await project.run(0, ['--junit-xml', 'link.xml']);
  assert.ok(lstatSync(project.path('link.xml')).isSymbolicLink());
  assert.equal(parseReport(project.read('real.xml')).totals.tests, '1');
  await project.run(0, ['--junit-xml', '/dev/stdout'], { prefix: ['sh', '-c', '"$@" | cat > piped', 'sh'] });
  assert.equal(project.read('piped').match(/<testsuites/g).length, 1);
});
