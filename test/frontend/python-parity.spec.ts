// Each launch file notes what it sees. It runs under `ros2 launch` and under launchtest, and must note the same.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { processesWith, Project, ROOT, testFile, until } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

function prepare() {
  const project = new Project({ 'notes.jsonl': '', 'package.xml': '<package><name>probes</name></package>' });
  cpSync(join(ROOT, 'fixtures/python-launch'), project.dir, { recursive: true });
  return { project, env: { PYTHONPATH: `${project.dir}:${process.env.PYTHONPATH}` } };
}

/** The values that have been noted, by topic. */
function notesOf(project) {
  const notes = {};
  for (const line of project.read('notes.jsonl').split('\n').slice(0, -1)) {
    const [topic, value] = JSON.parse(line);
    (notes[topic] ??= []).push(value);
  }
  return notes;
}

async function underRos(file, { args, stopAfter }, triesLeft = 2) {
  const { project, env } = prepare();
  project.write('install/share/ament_index/resource_index/packages/probes', '');
  project.write(`install/share/probes/${file}`, project.read(file));
  const child = spawn('ros2', ['launch', 'probes', file, ...args], {
    cwd: project.dir,
    stdio: 'ignore',
    env: {
      ...process.env,
      ...env,
      AMENT_PREFIX_PATH: `${project.path('install')}:${process.env.AMENT_PREFIX_PATH}`,
      ROS_LOG_DIR: project.path('log'),
    },
  });
  const exited = once(child, 'exit');
  if (stopAfter) {
    await until(() => stopAfter.every((topic) => topic in notesOf(project))).finally(() => child.kill('SIGINT'));
  }
  // Humble's `ros2 launch` now and then logs a SIGINT and never ends. What it noted by then is no reference.
  const watchdog = setTimeout(() => child.kill('SIGKILL'), 60_000);
  const [, signal] = await exited;
  clearTimeout(watchdog);
  if (signal === 'SIGKILL') {
    for (const { pid } of processesWith(project.dir)) process.kill(pid, 'SIGKILL');
    assert.ok(triesLeft > 0, 'ros2 launch does not end');
    return underRos(file, { args, stopAfter }, triesLeft - 1);
  }

  return JSON.parse(JSON.stringify(notesOf(project)).replaceAll('./install/share/probes', '.'));
}

/** What the test waits for, by the way in which the launch is to end. */
const WAITS = {
  // A wait for a process that never comes ends when the file can start no more.
  idle: `await procInfo.assertWaitForStartup('absent', { timeout: 60 }).catch(() => {});
    for (const { name } of procInfo) await procInfo.assertWaitForShutdown(name, { timeout: 60 });`,
  interrupt: "while (!existsSync('go')) await new Promise((resolve) => setTimeout(resolve, 20));",
  shutdown: "await new Promise((resolve) => signal.addEventListener('abort', resolve));",
};

async function underLaunchtest(file, { args, end, stopAfter }) {
  const { project, env } = prepare();
  const waits = `test('waits', async ({ procInfo, signal }) => { ${WAITS[end]} });`;
  const source = testFile(`new IncludeLaunchDescription('${file}')`, waits);
  project.write('a.test.ts', `import { existsSync } from 'node:fs';\n${source}`);
  const run = project.start(args, { env });
  if (stopAfter) {
    await until(() => run.code !== undefined || stopAfter.every((topic) => topic in notesOf(project)));
    project.write('go', '');
  }
  await run.finish(end === 'shutdown' ? 1 : 0);
  assert.doesNotMatch(run.stdout, /Nothing declares|Python was stopped|Traceback/);
  return notesOf(project);
}

/** With `stopAfter`, the launch is ended once those topics have been noted. Without, it ends by itself. */
function same(name, file, expected, { args = [], stopAfter = undefined, end = stopAfter ? 'interrupt' : 'idle' } = {}) {
  test(name, async () => {
    const options = { args, stopAfter, end };
    const [theirs, ours] = await Promise.all([underRos(file, options), underLaunchtest(file, options)]);
    assert.deepEqual({ theirs, ours }, { theirs: expected, ours: expected });
  });
}

describe('a Python launch file, as under ros2 launch', needsRos(), () => {
  same(
    'sees its interpreter, and passes on what it changes there',
    'interpreter.launch.py',
    {
      argv: [['ros2', 'launch', 'probes', 'interpreter.launch.py', 'robots:=3', 'mode:=a b']],
      'path begins at the command': [true],
      module: [['python_launch_file', './interpreter.launch.py', '.']],
      stdin: [''],
      'temporary folder': [tmpdir()],
      context: [[['robots:=3', 'mode:=a b'], true, false]],
      configurations: ["mode: a b\nrobots: '3'\n"],
      folder: ['.'],
      inherits: ['./inner\n0027\n200\n1\n'],
      relative: ['./inner/deeper\n'],
      'own handler': ['SIGINT'],
      'file in a handler': [false],
      end: [['ctrl-c (SIGINT)', true, true], 'atexit'],
    },
    { args: ['robots:=3', 'mode:=a b'], stopAfter: ['inherits', 'relative'] },
  );

  same('has the records of its processes', 'records.launch.py', {
    details: [[null, null], ['cached-1', ['sh', '-c'], null, 'w', true, null], [3, 3, 'out\n', 'err\n'], 'complete'],
    'own log': ['<line>\n'],
  });

  same('hears and steers its processes', 'processes.launch.py', {
    pipe: [String.raw`b'\x1b[1mbold\xff'`],
    terminal: [String.raw`b'\x1b[1mbold\xff'`],
    'children alive': [1],
    'first signal event': ['SIGINT'],
    'signals received': ['INT\n'],
    stopped: [-15],
    stdin: ['typed'],
    lives: ['1\n', 1, '2\n', 2],
    prefix: ['prefixed\n'],
  });

  same(
    'runs its shutdown handlers before its processes are stopped',
    'interrupted.launch.py',
    { up: [true], order: [['handler', 'running'], ['exit', 5, true], 'atexit'], 'late timer': ['fired'] },
    { stopAfter: ['up'] },
  );

  same(
    'may start a last process at a shutdown of its own',
    'own_shutdown.launch.py',
    { reason: [['work is done', false]], other: [-2], tidy: ['tidied\n'] },
    { end: 'shutdown' },
  );

  same('runs timers and coroutines, and ends as idle', 'idle.launch.py', {
    timers: ['first', 'second'],
    coroutine: [['own child\n', 3]],
    reason: [['idle', false]],
  });
});
