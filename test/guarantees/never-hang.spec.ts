import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, runFile, testFile, until } from '../support/project.js';

const SLEEPER = "sh('echo up; sleep 100', { ready: { output: 'up' } })";
const OTHER = { 'b.test.ts': testFile('', "test('other file', () => {});") };

test('a test that never settles fails by name, and the rest still runs', async () => {
  const run = await runFile(
    1,
    testFile(
      SLEEPER,
      `
    test('hangs', { timeout: 0.2 }, () => new Promise(() => {}));
    test('waits', { timeout: 0.2 }, ({ procOutput }) =>
      procOutput.assertWaitFor('never', { timeout: 3600 }));
    test('next', () => {});`,
      "test('after', () => {});",
    ),
    { files: OTHER },
  );
  assert.deepEqual(run.statuses, {
    hangs: 'failed',
    waits: 'failed',
    next: 'passed',
    after: 'passed',
    'other file': 'passed',
  });
  assert.match(
    run.case('hangs').message,
    /did not finish within 0.2 s. If it needs longer, set the timeout option.*--timeout/,
  );
  assert.match(run.case('waits').text, /It was waiting in assertWaitFor[^]*a.test.ts:5/);
});

test('a test that spins fails by name, the rest of its file is reported, and other files run', async () => {
  const run = await runFile(
    1,
    testFile(
      SLEEPER,
      "test('first', () => {}); test('spins', { timeout: 0.2 }, () => { for (;;); }); test('next', () => {});",
    ),
    { files: OTHER },
  );
  assert.deepEqual(run.statuses, { first: 'passed', spins: 'failed', next: 'skipped', 'other file': 'passed' });
  assert.match(run.case('spins').text, /within 0.2 s, and kept the worker busy[^]*sh-1, last lines/);
});

test('a test that blocks past its deadline and then returns has still failed', async () => {
  const run = await runFile(
    1,
    testFile(
      '',
      "test('slow', { timeout: 0.05 }, () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200));",
    ),
  );
  assert.match(run.case('slow').message, /did not finish within 0.05 s/);
});

test('fake timers in a test do not stop its deadline', async () => {
  const run = await runFile(
    1,
    testFile(
      '',
      "test('t', { timeout: 0.2 }, () => { globalThis.setTimeout = globalThis.setImmediate = Date.now = () => 0; return new Promise(() => {}); }); test('next', () => {});",
    ),
  );
  assert.deepEqual(run.statuses, { t: 'failed', next: 'passed' });
});

test('process.exit in a test is its error, even when it is caught', async () => {
  const run = await runFile(
    1,
    testFile(SLEEPER, "test('exits', () => { try { process.exit(0); } catch {} }); test('next', () => {});"),
  );
  assert.deepEqual(run.statuses, { exits: 'error', next: 'passed' });
  assert.match(run.case('exits').message, /process.exit\(0\) was called/);
});

for (const [code, cause] of [
  ["process.kill(process.pid, 'SIGSEGV')", /crashed with SIGSEGV/],
  ["process.kill(process.pid, 'SIGKILL')", /killed by SIGKILL/],
  ['process.reallyExit(0)', /exited with code 0/],
]) {
  test(`a worker that ends by ${code} is an error of the running test`, async () => {
    const run = await runFile(
      1,
      testFile(SLEEPER, `test('dies', () => { ${code}; return new Promise(() => {}); }); test('next', () => {});`),
      { files: OTHER },
    );
    assert.deepEqual(run.statuses, { dies: 'error', next: 'skipped', 'other file': 'passed' });
    assert.match(run.case('dies').message, cause);
  });
}

for (const [how, code] of [
  ['waits', 'await new Promise(() => {});'],
  ['spins', 'for (;;);'],
]) {
  test(`a file or a description function that ${how} for ever is an error at a deadline`, async () => {
    const loading = await runFile(2, code, { args: ['--timeout', '0.5'] });
    assert.match(loading.case('load and run').message, /Loading the file did not finish within 0.5 s/);
    const describing = await runFile(
      1,
      `export async function generateTestDescription() { ${code} }
      export const s = activeSuite((test) => test('t', () => {}));`,
      { args: ['--timeout', '1'] },
    );
    assert.match(
      describing.report.cases.find(({ status }) => status === 'error').message,
      /The description function did not finish within 1 s/,
    );
  });
}

test('a shutdown handler that hangs does not keep the processes alive', async () => {
  const run = await runFile(
    1,
    testFile(
      `${SLEEPER}, new RegisterEventHandler(new OnShutdown({ onShutdown: () => new Promise(() => {}) }))`,
      "test('t', () => {});",
    ),
  );
  assert.match(run.case('generateTestDescription').message, /handler had not returned/);
});

