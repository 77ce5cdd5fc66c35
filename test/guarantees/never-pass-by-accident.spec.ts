import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';

const FILES = {
  'plain.sh': 'echo hi',
  'lost.sh': '#!/no/such/python\n',
  'dos.sh': '#!/bin/sh\r\necho hi\r\n',
  'env.sh': '#!/usr/bin/env python9\n',
  'folder/keep': '',
};

for (const [options, message] of [
  ["cmd: ['no-such-program']", /command not found: no-such-program. Install it, or add its folder to PATH/],
  ["cmd: ['./absent']", /command not found: .*absent. Check the path/],
  ["cmd: ['echo hello']", /Give each argument as its own item/],
  ["cmd: ['./plain.sh']", /plain.sh is not executable. Run `chmod \+x`/],
  ["cmd: ['./folder']", /is a directory/],
  ["cmd: ['./lost.sh']", /interpreter of .*\/no\/such\/python, cannot be run/],
  ["cmd: ['./dos.sh']", /Windows line ends/],
  ["cmd: ['true'], cwd: 'nowhere'", /cwd .*nowhere does not exist. Create/],
  ["cmd: ['true'], cwd: 'plain.sh'", /is not a directory/],
  ["cmd: ['true'], prefix: 'no-such-tool -q'", /command not found: no-such-tool/],
  ["cmd: ['no-such-program --flag'], shell: true", /exited with code 127.*not found/],
  ["cmd: ['./plain.sh'], shell: true", /exited with code 126.*not executable/],
  ["cmd: ['./absent'], prefix: 'nice'", /exited with code 127.*not found/],
  ["cmd: ['./env.sh']", /exited with code 127.*not found/],
]) {
  test(`a process with ${options} fails the launch`, async () => {
    const run = await runFile(
      1,
      testFile(`sh('sleep 100'),\nnew ExecuteProcess({ ${options} })`, "test('t', () => {});"),
      { files: FILES },
    );
    assert.equal(run.case('generateTestDescription').status, 'error');
    assert.match(run.case('generateTestDescription').message, message);
    assert.match(run.case('generateTestDescription').text, /a.test.ts:2/);
  });
}

test('a process that cannot start later on fails the running test at once', async () => {
  const run = await runFile(
    1,
    testFile(
      "new TimerAction({ period: 0.3, actions: [new ExecuteProcess({ cmd: ['no-such-program'] })] })",
      "test('t', () => new Promise(() => {})); test('next', () => {});",
    ),
    { args: ['--timeout', '3600'] },
  );
  assert.match(run.case('generateTestDescription').message, /command not found/);
  assert.equal(run.case('next').status, 'skipped');
});

