import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { Project, runFile, testFile } from '../support/project.js';
import { needsTools } from '../support/requirements.js';

test('name, cwd, env, additionalEnv, shell and prefix shape the process', async () => {
  const actions = `
    sh('pwd', { name: 'here' }), sh('pwd', { name: 'there', cwd: 'sub' }),
    new ExecuteProcess({ name: 'bare', cmd: ['/usr/bin/env'], env: { A: 1 }, additionalEnv: { B: 'two' } }),
    sh('echo $OUTER $B \${LD_PRELOAD-none} $RCUTILS_LOGGING_BUFFERED_STREAM', { name: 'added', additionalEnv: { B: 'two' } }),
    new ExecuteProcess({ cmd: ['echo abc', '|', 'tr a x'], shell: true }),
    new ExecuteProcess({ cmd: ['/bin/last', 'word'], prefix: "printf '%s, '" })`;
  await runFile(
    0,
    testFile(
      actions,
      '',
      `test('t', ({ procOutput, procInfo }) => {
    const text = (process) => procOutput.text({ process }).trim();
    assert.deepEqual(procInfo.processNames(), ['here-1', 'there-2', 'bare-3', 'added-4', 'echo-5', 'last-6']);
    assert.deepEqual(['here', 'there', 'added', 'echo', 'last'].map(text), [process.cwd(), process.cwd() + '/sub', 'outer two none 0', 'xbc', '/bin/last, word,']);
    assert.match(text('bare'), /^A=1$[^]*^B=two$/m);
    assert.doesNotMatch(text('bare'), /OUTER|HOME=/);
  });`,
    ),
    { files: { 'sub/keep': '' }, env: { OUTER: 'outer', LD_PRELOAD: undefined } },
  );
});

test("a copy of process.env does not bring back the shell's ROS domain, nor does a value of its own", async () => {
  const actions =
    "[process.env, SHELL, { ROS_DOMAIN_ID: 202 }].flatMap((env) => [{ env }, { additionalEnv: env }]).map((options) => sh('echo $ROS_DOMAIN_ID', options))";
  const run = await runFile(
    0,
    'const SHELL = { ...process.env };' +
      testFile(
        actions,
        '',
        `test('t', ({ procOutput, launch }) => {
    const own = launch.environment.ROS_DOMAIN_ID;
    assert.deepEqual([procOutput.lines(), own === '201'], [Array(6).fill(own), false]);
  });`,
      ),
    { env: { ROS_DOMAIN_ID: '201' } },
  );
  assert.deepEqual(run.stdout.match(/sets ROS_DOMAIN_ID to '\d+'/g), ["sets ROS_DOMAIN_ID to '202'"]);
});

test('children get real pipes, which they can reopen, and no other descriptor', async () => {
  const script =
    'test -p /dev/stdin && test -p /dev/stdout && test -p /dev/stderr && echo x > /dev/stderr && ls /proc/$$/fd > /dev/stdout';
  await runFile(
    0,
    testFile(
      `sh('sleep 100'), sh('${script}; exit $?', { name: 'probe', ready: { exitCode: 0 } })`,
      `test('t', ({ procOutput }) => {
    assert.equal(procOutput.text({ process: 'probe', stream: 'stderr' }), 'x\\n');
    assert.deepEqual(procOutput.lines({ process: 'probe', stream: 'stdout' }).filter((fd) => fd < 10), ['0', '1', '2']);
  });`,
    ),
  );
});

test("Python's prints arrive at once, and both streams are searched", needsTools('python3'), async () => {
  await runFile(
    0,
    testFile(
      "new ExecuteProcess({ cmd: ['python3', '-c', 'import sys, time; print(1); print(2, file=sys.stderr); time.sleep(100)'] })",
      `
    test('t', async ({ procOutput }) => { await procOutput.assertWaitFor(/^1$/); await procOutput.assertWaitFor(/^2$/); });`,
    ),
  );
});

test(
  "emulateTty makes a C program's printf arrive, and a silent process brings that up",
  needsTools('cc'),
  async () => {
    const project = new Project({
      'talk.c':
        '#include <stdio.h>\n#include <unistd.h>\nint main(void) { printf("up\\n"); fprintf(stderr, "tty %d\\n", isatty(2)); pause(); }',
      'a.test.ts': testFile(
        "new ExecuteProcess({ name: 'tty', cmd: ['./talk'], emulateTty: true }), new ExecuteProcess({ name: 'pipe', cmd: ['./talk'] })",
        `
      test('tty', async ({ procOutput }) => {
        await procOutput.assertWaitFor(/^up$/, { process: 'tty', stream: 'stdout' });
        await procOutput.assertWaitFor('tty 1\\n', { process: 'tty', stream: 'stderr' });
      });
      test('pipe', ({ procOutput }) => procOutput.assertWaitFor('up', { process: 'pipe', timeout: 0.2 }));`,
      ),
    });
    execFileSync('cc', ['talk.c', '-o', 'talk'], { cwd: project.dir });
    const run = await project.run(1);
    assert.deepEqual(run.statuses, { tty: 'passed', pipe: 'failed' });
    assert.match(run.case('pipe').message, /pipe-2 did not print 'up' within 0.2 s\n.*emulateTty: true/);
  },
);

for (const emulateTty of [false, true]) {
  test(`all the output of a process that exits at once is there after shutdown (emulateTty: ${emulateTty})`, async () => {
    const actions = `Array.from({ length: 20 }, () => new ExecuteProcess({ cmd: ['echo', 'hello'] })),
      new ExecuteProcess({ cmd: ['seq', 50000], emulateTty: ${emulateTty}, ready: { exitCode: 0 } })`;
    await runFile(
      0,
      testFile(
        actions,
        '',
        `test('t', ({ procOutput, procInfo }) => {
      assertExitCodes(procInfo, { allowableExitCodes: [0] });
      assert.equal(procOutput.lines({ process: 'echo', strictProcMatching: false }).length, 20);
      assert.deepEqual(procOutput.lines({ process: 'seq' }), Array.from({ length: 50000 }, (_, index) => String(index + 1)));
    });`,
      ),
    );
  });
}

test('what a process prints while it stops is there after shutdown', async () => {
  await runFile(
    0,
    testFile(
      "sh('trap \"sleep 0.2; printf late; exit 0\" INT; echo up; while :; do sleep 1; done', { ready: { output: 'up' } })",
      '',
      `
    test('t', ({ procOutput, procInfo }) => { assertInStdout(procOutput, 'late'); assertExitCodes(procInfo, { allowableExitCodes: [0] }); });`,
    ),
  );
});

test('a description is immutable, and one action serves many launches', async () => {
  await runFile(
    0,
    `const cmd = ['echo', 'first'];
    const echo = new ExecuteProcess({ cmd });
    const actions = [echo];
    const description = new LaunchDescription(actions);
    cmd[1] = 'changed';
    actions.push(sh('exit 1'));
    export const generateTestDescription = () => description;
    export const each = postShutdownSuite({ scope: 'test' }, (test) => test.each([1, 2])('t', ({ procOutput, procInfo }) => {
      assert.deepEqual([procOutput.text({ process: echo }), procInfo.processNames()], ['first\\n', ['echo-1']]);
    }));`,
  );
});
