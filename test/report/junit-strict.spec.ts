import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { junitXml } from '../../src/report/junit.js';
import { RunRecord } from '../../src/report/run-record.js';
import { assertStrict } from '../support/junit-strict.js';
import { parseReport } from '../support/junit.js';
import { Project, runFile, testFile } from '../support/project.js';

const STRICT = ['--junit-strict'];

const EVERY_OUTCOME = `import { existsSync, writeFileSync } from 'node:fs'; ${testFile(
  "sh('exit 3', { ready: { exitCode: 3 } }), sh('exit 4')",
  `
  test('passes', { tags: ['sim', 'slow'] }, () => console.log('a note'));
  test('fails', () => assert.equal(1, 2));
  test('breaks', () => null.x);
  test.skip('skips', { reason: 'no lidar' }, () => {});
  test.xfail('is known', { reason: 'no camera' }, () => assert.fail('blind'));
  test('depends', { dependsOn: 'fails' }, () => {});
  test('wavers', () => { if (!existsSync('tried')) { writeFileSync('tried', ''); throw 'not yet'; } });`,
)}`;

test('the strict report has every outcome of the plain one, and its places and tags as text', async () => {
  const [plain, strict] = await Promise.all(
    [[], STRICT].map((flags) => runFile(1, EVERY_OUTCOME, { args: ['--retries', '1', ...flags] })),
  );
  assertStrict(strict.report.xml);
  assert.throws(() => assertStrict(plain.report.xml), /skipped/);
  assert.deepEqual(strict.statuses, {
    passes: 'passed',
    fails: 'failed',
    breaks: 'error',
    skips: 'skipped',
    'is known': 'skipped',
    depends: 'skipped',
    wavers: 'flaky',
  });
  for (const { name, classname, message, file, line } of plain.report.cases) {
    assert.deepEqual([strict.case(name).classname, strict.case(name).message], [classname, message]);
    assert.ok(strict.case(name).text.includes(`location: ${file}:${line}\n`), name);
  }
  assert.match(strict.case('passes').text, /location: a\.test\.ts:3\ntags: sim, slow\n\na note/);
  assert.match(strict.case('wavers').text, /flaky: true/);
  assert.equal(strict.report.suites[0].skipped, '3');
  assert.match(
    plain.report.xml,
    /<property name="tags" value="sim, slow"\/>[^]*<property name="flaky" value="true"\/>/,
  );
});

test("repeats, a failed launch, a file that does not load and a program's merged cases are strict", async () => {
  const cases = `<testsuites><testsuite>
    <testcase classname="Arm" name="Lifts" file="arm.cpp" line="4" time="1e30"><failure>too heavy</failure></testcase>
    <testcase classname="Arm" name="DISABLED_Waves" status="notrun" time="-1"/></testsuite></testsuites>`;
  const project = new Project({
    'gtest.test.ts': testFile("new GTest({ path: './arm' })", ''),
    arm: `#!/bin/sh\nfor word; do case $word in --gtest_output=xml:*) echo '${cases}' > "\${word#*:}"; esac; done; exit 1`,
    'launch.test.ts': testFile("new ExecuteProcess({ cmd: ['./absent'] })", "test('never', () => {});"),
    'broken.test.ts': 'export const = ;',
  });
  const run = await project.run(undefined, [...STRICT, '--repeat', '2']);
  assertStrict(run.report.xml);
  assert.equal(run.report.suites.length, 6);
  assert.match(run.case('Lifts (repeat 2)').text, /too heavy[^]*location: arm\.cpp:4/);
  assert.match(run.case('load and run (repeat 1)').text, /location: broken\.test\.ts/);
  assert.match(run.case('never (repeat 1)').message, /not run/);
});

test('the report of a run that is killed is strict', async () => {
  const source = testFile('', "test('hangs', () => { console.log('begun'); return new Promise(() => {}); });");
  const run = new Project({ 'a.test.ts': source }).start(STRICT);
  await run.waitForOutput('begun');
  run.child.kill('SIGKILL');
  await run.finish();
  assertStrict(run.report.xml);
  assert.match(run.case('run').message, /did not finish/);
});

for (const [what, exitCode, args, cases] of [
  ['a refused command line', 2, ['--no-such-flag'], 1],
  ['a run that selects no test', 5, ['-k', 'nothing'], 1],
  ['an empty shard', 0, ['--shard', '2/2'], 0],
]) {
  test(`the report of ${what} is strict`, async () => {
    const run = await runFile(exitCode, testFile('', "test('t', () => {});"), { args: [...args, ...STRICT] });
    assertStrict(run.report.xml);
    assert.equal(run.report.cases.length, cases);
  });
}

test('--no-junit-strict undoes the flag, which needs a report to apply to', async () => {
  const project = new Project({ 'a.test.ts': testFile('', "test('t', () => {});") });
  assert.equal((await project.run(0, [...STRICT, '--no-junit-strict'])).case('t').file, 'a.test.ts');
  assert.match((await project.run(2, STRICT, { report: false })).stderr, /--junit-strict goes with --junit-xml/);
});

test('any text and any time give a strict report', () => {
  const odd = fc.constantFrom(']]>', '<', '>', '&', '"', ' skipped="1"', '$1', '\n', '\0', '\x1b[31m', '\ud800', '😀');
  const time = fc.oneof(fc.double(), fc.double({ min: 0, max: 1e7 }), fc.constantFrom(1e-7, 1000, 1e21, NaN));
  const status = fc.constantFrom('passed', 'failed', 'error', 'flaky', 'skipped', 'xfailed', 'not-run');
  const isStrict = (text, duration, kind) => {
    const job = { index: 0, file: `/${text}`, name: text };
    const info = { suite: text, name: text, tags: [text], location: { file: text, line: 1 } };
    const hasFailures = ['failed', 'error', 'flaky'].includes(kind);
    const detail = hasFailures ? { failures: [{ message: text, type: text }] } : { reason: text };
    const result = { ...info, status: kind, ...(kind === 'passed' ? {} : detail), startedAt: 1, duration };
    const record = new RunRecord();
    record.take({ type: 'run-start', jobs: [job], time: 1 });
    record.take({ type: 'warning', job, message: text });
    record.take({ type: 'case-end', job, result });
    const xml = junitXml(record, text, true);
    assertStrict(xml);
    assert.equal(parseReport(xml).totals.name, parseReport(junitXml(record, text)).totals.name);
  };
  fc.assert(fc.property(fc.string({ unit: odd }), time, status, isStrict), { seed: 7, numRuns: 200 });
});
