import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ROOT, runFile, testFile } from '../support/project.js';

const PASSING = testFile("sh('echo hi')", "test('passes', ({ procOutput }) => procOutput.assertWaitFor('hi'));");
const listed = async (project, ...args) =>
  (await project.run(0, ['--list', ...args])).stdout
    .trim()
    .split('\n')
    .map((line) => line.split('::')[0]);

test('finds files, directories and globs, and by default skips build folders', async () => {
  const names = [
    'a.test.ts',
    'sub/b.test.ts',
    'sub/deep/c.test.ts',
    'odd [1].test.ts',
    'node_modules/x.test.ts',
    'build/x.test.ts',
    'sub/install/x.test.ts',
    'log/x.test.ts',
  ];
  const project = new Project(Object.fromEntries(names.map((name) => [name, PASSING])));
  assert.deepEqual(await listed(project), ['a.test.ts', 'odd [1].test.ts', 'sub/b.test.ts', 'sub/deep/c.test.ts']);
  assert.deepEqual(await listed(project, 'sub', 'sub/b.test.ts'), ['sub/b.test.ts', 'sub/deep/c.test.ts']);
  assert.deepEqual(await listed(project, '**/{a,c}.test.ts'), ['a.test.ts', 'sub/deep/c.test.ts']);
  assert.deepEqual(await listed(project, 'odd [1].test.ts', 'build/x.test.ts'), ['odd [1].test.ts', 'build/x.test.ts']);
});

test('exits with 5 when there is no test, and says so in the report', async () => {
  assert.match((await new Project().run(5)).case('run').message, /No test was found/);
  assert.match((await runFile(5, PASSING, { args: ['-k', 'absent'] })).stdout, /No test was selected/);
  const run = await runFile(5, testFile("sh('touch started')", ''));
  assert.equal(run.project.has('started'), false);
});

test('a folder with no test file points to the launch files and Python tests in it', async () => {
  const project = new Project({
    'robot/launch/robot.launch.xml': '<launch/>',
    'robot/package.xml': '<package/>',
    'robot/test/test_flake8.py': 'import pytest',
    'robot/test/test_robot_launch.py': 'def generate_test_description(): pass',
  });
  const said = async (...args) => (await project.run(5, args)).stdout.replace(/\s+/g, ' ');
  const pythonTest = 'A launch_testing file, such as robot/test/test_robot_launch.py, runs if you name it.';
  const launchFile = 'A launch file, such as robot/launch/robot.launch.xml, is smoke-tested if you name it.';
  assert.ok((await said()).includes(`${pythonTest} ${launchFile}`));
  assert.ok((await said('robot/test')).includes(`for 'robot/test'. ${pythonTest} Failed`));
  assert.ok((await said('robot/*.ts')).includes("for 'robot/*.ts'. Failed"));
});

test('a package that is named as for ros2 launch is pointed to', async () => {
  const project = new Project({ 'install/share/ament_index/resource_index/packages/robot': '' });
  const env = { AMENT_PREFIX_PATH: `${project.path('absent')}:${project.path('install')}` };
  const { stderr } = await project.run(2, ['robot', 'robot.launch.py'], { env });
  assert.match(stderr, /'robot'\. It is a ROS package, but launchtest takes a path/);
  assert.ok(stderr.includes(project.path('install/share/robot')), stderr);
});

test('--help names each kind of file that runs', async () => {
  assert.match((await new Project().run(0, ['--help'])).stdout, /\*\.test\.ts[^]*launch file[^]*launch_testing file/);
});

for (const [args, message] of [
  [['a.tset.ts'], /no file or directory 'a.tset.ts'. Did you mean 'a.test.ts'/],
  [['speed=3'], /is written speed:=3/],
  [[':=3'], /has no name/],
  [['--verbos'], /unknown option '--verbos'[^]*--verbose/],
  [['--timeout', 'soon'], /number of seconds/],
  [['-j', '0'], /1 or more/],
  [['--shard', '3/2'], /i from 1 to n/],
  [['-k', 'a and (b'], /Expected '\)'/],
  [['--json'], /goes with/],
  [['robot.launch.xml', '--run-for', 'long'], /number of seconds, 0 or more/],
]) {
  test(`${args.join(' ')} is wrong usage, and replaces an earlier report`, async () => {
    const run = await runFile(2, PASSING, {
      args,
      files: { 'results/report.xml': '<testsuites tests="1"/>', 'robot.launch.xml': '<launch/>' },
    });
    assert.match(run.stderr, message);
    assert.equal(run.report.totals.errors, '1');
  });
}

const WITH_ARGUMENTS = testFile(
  `new DeclareLaunchArgument('word', { description: 'What to say' }),
   new DeclareLaunchArgument('mode', { defaultValue: 'slow', choices: ['slow', 'fast'] }),
   new ExecuteProcess({ name: 'direct', cmd: ['printf', '%s', new LaunchConfiguration('word')] }),
   new ExecuteProcess({ name: 'shell', shell: true, cmd: [
     "# Don't read this.\\nprintf", "'%s|'", new LaunchConfiguration('word'), ['"', new LaunchConfiguration('word'), '"'], ["'", new LaunchConfiguration('word'), "'"],
   ] })`,
  '',
  `test('echoes', ({ procOutput, testArgs }) => {
    console.log(JSON.stringify(testArgs));
    assert.equal(procOutput.text({ process: 'direct' }), testArgs.word);
    assert.equal(procOutput.text({ process: 'shell' }), (testArgs.word + '|').repeat(3));
  });`,
);