const MISTAKES = {
  'forgotten await': ["procOutput.assertWaitFor('never')", /assertWaitFor was still pending. Put `await` before it/],
  'forgotten await on a boolean': ["assert.ok(procOutput.waitFor('never'))", /waitFor was still pending/],
  'forgotten await on a boolean that is false already': [
    "assert.ok(procOutput.waitFor('never', { process: 'gone' }))",
    /waitFor.*`await`/,
  ],
  'forgotten await in a helper': [
    "(async () => { await procInfo.assertWaitForShutdown('alive'); })()",
    /assertWaitForShutdown was still pending/,
  ],
  'forgotten await on a wait that fails at once': [
    "procOutput.assertWaitFor('never', { process: 'gone' })",
    /Unhandled rejection: gone-2 exited[^]*`await`/,
  ],
  'forgotten await on expect': [
    'expect(new Promise(() => {})).resolves.not.toBe(1)',
    /resolves.not.toBe was still pending/,
  ],
  'uncaught exception': [
    "await new Promise(() => setTimeout(() => { throw new Error('boom'); }))",
    /Uncaught exception: Error: boom\n.*Catch it there/,
  ],
  'unhandled rejection': ["Promise.reject(new Error('boom'))", /Unhandled rejection: Error: boom/],
  'unknown option on a wait': [
    "await procOutput.assertWaitFor('up', { timout: 1 })",
    /no option 'timout'. Did you mean 'timeout'/,
  ],
  'unknown option on an assertion': [
    'assertExitCodes(procInfo, { allowable_exit_codes: [0] })',
    /Did you mean 'allowableExitCodes'/,
  ],
  'a process in place of options': ["assertInStdout(procOutput, 'up', 'alive')", /takes an object of options/],
  'empty expectation': ["await procOutput.assertWaitFor('')", /must be some text/],
  'undefined expectation': ['await procOutput.assertWaitFor(testArgs.absent)', /but is undefined/],
  'undefined process': [
    "await procOutput.assertWaitFor('up', { process: undefined })",
    /the process must be an action/,
  ],
  'unknown name': [
    "await procOutput.assertNoOutput('x', { process: 'alvie', timeSpan: 3600 })",
    /no process that matches 'alvie'. Did you mean 'alive'[^]*alive-1, gone-2/,
  ],
  'unknown name in a boolean': [
    "await procOutput.waitFor('x', { process: 'other', timeout: 3600 })",
    /no process that matches 'other'/,
  ],
  'action that was not launched': [
    "assertExitCodes(procInfo, { process: sh('true') })",
    /no process that matches the action sh[^]*add the action/,
  ],
  'exit code of a running process': ['assertExitCodes(procInfo)', /alive-1 is still running[^]*postShutdownSuite/],
  'test inside a test': ["test('inner', () => {})", /after its suite had been defined/],
  'returned false': [
    "return procOutput.waitFor('never', { process: 'gone' })",
    /returned false[^]*Assert on the value/,
  ],
  'too few assertions': [
    'expect(1).toBe(1); expect.assertions(2); expect(1).toBe(1)',
    /Expected two assertions.*received one/,
  ],
  'empty pattern': ['await procOutput.assertWaitFor(new RegExp(testArgs.absent))', /must be some text/],
  'message that is no text': ['throw Object.assign(new Error(), { message: { code: 500 }, stack: 5 })', /code: 500/],
  'thrown undefined': ['throw undefined', /not an Error was thrown: undefined/],
};

test('each mistake in a test is an error that names the cause and the remedy, and spares the next test', async () => {
  const tests = Object.entries(MISTAKES).map(
    ([name, [code]]) =>
      `test('${name}', async ({ procOutput, procInfo, testArgs }) => { ${code}; }); test('after ${name}', () => {});`,
  );
  const run = await runFile(
    1,
    testFile(
      "sh('echo up; sleep 100', { name: 'alive', ready: { output: 'up' } }), sh('true', { name: 'gone', ready: { exitCode: 0 } })",
      tests.join('\n'),
    ),
  );
  for (const [name, [, message]] of Object.entries(MISTAKES)) {
    assert.match(run.case(name).message, message);
    assert.deepEqual([run.case(name).status, run.case(`after ${name}`).status], ['error', 'passed'], name);
  }
});

test('a file with no tests beside others is a warning', async () => {
  assert.match(
    (await runFile(0, testFile('', "test('t', () => {});"), { files: { 'b.test.ts': '' } })).stdout,
    /b.test.ts: The file has no tests/,
  );
});

test('assertExitCodes with no process at all is an error', async () => {
  assert.match(
    (await runFile(1, testFile('', '', "test('t', ({ procInfo }) => assertExitCodes(procInfo));"))).case('t').message,
    /has started no process/,
  );
});

