import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';

/** A process that notes its start and its stop in a file, slowly enough that a wrong order would show. */
const NOTING = `const noting = (name, options) => sh(
  'trap "sleep 0.1; echo -' + name + ' >> order; exit 0" INT; sleep 0.1; echo +' + name + ' >> order; echo up; while :; do sleep 1; done',
  { name, ready: { output: 'up' }, ...options });\n`;

const launchError = async (source) => (await runFile(1, source)).case('generateTestDescription').message;

test('after starts a process once the others are ready, and stops it before them', async () => {
  const run = await runFile(
    0,
    `${NOTING} const setup = sh('sleep 0.1; echo setup >> order', { ready: { exitCode: 0 } });
    const base = noting('base', { after: [setup] });
    const group = new GroupAction([noting('middle')], { after: base });
    const include = new IncludeLaunchDescription(new LaunchDescription([noting('top')]), { after: [group] });
    ${testFile("noting('last', { after: ['top'] }), include, group, base, setup", "test('t', async () => (await import('node:fs')).appendFileSync('order', 'test\\n'));")}`,
  );
  assert.equal(
    run.project.read('order').replaceAll('\n', ' '),
    'setup +base +middle +top +last test -last -top -middle -base ',
  );
});

test('a waiting action keeps the scope it was written in, and reads files when it starts', async () => {
  await runFile(
    0,
    `const writer = sh('printf made > f', { ready: { exitCode: 0 } });
    ${testFile(
      `writer, new SetLaunchConfiguration('x', 'early'),
      new ExecuteProcess({ cmd: ['echo', new LaunchConfiguration('x'), new FileContent('f')], after: writer }), new SetLaunchConfiguration('x', 'late')`,
      "test('t', ({ procOutput }) => procOutput.assertWaitFor('early made'));",
    )}`,
  );
});

test('nothing waits for an action that a condition leaves out', async () => {
  await runFile(
    0,
    `const sim = sh('sleep 100', { name: 'sim' });
    ${testFile("new GroupAction([sim], { condition: new IfCondition(false) }), sh('true', { after: [sim, 'sim'] })", "test('t', ({ procInfo }) => assert.deepEqual(procInfo.processNames(), ['sh-1']));")}`,
  );
});

test('a cycle, or a dependency that never starts, is an error at once', async () => {
  const failing = (actions) => launchError(testFile(actions, "test('t', () => {});"));
  assert.match(
    await failing(
      "sh('true', { name: 'a', after: 'b' }), sh('true', { name: 'b', after: 'c' }), sh('true', { name: 'c', after: 'a' })",
    ),
    /cycle: a → b → c → a/,
  );
  assert.match(await failing("new GroupAction([sh('true', { name: 'a' })], { after: 'a' })"), /cycle/);
  assert.match(
    await failing("sh('true', { name: 'a', after: sh('true', { name: 'b' }) })"),
    /a is to start after b, which this launch never starts/,
  );
});

for (const option of ['required: true', 'onExit: new Shutdown()', 'onExit: new EmitEvent({ event: new Shutdown() })']) {
  test(`${option} ends the launch, and the tests that were cut short name the process`, async () => {
    const run = await runFile(
      1,
      testFile(
        `sh('sleep 100'), sh('read x; echo gave up; exit 3', { name: 'planner', ${option} })`,
        `
      test('waiting', async ({ launch, procOutput }) => { await launch.write('planner', '\\n'); await procOutput.assertWaitFor('never', { process: 'sh', timeout: 3600 }); });
      test('later', () => {});`,
        "test('after', ({ procInfo }) => assert.equal(procInfo.get('planner').exitCode, 3));",
      ),
    );
    assert.deepEqual(run.statuses, { waiting: 'error', later: 'error', after: 'passed' });
    for (const name of ['waiting', 'later']) {
      assert.match(run.case(name).text, /shut down because planner-2.* exited with code 3[^]*gave up/);
    }
  });
}

