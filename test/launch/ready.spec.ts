import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';

const launchError = async (actions) => {
  const run = await runFile(1, testFile(actions, "test('t', () => {});"));
  assert.deepEqual(run.statuses, { t: 'skipped', generateTestDescription: 'error' });
  return run.case('generateTestDescription');
};

test('tests start only when every kind of condition holds', async () => {
  await runFile(
    0,
    `import { existsSync } from 'node:fs';
    let checks = 0;
    export const generateTestDescription = async ({ use }) => new LaunchDescription([
      sh('sleep 0.1; touch a; echo up >&2; sleep 100', { ready: { output: /^up$/, stream: 'stderr' } }),
      sh('sleep 0.2; touch b; exit 4', { ready: { exitCode: 4 } }),
      sh('sleep 0.3; touch c; sleep 100', { ready: { file: 'c' } }),
      sh('sleep 100', { ready: async () => { if (++checks < 3) throw new Error('not yet'); return checks > 4; } }),
      new ExecuteProcess({
        cmd: [process.execPath, '-e', 'setTimeout(() => require("net").createServer().listen(process.argv[1], "127.0.0.1"), 400)', await use(freePort)],
        ready: { port: await use(freePort) },
      }),
    ]);
    export const running = activeSuite((test) => test('t', async ({ use }) => {
      const net = await import('node:net');
      const port = await use(freePort);
      await new Promise((resolve, reject) => net.connect(port, '127.0.0.1', resolve).on('error', reject));
      assert.deepEqual([['a', 'b', 'c'].every(existsSync), checks], [true, 5]);
    }));`,
  );
});

test('a process that dies before it is ready fails the launch at once', async () => {
  for (const [ready, goal] of [
    ["output: 'up'", "before printing 'up'"],
    ['port: 1', 'before accepting a connection on localhost:1'],
    ['exitCode: 0', 'instead of exiting with code 0'],
    ['check: () => new Promise(() => {})', 'before passing'],
  ]) {
    const { message, text } = await launchError(
      `sh('echo no map; sleep 100 & exit 3', { ready: { ${ready}, timeout: 3600 } })`,
    );
    assert.ok(message.startsWith(`sh-1 exited with code 3 ${goal}`), message);
    assert.match(text, /last lines.*\n +no map/);
  }
});

test('a process that ends well without being ready fails the launch at once', async () => {
  assert.match(
    (await launchError("sh('true', { ready: { output: 'up', timeout: 3600 } })")).message,
    /exited with code 0 before printing 'up'/,
  );
});

test('a process that does what was asked and exits is ready', async () => {
  await runFile(
    0,
    testFile(
      "sh('printf up', { ready: { output: /up$/ } }), sh('touch f', { ready: { file: 'f' } })",
      "test('t', () => {});",
    ),
  );
});

test('a process whose condition held from the start still gets to run', async () => {
  await runFile(
    0,
    testFile(
      "Array.from({ length: 10 }, () => sh('/bin/echo ran; sleep 100', { ready: () => true }))",
      '',
      "test('t', ({ procOutput }) => assert.equal(procOutput.lines().length, 10));",
    ),
  );
});

test('a crash is an error even if the process had printed that it was ready', async () => {
  const run = await runFile(
    1,
    testFile(
      "sh('echo up; kill -SEGV $$', { ready: { output: 'up' } })",
      "test('t', ({ procInfo }) => procInfo.assertWaitForShutdown('sh'));",
    ),
  );
  assert.match(run.case('generateTestDescription').message, /sh-1 crashed with SIGSEGV/);
});