test('the run ends although a test leaves a timer, a socket, a child and an exit handler that spins', async () => {
  const run = await runFile(
    0,
    testFile(
      '',
      `test('t', async () => {
    setInterval(() => {}, 1000);
    (await import('node:net')).createServer().listen(0, '127.0.0.1');
    (await import('node:child_process')).spawn('sleep', ['100'], { stdio: 'inherit', detached: true });
    process.on('exit', () => { for (;;); });
  });`,
    ),
  );
  assert.match(run.stdout, /The tests left processes behind, which launchtest ended: sleep 100/);
});

const GRACEFUL =
  "sh('trap \"echo INT >> signals\" INT; echo up; while ! test -s signals; do sleep 0.05; done; sleep 0.2', { ready: { output: 'up' } })";
const HANGING =
  "test.afterAll(() => console.log('torn down')); test('first', () => {}); test('hangs', () => { console.log('begun'); return new Promise(() => {}); }); test('next', () => {});";

for (const [signal, code] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
  ['SIGHUP', 129],
]) {
  for (const target of ['runner', 'group']) {
    test(`${signal} to the ${target} gives an orderly teardown, one SIGINT to each process, a report and exit code ${code}`, async () => {
      const run = new Project({ 'a.test.ts': testFile(GRACEFUL, HANGING), ...OTHER }).start();
      await run.waitForOutput('begun');
      process.kill(target === 'group' ? -run.child.pid : run.child.pid, signal);
      await run.finish(code);
      assert.deepEqual(run.statuses, { first: 'passed', hangs: 'error', next: 'skipped', run: 'error' });
      assert.match(run.case('hangs').message, new RegExp(`received ${signal}`));
      assert.match(run.stdout, /torn down[^]*1 file was not run/);
      assert.equal(run.project.read('signals'), 'INT\n');
    });
  }
}

for (const [when, source] of Object.entries({
  'while the launch starts': testFile(
    "sh('echo begun; sleep 100', { output: 'screen', ready: { output: 'never', timeout: 3600 } })",
    "test('t', () => {});",
  ),
  'while the file loads': "console.log('begun'); await new Promise(() => {});",
  'while a test spins': testFile(SLEEPER, "test('t', () => { console.log('begun'); for (;;); });"),
})) {
  test(`SIGINT ${when} ends the run`, async () => {
    const run = new Project({ 'a.test.ts': source }).start(['--timeout', '3600']);
    await run.waitForOutput('begun');
    run.child.kill('SIGINT');
    await run.finish(130);
    assert.match(
      run.report.cases.find(({ status }) => status === 'error').message,
      /Interrupted, because launchtest received SIGINT/,
    );
  });
}

const DEAF =
  'sh(\'trap "touch interrupted" INT; trap "" TERM; echo up; while :; do sleep 1; done\', { ready: { output: \'up\' }, sigtermTimeout: 3600, sigkillTimeout: 3600 })';

test('a second signal kills at once', async () => {
  const run = new Project({ 'a.test.ts': testFile(DEAF, HANGING) }).start();
  await run.waitForOutput('begun');
  run.child.kill('SIGINT');
  await until(() => run.project.has('interrupted'));
  await until(() => !run.child.kill('SIGINT') || run.code !== undefined);
  await run.finish(130);
  assert.equal(run.case('hangs').status, 'error');
});

for (const [what, body] of [
  ['waits', 'new Promise(() => {})'],
  ['spins', '{ for (;;); }'],
]) {
  test(`--run-timeout names a test that ${what}, and the report is done inside it`, async () => {
    const started = performance.now();
    const run = await runFile(
      1,
      testFile(DEAF, `test.afterAll(() => new Promise(() => {})); test('hangs', () => ${body});`),
      { args: ['--run-timeout', '6'] },
    );
    assert.ok(performance.now() - started < 6000);
    assert.equal(run.case('hangs').status, 'error');
    assert.match(run.case('hangs').message, /run timeout of 6 s/);
  });
}

for (const [what, body] of [
  ['waits', 'new Promise(() => {})'],
  ['spins', '{ for (;;); }'],
]) {
  test(`a handler that ${what} after a test program is an error at a deadline`, async () => {
    const run = await runFile(
      1,
      testFile(`new GTest({ path: 'sleep', prefix: 'sh -c "sleep 0.3"', onExit: () => ${body} })`, ''),
      { args: ['--timeout', '1'] },
    );
    assert.match(run.case('generateTestDescription').message, /handler/);
  });
}