test('launch arguments go anywhere, the last wins, and no shell reads them', async () => {
  const word = 'a:=b $(touch hacked) `touch hacked`; "x" \'y\' \\ *';
  const run = await runFile(0, WITH_ARGUMENTS, { args: ['word:=first', 'a.test.ts', '-j', '1', `word:=${word}`] });
  assert.ok(run.stdout.includes(JSON.stringify({ word, mode: 'slow' })), run.stdout);
  assert.equal(run.project.has('hacked'), false);
});

test('a missing argument or a wrong choice is an error', async () => {
  const missing = await runFile(2, WITH_ARGUMENTS, { args: ['wrod:=x'] });
  assert.match(
    missing.case('generateTestDescription').message,
    /'word' \(What to say\) is required. Pass word:=<value>. Is 'wrod' a slip/,
  );
  assert.equal(missing.case('echoes').status, 'skipped');
  const wrong = await runFile(2, WITH_ARGUMENTS, { args: ['word:=x', 'mode:=fsat'] });
  assert.match(
    wrong.case('generateTestDescription').message,
    /'fsat', but must be one of: slow, fast. Did you mean 'fast'/,
  );
});

test('only an argument that nothing declares or reads is a warning', async () => {
  const source = testFile(
    "new DeclareLaunchArgument('speed', { defaultValue: 1 }), sh('true', { name: new LaunchConfiguration('name') })",
    "test('t', ({ testArgs }) => void testArgs.read);",
  );
  const { stdout } = await runFile(0, source, { args: ['sped:=1', 'name:=x', 'read:=1'] });
  assert.deepEqual(stdout.match(/Nothing declares.*/g), [
    "Nothing declares or reads the launch argument 'sped'. Did you mean 'speed'?",
  ]);
});

test('--show-args lists arguments, also those under a condition, and starts nothing', async () => {
  const source = testFile(
    `new DeclareLaunchArgument('word', { description: 'What to say' }), sh('touch started'),
    new GroupAction([new DeclareLaunchArgument('mode', { defaultValue: 'a', choices: ['a', 'b'] })], { condition: new IfCondition(new LaunchConfiguration('word')) })`,
    "test('t', () => {});",
  );
  for (const flag of ['-s', '--show-args', '--show-arguments']) {
    const run = await runFile(0, source, { args: [flag] });
    assert.equal(
      run.stdout,
      "a.test.ts\n  word  (required)\n      What to say\n  mode  (default: 'a')  (under a condition)\n      One of: a, b\n",
    );
    assert.equal(run.project.has('started'), false);
  }
});

test('--cmake-dir and --version answer and exit', async () => {
  assert.equal((await new Project().run(0, ['--cmake-dir'])).stdout, `${join(ROOT, 'cmake')}\n`);
  assert.match((await new Project().run(0, ['--version'])).stdout, /^\d+\.\d+\.\d+\n$/);
});

test('--log-dir holds the whole output of each process', async () => {
  const run = await runFile(
    0,
    testFile("sh('echo out; echo err >&2', { name: 'a/b', ready: { exitCode: 0 } })", "test('t', () => {});"),
    { args: ['--log-dir', 'my logs'] },
  );
  assert.deepEqual(run.project.read('my logs/a/a_b-1.log').split('\n').sort(), ['', 'err', 'out']);
});

test('old logs are removed by number and by size, but not those of a live run', async () => {
  const project = new Project({ 'a.test.ts': PASSING });
  const root = project.path('.cache/launchtest/logs');
  const old = (day, pid = 99999999) => join(root, `2001-01-${String(day).padStart(2, '0')}-00-00-00-${pid}`);
  for (const folder of [...Array.from({ length: 25 }, (_, day) => old(day + 2)), old(1, process.pid)]) {
    mkdirSync(folder, { recursive: true });
  }
  await project.run(0);
  assert.equal(readdirSync(root).length, 22);
  assert.deepEqual([old(6), old(7), old(1, process.pid)].map(existsSync), [false, true, true]);

  writeFileSync(join(old(25), 'big.log'), '');
  truncateSync(join(old(25), 'big.log'), 300 * 2 ** 20);
  await project.run(0);
  assert.deepEqual([old(25), old(26)].map(existsSync), [false, true]);
});

test('runs with no writable cache', async () => {
  const project = new Project({ 'a.test.ts': PASSING, 'tmp/keep': '' });
  const run = await project.run(0, [], { env: { XDG_CACHE_HOME: '/dev/null/x', TMPDIR: project.path('tmp') } });
  assert.deepEqual(run.statuses, { passes: 'passed' });
});

test('leaves no scratch files, and says so if it can make none', async () => {
  const project = new Project({ 'a.test.ts': PASSING, 'tmp/keep': '' });
  await project.run(0, [], { env: { TMPDIR: project.path('tmp') } });
  assert.deepEqual(readdirSync(project.path('tmp')), ['keep']);
  assert.match((await project.run(2, [], { env: { TMPDIR: '/dev/null/x' } })).stderr, /Set TMPDIR/);
});