for (const [mistake, source, message] of [
  [
    'a suite that is not exported',
    "const hidden = activeSuite((test) => test('u', () => {}));",
    /not exported[^]*export const/,
  ],
  [
    'two tests with one name',
    "export const s = activeSuite((test) => { test('u', () => {}); test('u', () => {}); });",
    /two tests called 'u'; the first is at a.test.ts:3/,
  ],
  [
    'an unknown option on an action',
    "sh('true', { additional_env: {} });",
    /ExecuteProcess has no option 'additional_env'. Did you mean 'additionalEnv'/,
  ],
  ['an unknown option on a suite', "export const s = activeSuite({ scop: 'test' }, () => {});", /Did you mean 'scope'/],
  [
    'an unknown option on a test',
    "export const s = activeSuite((test) => test('u', { tag: [] }, () => {}));",
    /Did you mean 'tags'/,
  ],
  ['a command given as one string', "new ExecuteProcess({ cmd: 'echo hi' });", /cmd must be a list/],
  ['an undefined argument', "new ExecuteProcess({ cmd: ['echo', undefined] });", /cmd must be a list/],
  [
    'a handler in place of an action',
    'new LaunchDescription([new OnShutdown({ onShutdown: [] })]);',
    /must be an action/,
  ],
  ['an empty suite', 'export const s = activeSuite(() => {});', /has no tests/],
  ['an async suite', "export const s = activeSuite(async (test) => test('u', () => {}));", /must not be async/],
  ['a test with no body', "export const s = activeSuite((test) => test('u'));", /body must be a function/],
  ['a generator as a test', "export const s = activeSuite((test) => test('u', function* () {}));", /no generator/],
  ['an empty table', "export const s = activeSuite((test) => test.each([])('u', () => {}));", /one row or more/],
  ['an empty grid', 'parametrize({ a: [] }, generateTestDescription);', /empty list/],
]) {
  test(`${mistake} keeps the file from loading`, async () => {
    const run = await runFile(2, testFile('', "test('t', () => {});") + source);
    assert.match(run.case('load and run').message, message);
    assert.match(run.stdout, /load and run +a.test.ts:3\n|called from a.test.ts:3\n/);
  });
}

for (const signal of ['SEGV', 'ABRT', 'BUS', 'FPE', 'ILL']) {
  test(`death by SIG${signal} before shutdown is an error although every test passes`, async () => {
    const run = await runFile(
      1,
      testFile(
        `sh('echo last words; kill -${signal} $$')`,
        "test('t', ({ procInfo }) => procInfo.assertWaitForShutdown('sh'));",
      ),
    );
    assert.deepEqual(run.statuses, { t: 'passed', generateTestDescription: 'error' });
    assert.match(
      run.case('generateTestDescription').text,
      new RegExp(`sh-1 crashed with SIG${signal} before the shutdown.*mayCrash[^]*last words`),
    );
  });
}

test('exit code 127 is no error if a test asserts on it', async () => {
  await runFile(
    0,
    testFile(
      "sh('exit 127')",
      '',
      "test('t', ({ procInfo }) => assertExitCodes(procInfo, { allowableExitCodes: [127] }));",
    ),
  );
});

test('a crash behind a shell or a prefix, or one that a respawn covers, is an error too', async () => {
  await runFile(
    1,
    testFile(
      "sh('kill -SEGV $$', { prefix: `sh -c '\"$@\"; exit $?' wrapper` })",
      "test('t', ({ procInfo }) => procInfo.assertWaitForShutdown('sh'));",
    ),
  );
  await runFile(
    1,
    testFile(
      'new ExecuteProcess({ cmd: ["sh -c \'kill -SEGV $$\'; exit $?"], shell: true })',
      "test('t', ({ procInfo }) => procInfo.assertWaitForShutdown('sh'));",
    ),
  );
  await runFile(
    1,
    testFile(
      "sh('test -e once && exec sleep 100; touch once; kill -SEGV $$', { respawn: true })",
      "test('t', ({ procInfo }) => procInfo.assertWaitForStartup('sh', { restarts: 1 }));",
    ),
  );
});

test('a crash that the test caused or the action allows is no error', async () => {
  const run = await runFile(
    0,
    testFile(
      "sh('exec sleep 100', { name: 'victim' }), sh('kill -ABRT $$', { mayCrash: true })",
      `test('t', async ({ launch, procInfo }) => {
    await launch.signal('victim', 'SIGSEGV');
    await procInfo.assertWaitForShutdown('victim');
  });`,
    ),
  );
  assert.doesNotMatch(run.stdout, /Warnings/);
});

