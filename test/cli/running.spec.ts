import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, runFile, testFile, until } from '../support/project.js';

const SELECTABLE = `export const generateTestDescription = () => new LaunchDescription([sh('touch started-nav')]);
  export const nav = activeSuite({ tags: ['sim'] }, (test) => {
    test('plans a route', { tags: ['slow'] }, () => {});
    test.each([1, 2])('docks', () => {});
  });
  export const arm = activeSuite({ launch: () => new LaunchDescription([sh('touch started-arm')]) }, (test) => test('Plans a grasp', () => {}));`;

test('-k, -m and file::suite::test select tests, and --list shows them', async () => {
  const project = new Project({ 'a.test.ts': SELECTABLE });
  const [route, dock1, dock2, grasp] = [
    'nav::plans a route',
    'nav::docks[1]',
    'nav::docks[2]',
    'arm::Plans a grasp',
  ].map((id) => `a.test.ts::${id}`);
  for (const [args, expected] of [
    [[], [route, dock1, dock2, grasp]],
    [
      ['-k', 'plans'],
      [route, grasp],
    ],
    [['-k', 'plans a route'], [route]],
    [['-k', 'not (plans or docks[2]) and nav'], [dock1]],
    [
      ['-k', 'grasp or docks and 2'],
      [dock2, grasp],
    ],
    [['-k', 'p*grasp'], [grasp]],
    [
      ['-m', 'sim and not slow'],
      [dock1, dock2],
    ],
    [['-m', 'not sim'], [grasp]],
    [
      ['a.test.ts::arm', 'a.test.ts::nav::docks'],
      [dock1, dock2, grasp],
    ],
    [[dock2], [dock2]],
  ]) {
    assert.deepEqual((await project.run(0, ['--list', ...args])).stdout.trim().split('\n'), expected, args.join(' '));
  }
  assert.match(
    (await project.run(2, ['a.test.ts::nav::plans a rout'])).stdout,
    /has no 'nav::plans a rout'. Did you mean 'nav::plans a route'/,
  );
  assert.deepEqual(JSON.parse((await project.run(0, ['--list', '--json', '-m', 'slow'])).stdout).files[0].tests, [
    { suite: 'nav', name: 'plans a route', tags: ['sim', 'slow'], line: 3 },
  ]);

  assert.match(
    (await project.run(0, ['-k', 'grasp', '--durations', '1'])).stdout,
    /Slowest\n +\d+ ms {2}a.test.ts::arm::Plans a grasp\n\n1 passed, 3 deselected/,
  );
  assert.deepEqual([project.has('started-nav'), project.has('started-arm')], [false, true]);
});

test('-x and --maxfail stop the run', async () => {
  const failing = (prefix) => testFile('', `test.each([1, 2])('${prefix}', () => assert.fail());`);
  const project = new Project({ 'a.test.ts': failing('a'), 'b.test.ts': failing('b') });
  assert.deepEqual((await project.run(1, ['-x'])).statuses, { 'a[1]': 'failed', 'a[2]': 'skipped' });
  assert.deepEqual((await project.run(1, ['--maxfail', '3'])).statuses, {
    'a[1]': 'failed',
    'a[2]': 'failed',
    'b[1]': 'failed',
    'b[2]': 'skipped',
  });
});

test('--last-failed runs what failed until it has passed, and then everything', async () => {
  const unless = (name) => `test('${name}', () => assert.ok(process.env.FIXED?.includes('${name}')));`;
  const project = new Project({
    'a.test.ts': testFile('', `test('fine', () => {}); ${unless('x')} ${unless('y')}`),
    'b.test.ts': testFile('', "test('other', () => {});"),
    'c.test.ts': testFile(
      "new ExecuteProcess({ cmd: [process.env.FIXED ? 'true' : 'absent'] })",
      "test('launched', () => {});",
    ),
  });
  const rerun = async (code, FIXED) =>
    Object.keys((await project.run(code, ['--last-failed'], { env: { FIXED } })).statuses);
  await project.run(1);
  assert.deepEqual(await rerun(1, 'x'), ['x', 'y', 'launched']);
  assert.deepEqual(await rerun(0, 'xy'), ['y']);
  assert.deepEqual(await rerun(0, 'xy'), ['fine', 'x', 'y', 'other', 'launched']);
});