test('a test that waits for a required process to end passes, and one that ignores it is cut off', async () => {
  const source = (rest) =>
    testFile(
      "sh('read x', { required: true })",
      `test('t', async ({ launch, procInfo }) => { await launch.write('sh', '\\n'); ${rest} });`,
    );
  await runFile(0, source("await procInfo.assertWaitForShutdown('sh');"));
  assert.match(
    (await runFile(1, source('await new Promise(() => {});'), { args: ['--timeout', '3600'] })).case('t').message,
    /sh-1, which is required, exited with code 0/,
  );
});

test('a launch that is shut down before its tests start is an error', async () => {
  assert.match(
    await launchError(
      testFile(
        "sh('true', { required: true }), sh('sleep 100', { ready: { output: 'never' } })",
        "test('t', () => {});",
      ),
    ),
    /sh-1, which is required.*had not started yet/,
  );
});

test('a test kills a process and watches it respawn, and procInfo keeps every life', async () => {
  await runFile(
    0,
    testFile(
      "sh('printf \"up $$\"; exec sleep 100', { respawn: true, respawnDelay: 0.2, ready: { output: 'up' } })",
      `test('t', async ({ launch, procInfo, procOutput }) => {
    const first = procInfo.get('sh');
    const since = procOutput.mark();
    await launch.signal('sh', 'SIGKILL');
    const second = await procInfo.assertWaitForStartup('sh', { restarts: 1 });
    await procOutput.assertWaitFor('up ' + second.pid, { since });
    assert.deepEqual([[...procInfo], second.name, first.signal, second.restarts], [[first, second], 'sh-1', 'SIGKILL', 1]);
    assert.ok(second.startedAt - first.endedAt > 0.19);
    assert.deepEqual(procOutput.lines(), ['up ' + first.pid, 'up ' + second.pid]);
  });`,
      `test('u', ({ procInfo }) => {
    assert.equal(procInfo.lives('sh').length, 2);
    assert.throws(() => assertExitCodes(procInfo), /sh-1 \\(life 1 of 2\\) was killed by SIGKILL/);
  });`,
    ),
  );
});

test("respawn stops at its limit, and 'on-failure' at a clean exit", async () => {
  await runFile(
    0,
    testFile(
      "sh('true', { name: 'limited', respawn: true, respawnMaxRetries: 2 }), sh('test -e once || { touch once; exit 1; }', { name: 'retried', respawn: 'on-failure' })",
      `test('t', async ({ procInfo }) => {
    for (const name of ['limited', 'retried']) await assert.rejects(procInfo.assertWaitForStartup(name, { restarts: 9, timeout: 3600 }), /will not start again/);
    assert.deepEqual([...procInfo].map(({ exitCode }) => exitCode), [0, 0, 0, 1, 0]);
  });`,
    ),
  );
});

for (const option of [
  'required: true',
  'onExit: [new Shutdown()]',
  'onExit: new EmitEvent({ event: new Shutdown() })',
]) {
  test(`with respawn, ${option} ends the launch when the retries run out`, async () => {
    const run = await runFile(
      1,
      testFile(
        `sh('test -e once || read x; touch once; exit 1', { respawn: true, respawnMaxRetries: 2, ${option} })`,
        `
      test('t', async ({ launch }) => { await launch.write('sh', '\\n'); await new Promise(() => {}); });`,
        "test('lives', ({ procInfo }) => assert.equal([...procInfo].length, 3));",
      ),
    );
    assert.deepEqual(run.statuses, { t: 'error', lives: 'passed' });
  });
}

test('a respawn that is pending at shutdown does not happen', async () => {
  await runFile(
    0,
    testFile(
      "sh('true', { respawn: true, respawnDelay: 3600 })",
      "test('t', ({ procInfo }) => procInfo.assertWaitForShutdown('sh'));",
      "test('u', ({ procInfo }) => assertExitCodes(procInfo));",
    ),
  );
});