test('other bad exits, and crashes during shutdown, are warnings until a test asserts on them', async () => {
  const actions =
    "sh('exit 3', { name: 'early' }), sh('trap \"kill -SEGV $$\" INT; echo up; while :; do sleep 1; done', { name: 'late', ready: { output: 'up' } })";
  const silent = await runFile(
    0,
    testFile(actions, '', "test('t', ({ procInfo }) => assert.ok(procInfo.get('early').pid));"),
  );
  assert.match(
    silent.stdout,
    /Warnings\n {2}early-1 exited with code 3, and no test asserted on that.\n {2}late-2 crashed with SIGSEGV during its shutdown/,
  );
  const asserted = await runFile(
    0,
    testFile(
      actions,
      '',
      "test('t', ({ procInfo }) => assertExitCodes(procInfo, { allowableExitCodes: [3, 'SIGSEGV'] }));",
    ),
  );
  assert.doesNotMatch(asserted.stdout, /Warnings/);
  await runFile(
    1,
    testFile(actions, '', "test('t', ({ procInfo }) => assertExitCodes(procInfo, { process: 'late' }));"),
  );
});

test('a required process that fails behind the back of a test makes it an error', async () => {
  const source = (code, rest) =>
    testFile(
      `sh('read x; exit ${code}', { required: true })`,
      `test('t', async ({ launch, procInfo, procOutput }) => { await launch.write('sh', '\\n'); ${rest} });`,
    );
  const unaware = "while (procInfo.get('sh').running) await new Promise(setImmediate);";
  assert.match((await runFile(1, source(7, unaware))).case('t').message, /sh-1, which is required, exited with code 7/);
  assert.match(
    (await runFile(1, source(0, "await procOutput.assertNoOutput('ERROR', { timeSpan: 3600 });"))).case('t').message,
    /which is required/,
  );
  await runFile(0, source(7, "await procInfo.assertWaitForShutdown('sh');"));
});

test('a test program or a ReadyToTest that a callback hides, and a process that a timer never starts, are reported', async () => {
  const run = await runFile(
    1,
    `const hidden = [new GTest({ path: 'arm' }), new ReadyToTest()];
    ${testFile(
      `sh('sleep 100', { onExit: ({ exitCode }) => exitCode === 0 && hidden }), new GTest({ path: 'leg', condition: new IfCondition(false) }),
      new TimerAction({ period: 3600, actions: sh('true', { name: 'late' }) })`,
      "test('t', () => {});",
    )}`,
  );
  assert.match(run.case('load and run').message, /^GTest arm never ran/);
  assert.match(
    run.stdout,
    /late never started: the launch ended before a timer of 3600 s had fired.\n {2}The ReadyToTest at a.test.ts:1 was never reached/,
  );
  assert.doesNotMatch(run.stdout, /GTest leg/);
  const alone = await runFile(
    1,
    `const program = new GTest({ path: 'false' });\n${testFile('new OpaqueFunction({ function: () => program })', '')}`,
  );
  assert.match(alone.case('run').message, /without reporting any test/);
});

test('a group stands also for its processes that have yet to start', async () => {
  const run = await runFile(
    1,
    `const group = new GroupAction([sh('true'), new TimerAction({ period: 0.3, actions: sh('echo FATAL') })]);
    ${testFile('group', "test('t', ({ procOutput }) => procOutput.assertNoOutput('FATAL', { process: group, timeSpan: 3600 }));")}`,
  );
  assert.match(run.case('t').message, /sh-2 printed 'FATAL'/);
});

test("after a test has started an action again, the earlier process's output does not count", async () => {
  await runFile(
    0,
    `const server = sh('test -e once && exit; touch once; echo listening; exec sleep 100');
    ${testFile(
      'server',
      `test('t', async ({ launch, procOutput, procInfo }) => {
      await procOutput.assertWaitFor('listening');
      await launch.stop(server);
      await launch.start(server);
      for (const process of [server, 'sh']) assert.deepEqual([await procOutput.waitFor('listening', { process }), procInfo.lives(process).length], [false, 2]);
    });`,
    )}`,
  );
});

test('a slip in the name of a fixture is no expected failure', async () => {
  assert.match(
    (await runFile(1, testFile('', "test.xfail('t', ({ procOuput }) => procOuput.text());"))).case('t').message,
    /no 'procOuput'. Did you mean 'procOutput'/,
  );
});