test('-j runs files side by side, with tidy output and a report in a fixed order', async () => {
  // The first file can end only after the second has run.
  const waiting = (own, other) =>
    testFile(
      '',
      `test('${own}1', () => {}); test('${own}2', async ({ launch }) => {
    await launch.start(sh('touch ${own}; echo up; sleep 100', { ready: { output: 'up', file: '${other}' } })); });`,
    );
  const run = await new Project({
    'a.test.ts': waiting('a', 'c'),
    'b.test.ts': waiting('b', 'a'),
    'c.test.ts': waiting('c', 'b'),
  }).run(0, ['-j', '2']);
  assert.deepEqual(Object.keys(run.statuses), ['a1', 'a2', 'b1', 'b2', 'c1', 'c2']);
  for (const name of 'abc') {
    assert.match(run.stdout, new RegExp(`^${name}.test.ts\n✓ running › ${name}1 .*\n✓ running › ${name}2 `, 'm'));
  }
  await runFile(0, testFile('', "test('t', () => {});"), { args: ['-j', 'auto'] });
});

test('shards share out every file once', async () => {
  const project = new Project(
    Object.fromEntries([...'abc'].map((name) => [`${name}.test.ts`, testFile('', `test('${name}', () => {});`)])),
  );
  const shard = async (share) => Object.keys((await project.run(0, ['--shard', share])).statuses);
  assert.deepEqual([await shard('1/2'), await shard('2/2'), await shard('4/4')], [['a', 'c'], ['b'], []]);
});

const COUNTING =
  "import fs from 'node:fs'; const count = (name) => { fs.appendFileSync(name, '.'); return fs.statSync(name).size; };\n";

test('--retries repeats a launch, and a late pass is flaky', async () => {
  const run = await runFile(
    1,
    `${COUNTING}${testFile(
      "count('launches') && sh('true')",
      `
    test('steady', () => {});
    test('flaky', () => assert.ok(count('flaky') > 1, 'first try'));
    test('dependent', { dependsOn: 'flaky' }, () => {});
    test('broken', () => assert.fail());`,
    )}
    export const other = activeSuite({ scope: 'suite' }, (test) => test('apart', () => void count('apart')));`,
    { args: ['--retries', '2'] },
  );
  assert.deepEqual(run.statuses, {
    steady: 'passed',
    flaky: 'flaky',
    dependent: 'passed',
    broken: 'failed',
    apart: 'passed',
  });
  assert.deepEqual(
    [run.project.read('launches'), run.project.read('apart'), run.case('flaky').message],
    ['....', '.', 'first try'],
  );
  assert.match(
    run.stdout,
    /flaky \(will retry\)[^]*Flaky: passed only on a retry\n {2}a.test.ts::running::flaky[^]*3 passed, 1 flaky, 1 failed/,
  );
});

test('a launch that fails, or a worker that dies, is retried too', async () => {
  const launch = await runFile(
    0,
    COUNTING + testFile("new ExecuteProcess({ cmd: [count('n') > 1 ? 'true' : 'absent'] })", "test('t', () => {});"),
    { args: ['--retries', '1'] },
  );
  assert.deepEqual(launch.statuses, { t: 'passed', generateTestDescription: 'flaky' });
  const worker = await runFile(
    0,
    COUNTING +
      testFile('', "test('t', () => count('n') > 1 || process.kill(process.pid, 'SIGKILL')); test('u', () => {});"),
    { args: ['--retries', '1'] },
  );
  assert.deepEqual(worker.statuses, { t: 'flaky', u: 'passed' });
});