test('the file sets the deadline, on the condition or on the description', async () => {
  assert.match(
    (await launchError("sh('sleep 100', { ready: { output: 'up', timeout: 0.2 } })")).message,
    /0.2 s went by without it printing 'up'\n.*emulateTty[^]*set timeout/,
  );
  assert.match(
    (await launchError("sh('sleep 100', { ready: { check: () => { throw new Error('refused'); }, timeout: 0.2 } })"))
      .message,
    /last attempt failed with: refused/,
  );
  const late = (actions) =>
    runFile(
      1,
      `export const generateTestDescription = () => new LaunchDescription([${actions}], { readyTimeout: 0.2 });
    export const running = activeSuite((test) => test('t', () => {}));`,
    );
  assert.match(
    (await late("sh('sleep 100', { ready: { file: 'never' } })")).stdout,
    /0.2 s went by without it creating/,
  );
  assert.match(
    (await late('new TimerAction({ period: 100, actions: [new ReadyToTest()] })')).stdout,
    /not ready after 0.2 s: ReadyToTest has not been reached.\n.*readyTimeout/,
  );
  assert.match(
    (await late('new OpaqueFunction({ function: function hangs() { return new Promise(() => {}); } })')).stdout,
    /OpaqueFunction hangs has not returned/,
  );
});

test('an option of a condition that is undefined counts as absent', async () => {
  const ready = "{ output: 'up', port: undefined, host: undefined }";
  await runFile(0, testFile(`sh('echo up; exec sleep 100', { ready: ${ready} })`, "test('starts', () => {});"));
});

test('a wrong condition is refused before the process starts', async () => {
  assert.match(
    (await launchError("sh('true', { ready: { ouput: 'x' } })")).message,
    /no option 'ouput'. Did you mean 'output'/,
  );
  assert.match(
    (await launchError("sh('true', { ready: { timeout: 1 } })")).message,
    /needs one of: output, exitCode, port/,
  );
  assert.match(
    (await launchError("sh('true', { ready: { file: 'x', host: 'y' } })")).message,
    /has 'host', and so needs one of: port/,
  );
  assert.match(
    (await launchError("sh('sleep 100', { ready: { port: 'http' } })")).message,
    /from 1 to 65535, but is 'http'/,
  );
});

for (const [place, actions] of Object.entries({
  'a timer':
    "sh('touch done'), new TimerAction({ period: 0.5, actions: [new LogInfo({ msg: 'fired' }), new ReadyToTest()] })",
  'a handler':
    "sh('sleep 0.3; touch done'), new RegisterEventHandler(new OnProcessExit({ onExit: [new ReadyToTest()] }))",
  'a callback':
    "sh('sleep 0.3; touch done; echo go; sleep 100'), new RegisterEventHandler(new OnProcessIO({ onStdout: () => new ReadyToTest() }))",
  onExit: "sh('sleep 0.3; touch done', { onExit: new ReadyToTest() })",
})) {
  test(`ReadyToTest may sit in ${place}`, async () => {
    const run = await runFile(
      0,
      testFile(
        actions,
        "test('t', async () => { console.log('testing'); assert.ok((await import('node:fs')).existsSync('done')); });",
      ),
    );
    if (place === 'a timer') assert.match(run.stdout, /fired\ntesting/);
  });
}

test('a ReadyToTest that can no longer be reached, or that comes too late, is an error', async () => {
  const never =
    "sh('true'), new RegisterEventHandler(new EventHandler({ matcher: 'never', entities: new ReadyToTest() }))";
  assert.match((await launchError(never)).message, /can no longer be reached/);
  const hidden = await runFile(
    1,
    `const mark = new ReadyToTest();
    ${testFile("sh('read x', { onExit: () => mark })", "test('t', async ({ launch }) => { await launch.write('sh', '\\n'); await new Promise(() => {}); });")}`,
  );
  assert.match(hidden.case('generateTestDescription').message, /reached after the tests had started/);
});

test('the launch lives until the tests finish, although every process has exited', async () => {
  await runFile(
    0,
    testFile(
      "sh('true', { ready: { exitCode: 0 } })",
      "test('t', async ({ launch, procOutput }) => { await launch.start(sh('echo later')); await procOutput.assertWaitFor('later'); });",
    ),
  );
});
