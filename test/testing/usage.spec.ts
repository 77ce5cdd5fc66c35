import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';

const MIB = 1024 * 1024;
/** Holds some memory, spins until it has used a given CPU time, and says how much that came to. */
const WORK = `#!${process.execPath}
const [seconds, mebibytes, stay] = process.argv.slice(2).map(Number);
const held = Buffer.alloc(mebibytes * ${MIB}, 1);
const used = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
while (used() < seconds);
console.log('worked', used(), held.length);
if (stay) setInterval(() => held, 1000);
`;
const files = { 'work.cjs': WORK };
/** On some machines, starting and filling the memory alone take longer than a program is asked to work. */
const CHECKS = `
const between = (value, low, high) => assert.ok(value >= low && value <= high, String(value));
const overrun = (lines, asked) => lines.reduce((sum, line) => sum + Number(line.split(' ')[1] ?? 0), 0) / asked;`;

test('procInfo.usage gives the CPU time and the peaks of a tree, while it runs and afterwards', async () => {
  const source = testFile(
    `
    sh('./work.cjs 0.3 100 1 & (setsid ./work.cjs 0.3 100 1 &); wait', { name: 'family' }),
    sh('for each in 1 2 3; do ./work.cjs 0.2 0; done; echo over; exec sleep 60', { name: 'series' }),
    sh('exec ./work.cjs 0.4 60', { name: 'batch' }),
    sh('exec sleep 60', { name: 'idle' })`,
    `
    test('adds up a child and a daemon', async ({ procInfo, procOutput }) => {
      await expect.poll(() => procOutput.lines({ process: 'family' }).length, { timeout: 30 }).toBe(2);
      const { cpuSeconds, peakMemoryBytes } = procInfo.usage('family');
      between(cpuSeconds / overrun(procOutput.lines({ process: 'family' }), 0.6), 0.55, 0.8);
      between(peakMemoryBytes / ${MIB}, 200, 400);
    });
    test('counts children that have ended once', async ({ procInfo, procOutput }) => {
      await procOutput.assertWaitFor('over', { timeout: 30 });
      between(procInfo.usage('series').cpuSeconds / overrun(procOutput.lines({ process: 'series' }), 0.6), 0.55, 0.85);
    });
    test('counts up to the very end', async ({ procInfo, procOutput }) => {
      await procInfo.assertWaitForShutdown('batch', { timeout: 30 });
      const { cpuSeconds, peakCpuPercent } = procInfo.usage('batch');
      between(cpuSeconds / overrun(procOutput.lines({ process: 'batch' }), 0.4), 0.38, 0.55);
      between(peakCpuPercent, 2, 110);
    });`,
    `
    test('is there after the shutdown', ({ procInfo }) => {
      expect(Object.keys(procInfo.usage('idle'))).toEqual(['cpuSeconds', 'peakCpuPercent', 'peakMemoryBytes']);
      between(procInfo.usage('idle').cpuSeconds, 0, 0.05);
      between(procInfo.usage('idle').peakMemoryBytes / ${MIB}, 0.1, 20);
    });
    test('breaks a budget', ({ procInfo }) => {
      expect(procInfo.usage('family').peakMemoryBytes).toBeLessThan(50 * ${MIB});
    });`,
  );
  const run = await runFile(1, CHECKS + source, { files });
  const failed = run.report.cases.filter(({ status }) => status !== 'passed');
  assert.deepEqual(
    failed.map(({ name }) => name),
    ['breaks a budget'],
    run.stdout,
  );
});

test('procInfo.usage covers all lives or one, and a peak between two looks', async () => {
  const spike = `node --expose-gc -e 'Buffer.alloc(150 * ${MIB}, 1); gc(); console.log(1 + 1); setInterval(() => {}, 999)'`;
  const source = testFile(
    `sh('exec ./work.cjs 0.25 0 1', { name: 'twice', respawn: true }), sh(${JSON.stringify(spike)}, { name: 'spike' })`,
    `
    test('lives', async ({ launch, procInfo, procOutput }) => {
      await procOutput.assertWaitFor('worked', { timeout: 30 });
      await launch.signal('twice', 'SIGKILL');
      await expect.poll(() => procOutput.lines({ process: 'twice' }).length, { timeout: 30 }).toBe(2);
      const lines = procOutput.lines({ process: 'twice' });
      between(procInfo.usage('twice').cpuSeconds / overrun(lines, 0.5), 0.46, 0.7);
      between(procInfo.usage(procInfo.lives('twice')[0]).cpuSeconds / overrun(lines.slice(0, 1), 0.25), 0.23, 0.35);
    });
    test('spike', async ({ procInfo, procOutput }) => {
      await procOutput.assertWaitFor('2', { process: 'spike', timeout: 30 });
      between(procInfo.usage('spike').peakMemoryBytes / ${MIB}, 150, 300);
    });`,
  );
  await runFile(0, CHECKS + source, { files });
});

test('procInfo.usage refuses what it could not measure, and an unknown name', async () => {
  const source = testFile(
    "sh('exec sleep 60')",
    `
    test('brief', async ({ launch, procInfo }) => {
      // One in many is still there at a look.
      for (let tries = 0; tries < 20; tries++) {
        const brief = new ExecuteProcess({ cmd: ['true'], ready: { exitCode: 0 } });
        await launch.start(brief);
        expect(procInfo.usage(brief).peakMemoryBytes).toBeGreaterThan(0);
      }
    });
    test('unknown', ({ procInfo }) => procInfo.usage('planner'));`,
  );
  const run = await runFile(1, source);
  assert.match(run.case('brief').text, /procInfo\.usage: true-\d+ ended too soon after its start to be measured/);
  assert.match(run.case('unknown').text, /procInfo\.usage: the launch has started no process that matches 'planner'/);
});