test('a failure stands if its retry does not get as far as the test', async () => {
  const run = await runFile(
    1,
    COUNTING +
      testFile("new ExecuteProcess({ cmd: [count('n') > 1 ? 'absent' : 'true'] })", "test('t', () => assert.fail());"),
    { args: ['--retries', '1'] },
  );
  assert.deepEqual(run.statuses, { t: 'failed', generateTestDescription: 'error' });
});

test('a test that passed at first and fails in a retry has failed', async () => {
  const run = await runFile(
    1,
    COUNTING +
      testFile('', "test('t', () => assert.ok(count('t') > 1));", "test('u', () => assert.equal(count('u'), 1));"),
    { args: ['--retries', '1'] },
  );
  assert.deepEqual(
    run.report.cases.map(({ name, status }) => `${name} ${status}`),
    ['t flaky', 'u failed'],
  );
});

test("a test program's failure stands if a retry does not report that case", async () => {
  const program = `#!/bin/sh
test -e once && name=other || name=arm; test -e once || fault='<failure/>'; touch once
echo "<testsuite><testcase name='$name'>$fault</testcase></testsuite>" > "\${1#*xml:}"`;
  const run = await runFile(1, testFile("new GTest({ path: './program' })", ''), {
    args: ['--retries', '1'],
    files: { program },
  });
  assert.deepEqual(run.statuses, { other: 'passed', arm: 'failed' });
});

test('--last-failed repeats the active tests that came before a failed post-shutdown test', async () => {
  const { project } = await runFile(
    1,
    testFile('', "test('uses', () => {});", "test('fine', () => {}); test('checks', () => assert.fail());"),
  );
  assert.deepEqual((await project.run(1, ['--last-failed'])).statuses, { uses: 'passed', checks: 'failed' });
});

test("--repeat prints each test's failure rate", async () => {
  const run = await runFile(
    1,
    COUNTING + testFile('', "test('steady', () => {}); test('shaky', () => assert.notEqual(count('n'), 2));"),
    { args: ['--repeat', '4'] },
  );
  assert.match(
    run.stdout,
    /Failure rates\n +0% {2}0\/4 {2}a.test.ts › running › steady\n +25% {2}1\/4 {2}a.test.ts › running › shaky/,
  );
  assert.equal(Object.keys(run.statuses).length, 8);
});

test('--hold keeps the system up after a failure until Enter, and prints its environment', async () => {
  const run = new Project({
    'a.test.ts': testFile(
      "sh('echo $ROS_DOMAIN_ID > domain; exec sleep 123', { ready: { file: 'domain' } })",
      "test('t', { timeout: 0.1 }, () => assert.fail('look'));",
    ),
  }).start(['--hold']);
  await run.waitForOutput('Press Enter');
  await until(() => run.processes().some(({ command }) => command === 'sleep 123'));
  assert.match(run.stdout, new RegExp(`look[^]*export ROS_DOMAIN_ID=${run.project.read('domain')}`));
  run.child.stdin.write('\n');
  await run.finish(1);
  assert.equal(run.stdout.match(/✗/g).length, 1);
});

test('--inspect waits for a debugger, and turns deadlines off', async () => {
  const run = new Project({
    'a.test.ts': testFile(
      '',
      "test('t', { timeout: 0.001 }, () => { const secret = 41; debugger; assert.ok(secret); });",
    ),
  }).start(['--inspect', '--inspect-port', '0']);
  const url = await until(() => /ws:\S+/.exec(run.stdout)?.[0]);
  const socket = new WebSocket(url);
  const send = (method, params) => socket.send(JSON.stringify({ id: 1, method, params }));
  let value;
  socket.onopen = () => ['Debugger.enable', 'Runtime.runIfWaitingForDebugger'].forEach((method) => send(method));
  socket.onmessage = ({ data }) => {
    const { method, params, result } = JSON.parse(data);
    if (method === 'Debugger.paused') {
      send('Debugger.evaluateOnCallFrame', { callFrameId: params.callFrames[0].callFrameId, expression: 'secret + 1' });
    }
    if (result?.result) {
      value = result.result.value;
      send('Debugger.resume');
    }
  };
  await run.finish(0);
  assert.equal(value, 42);
});
