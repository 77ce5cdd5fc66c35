import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';

const LAUNCH = "sh('echo up; sleep 100')";
const suite = (tests) =>
  testFile(
    LAUNCH,
    Object.entries(tests)
      .map(
        ([name, body]) => `test('${name}', async ({ procOutput, $ }) => {
          const [up, never] = ['up', 'never'].map((text) => () => procOutput.assertWaitFor(text, { timeout: 50 }));
          ${body};
        });`,
      )
      .join('\n'),
  );

test('the loser of a race is no forgotten await, however it is wrapped', async () => {
  const run = await runFile(
    0,
    suite({
      race: 'await Promise.race([never(), up(), never()])',
      any: 'await Promise.any([never(), Promise.reject(new Error()), up()])',
      then: "expect(await Promise.race([never().then(() => 'never'), up().then(() => 'up')])).toBe('up')",
      caught: 'await Promise.race([never().catch(() => {}), up()])',
      helper: 'await Promise.race([(async () => { await up(); await never(); })(), up().then(up)])',
      all: 'await Promise.race([(async () => Promise.all([never(), never()]))(), up()])',
      set: 'await Promise.race(new Set([never(), up()]))',
      answer: "await Promise.race([procOutput.waitFor('never'), up()])",
      value: 'await Promise.race([never(), 1])',
      command: 'await Promise.race([$`sleep 100`, up()])',
      poll: 'await Promise.race([expect.poll(() => 1).toBe(2), up()])',
      broken: "await assert.rejects(Promise.all((function* () { throw new Error('no more'); })()), /no more/)",
    }),
  );
  assert.equal(run.report.cases.length, 12);
});

test('a wait beside a race, or in a race that is not awaited, is still forgotten', async () => {
  const run = await runFile(
    1,
    suite({
      beside: 'never(); await Promise.race([never(), up()])',
      helper: '(async () => { await never(); })(); await Promise.race([never(), up()])',
      race: 'Promise.race([never(), never()])',
      any: 'Promise.any([never(), Promise.reject(new Error())])',
      all: 'Promise.all([never(), up()]); await up()',
    }),
  );
  assert.equal(run.report.cases.length, 5);
  for (const { message } of run.report.cases) assert.match(message, /ended while assertWaitFor was still pending/);
});

test('expect.poll retries until its matcher holds, and says what it saw last', async () => {
  const run = await runFile(
    1,
    suite({
      holds: 'let n = 0; expect.assertions(1); await expect.poll(async () => ++n).toBeGreaterThan(3)',
      not: 'let n = 0; await expect.poll(() => ++n).not.toBeLessThan(3); expect(n).toBe(3)',
      throws: "let n = 0; await expect.poll(() => { if (++n < 3) throw new Error('not yet'); return n; }).toBe(3)",
      never: "await expect.poll(() => 'idle', { timeout: 0.1 }).toBe('busy')",
      hangs: 'await expect.poll(() => new Promise(() => {}), { timeout: 0.1 }).toBe(1)',
      forgotten: 'expect.poll(() => 1).toBe(2)',
      misuse: "await expect.poll(() => procOutput.text({ process: 'absent' }), { timeout: 50 }).toBe('')",
      value: 'await expect.poll(1).toBe(1)',
    }),
  );
  assert.deepEqual(Object.values(run.statuses).slice(0, 5), ['passed', 'passed', 'passed', 'failed', 'failed']);
  assert.match(run.case('never').text, /toBe did not hold within 0.1 s[^]*Expected: "busy"\s+Received: "idle"/);
  assert.match(run.case('hangs').message, /function of expect.poll\(…\).toBe did not return within 0.1 s/);
  assert.match(run.case('forgotten').message, /expect.poll\(…\).toBe was still pending/);
  assert.match(run.case('misuse').message, /no process that matches 'absent'/);
  assert.match(run.case('value').message, /must be a function/);
});
