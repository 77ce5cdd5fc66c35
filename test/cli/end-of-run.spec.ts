import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { Project, runFile, testFile, until } from '../support/project.js';

/** Starts a failing run that prints more than a pipe holds, and reads none of it. */
function startUnread(...args) {
  const source = testFile(
    '',
    "test('is loud', () => { for (let n = 0; n < 40; n++) console.log('x'.repeat(50_000)); assert.fail(); });",
  );
  const run = new Project({ 'a.test.ts': source }).start(args);
  run.child.stdout.pause();
  return run;
}

const reported = (run) =>
  until(
    () => run.project.has('results/report.xml') && run.report.cases.map(({ status }) => status).join() === 'failed',
  );

test('a signal ends a run that only waits for a stalled reader of its output', { timeout: 60_000 }, async () => {
  const run = startUnread();
  await reported(run);
  assert.equal(run.child.exitCode, null);
  run.child.kill('SIGTERM');
  await run.finish(143);
});

test('--run-timeout ends such a run with its own exit code', { timeout: 60_000 }, async () => {
  const run = startUnread('--run-timeout', '6');
  await once(run.child, 'exit');
  await run.finish(1);
  assert.deepEqual(run.statuses, { 'is loud': 'failed' });
});

test('an argument is not called unused if a launch failed before it could be read', async () => {
  const source = testFile(
    "sh('exit 1', { ready: { output: 'never' } })",
    "test('reads it', ({ testArgs }) => assert.ok(testArgs.speed));",
  );
  const run = await runFile(1, source, { args: ['speed:=2'] });
  assert.doesNotMatch(run.stdout, /Nothing declares/);
});
