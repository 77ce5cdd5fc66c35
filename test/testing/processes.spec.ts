import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';

test('procInfo describes each process as it runs and ends', async () => {
  await runFile(
    0,
    testFile(
      "new ExecuteProcess({ cmd: ['sleep', 100] }), new TimerAction({ period: 0.1, actions: [sh('exit 7')] })",
      `
    test('t', async ({ procInfo, launch }) => {
      const info = procInfo.get('sleep');
      assert.deepEqual([info.name, info.cmd, info.running, info.exitCode, info.signal, info.restarts, info.endedAt], ['sleep-1', ['sleep', '100'], true, null, null, 0, null]);
      process.kill(info.pid, 0);
      assert.equal((await procInfo.assertWaitForStartup('sh')).name, 'sh-2');
      assert.equal((await procInfo.assertWaitForShutdown('sh')).exitCode, 7);
      await assert.rejects(procInfo.assertWaitForShutdown('sleep', { timeout: 0.05 }), /sleep-1 was still running after 0.05 s/);
      await launch.stop('sleep');
      assert.deepEqual([info.running, info.signal, info.endedAt > info.startedAt, Math.abs(info.startedAt - Date.now() / 1000) < 600], [false, 'SIGINT', true, true]);
      assert.deepEqual([...procInfo].map(({ name }) => name), ['sleep-1', 'sh-2']);
    });`,
    ),
  );
});

test('assertExitCodes takes 0 and the first stop signal, or exactly what is allowed', async () => {
  const actions = `sh('exec sleep 100', { name: 'signal' }), sh('trap "exit 130" INT; echo up; while :; do sleep 1; done', { name: 'code', ready: { output: 'up' } }),
    sh('kill -INT $$', { name: 'own' }), sh('exit 3', { name: 'three' }),
    sh('trap "" INT; echo up; exec sleep 100', { name: 'deaf', ready: { output: 'up' }, sigtermTimeout: 0.05 })`;
  await runFile(
    0,
    testFile(
      actions,
      '',
      `test('t', ({ procInfo }) => {
    const check = (process, allowableExitCodes) => () => assertExitCodes(procInfo, { process, allowableExitCodes });
    for (const process of ['signal', 'code']) for (const allowed of [undefined, ['SIGINT'], [-2], [130]]) check(process, allowed)();
    check('three', [0, 3])();
    assert.throws(check('signal', [0]), /signal-1 was killed by SIGINT during its shutdown\\nAllowed: 0/);
    assert.throws(check('own'), /own-3 was killed by SIGINT\\n/);
    assert.throws(check('three'), /three-4 exited with code 3/);
    assert.throws(check('deaf'), /deaf-5 did not stop on SIGINT in time, and after SIGTERM it was killed by SIGTERM/);
    assert.throws(check('three', ['SIGNIT']), /allowableExitCodes must be/);
  });`,
    ),
  );
});

test('a test starts, writes to, signals and stops processes', async () => {
  await runFile(
    0,
    testFile(
      '',
      `test('t', async ({ launch, procOutput, procInfo }) => {
    const reader = sh('trap "echo reloading" HUP; echo up; while :; do read line && echo "got $line"; done', { ready: { output: 'up' } });
    const early = procOutput.assertWaitFor('up', { process: reader });
    const first = await launch.start(reader);
    await early;
    await launch.write(reader, 'goal\\n');
    await procOutput.assertWaitFor('got goal');
    await launch.signal(reader, 'SIGHUP');
    await procOutput.assertWaitFor('reloading');
    assert.equal((await launch.stop(reader)).running, false);
    await assert.rejects(launch.write(reader, 'x'), /sh-1 is not running/);

    const second = await launch.start(reader);
    assert.deepEqual([first.name, second.name, procInfo.get(reader).name, procOutput.text({ process: second })], ['sh-1', 'sh-2', 'sh-2', 'up\\n']);

    const counter = await launch.start(new ExecuteProcess({ cmd: ['wc', '-c'] }));
    await launch.write(counter, 'x'.repeat(1e6), { end: true });
    await procOutput.assertWaitFor(/^1000000$/, { process: counter });
  });`,
    ),
  );
});

test("a process that a test cannot start is that test's error, and the launch goes on", async () => {
  const run = await runFile(
    1,
    testFile(
      "sh('sleep 100')",
      `
    test('missing', ({ launch }) => launch.start(new ExecuteProcess({ cmd: ['no-such-program'] })));
    test('next', ({ procInfo }) => assert.ok(procInfo.get('sh').running));`,
    ),
  );
  assert.deepEqual(run.statuses, { missing: 'error', next: 'passed' });
  assert.match(run.case('missing').message, /command not found: no-such-program/);
});

test('launch.stop says so if the process could not be started', async () => {
  const run = await runFile(
    0,
    testFile(
      '',
      `test('t', async ({ launch }) => {
         const absent = new ExecuteProcess({ cmd: ['./absent'] });
         await assert.rejects(launch.start(absent), /could not be started/);
         await assert.rejects(launch.stop(absent), /launch.stop: absent-1 could not be started/);
       });`,
    ),
  );
  assert.deepEqual(run.statuses, { t: 'passed' });
});
