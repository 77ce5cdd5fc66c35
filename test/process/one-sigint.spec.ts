import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { formatCommand } from '../../src/text/shell-words.js';
import { BIN, ROOT, runFile, testFile } from '../support/project.js';
import { needsRos, needsTools } from '../support/requirements.js';

const SAVER = join(ROOT, 'fixtures/signals/saver.py');
const wrapper = (reaction, place = 'group') => [join(ROOT, 'fixtures/signals/wrapper.py'), reaction, place];
const shell = (program, script) => [program, '-c', script, program];
/** Runs its command in a new terminal, as xterm does, and passes the output on. */
const terminal = (onSigint) => [
  'python3',
  '-c',
  `import os, pty, signal, sys
pid, screen = pty.fork()
if pid == 0: os.execv(sys.argv[1], sys.argv[1:])
signal.signal(signal.SIGINT, ${onSigint})
try:
    while True: os.write(1, os.read(screen, 1000))
except OSError: os.wait()`,
];
const SH = shell('sh', '"$@"; true');

const WAYS = {
  'the shutdown': '',
  'launch.signal': `await Promise.all(names.map((name) => launch.signal(name, 'SIGINT')));
    for (const name of names) await procOutput.assertWaitFor('saved', { process: name, timeout: 30 });`,
};

/** Runs the commands side by side, and checks that the saver in each got one SIGINT and no need for SIGTERM. */
async function assertOneSigint(commands, { way = 'the shutdown', options = {}, files = {} } = {}) {
  const processes = Object.entries(commands).map(([name, cmd]) => ({ name, cmd, sigtermTimeout: 30, ...options }));
  const names = Object.keys(commands);
  const source = testFile(
    `...${JSON.stringify(processes)}.map((each) => new ExecuteProcess({ ...each, ready: { output: /\\bup$/, timeout: 50 } }))`,
    `test('interrupts', async ({ launch, procOutput }) => { ${WAYS[way]} });`,
    `test('tells', ({ procOutput }) => {
      const saves = names.map((name) => [name, procOutput.text({ process: name }).match(/saved after .*/g)?.join()]);
      writeFileSync('saves.json', JSON.stringify(Object.fromEntries(saves)));
    });`,
  );
  const prelude = `import { writeFileSync } from 'node:fs'; const names = ${JSON.stringify(names)};`;
  const run = await runFile(0, prelude + source, { files, args: ['a.test.ts'] });
  const once = Object.fromEntries(names.map((name) => [name, 'saved after 1 SIGINT']));
  assert.deepEqual(JSON.parse(run.project.read('saves.json')), once);
  assert.doesNotMatch(run.stdout, /did not stop on SIGINT/);
  return run;
}

const WRAPPERS = {
  none: [],
  sh: SH,
  bash: shell('bash', '"$@"; true'),
  pipeline: shell('sh', '"$@" | (trap "" INT; cat)'),
  waits: wrapper('waits'),
  forwards: wrapper('forwards'),
  dozes: wrapper('dozes'),
  leaves: wrapper('leaves'),
  trap: shell('sh', `"$@" & trap 'kill -INT $!' INT; wait; wait`),
  trap_that_leaves: shell('bash', `"$@" & trap 'kill -INT $!' INT; wait`),
  trap_after_a_command: shell('sh', `"$@" & trap 'sleep 0.3; kill -INT $!' INT; wait; wait`),
  trap_behind_a_sleep: shell('sh', `"$@" & trap 'kill -INT $!' INT; sleep 100; wait`),
  trap_for_the_group: shell('sh', `"$@" & trap 'trap "" INT; kill -INT 0' INT; wait; wait`),
  timeout: ['timeout', '100'],
  waits_for_a_session: wrapper('waits', 'session'),
  forwards_to_a_session: wrapper('forwards', 'session'),
  waits_for_a_job: wrapper('waits', 'job'),
  forwards_to_a_job: wrapper('forwards', 'job'),
  terminal_that_dies: terminal('signal.SIG_DFL'),
  terminal_that_exits: terminal('lambda *_: os._exit(2)'),
  terminal_that_stays: terminal('signal.SIG_IGN'),
  job_control: shell('bash', `set -m; "$@" & trap 'kill -INT $!' INT; wait; wait`),
};

const NESTED = {
  sh_in_forwarder: [...wrapper('forwards'), ...SH],
  forwarder_in_sh: [...SH, ...wrapper('forwards')],
  two_forwarders: [...wrapper('forwards'), ...wrapper('dozes')],
  four_deep: [...wrapper('forwards'), ...wrapper('waits', 'session'), ...SH, ...wrapper('forwards')],
  timeout_in_sh: [...SH, 'timeout', '100'],
  forwarder_in_timeout: ['timeout', '--foreground', '100', ...wrapper('forwards')],
  sh_as_a_job: [...wrapper('forwards', 'job'), ...SH],
};

const aroundSaver = (prefixes) =>
  Object.fromEntries(Object.entries(prefixes).map(([name, prefix]) => [name, [...prefix, SAVER]]));
const needsPython = () => needsTools('python3', 'bash');

for (const way of Object.keys(WAYS)) {
  test(`${way} gives one SIGINT under wrappers that forward it and wrappers that do not`, needsPython(), async () => {
    const run = await assertOneSigint(aroundSaver(WRAPPERS), { way });
    assert.doesNotMatch(run.stdout, /behind/);
  });

  test(`${way} gives one SIGINT under wrappers in wrappers`, needsPython(), async () => {
    const run = await assertOneSigint(aroundSaver(NESTED), { way });
    assert.doesNotMatch(run.stdout, /behind/);
  });

  test(`${way} gives one SIGINT under npm, and under another launchtest`, needsPython(), async () => {
    const inner = `const saver = new ExecuteProcess({ cmd: ['${SAVER}'], ready: { output: 'up' } });
      const dependent = sh('trap "sleep 0.4; exit" INT; echo on; sleep 100', { after: saver, ready: { output: 'on' } });
      ${testFile('saver, dependent', "test('hangs', () => { console.log('all up'); return new Promise(() => {}); });")}`;
    const files = {
      'package.json': JSON.stringify({ scripts: { shell: `${SAVER}; true`, direct: `exec ${SAVER}` } }),
      'inner.test.ts': inner,
    };
    // The inner run's log is shown at its end, so that only the test's own line says that it is up.
    const nested = shell('sh', 'trap : INT; "$@"; grep saved logs/inner/saver*.log');
    const run = await assertOneSigint(
      {
        npm_and_sh: ['npm', 'run', 'shell'],
        npm_alone: ['npm', 'run', 'direct'],
        nested: [...nested, process.execPath, BIN, 'inner.test.ts', '--log-dir', 'logs'],
      },
      { way, files },
    );
    assert.doesNotMatch(run.stdout, /behind/);
  });

  for (const emulateTty of [false, true]) {
    test(`${way} gives one SIGINT under ros2 launch and ros2 run (emulateTty: ${emulateTty})`, needsRos(), async () => {
      const launchFile = (cmd) => `<launch><executable cmd="${formatCommand(cmd)}" output="screen"/></launch>`;
      const files = {
        'share/ament_index/resource_index/packages/demo': '',
        'lib/demo/saver': `#!/bin/sh\nexec ${SAVER}\n`,
        'saver.launch.xml': launchFile([SAVER]),
        'run.launch.xml': launchFile(['ros2', 'run', 'demo', 'saver']),
      };
      const additionalEnv = { AMENT_PREFIX_PATH: `.:${process.env.AMENT_PREFIX_PATH}`, ROS_LOG_DIR: 'ros-logs' };
      await assertOneSigint(
        {
          by_launch: ['ros2', 'launch', 'saver.launch.xml'],
          by_run: ['ros2', 'run', 'demo', 'saver'],
          run_in_launch_in_sh: [...SH, 'ros2', 'launch', 'run.launch.xml'],
        },
        { way, files, options: { emulateTty, additionalEnv } },
      );
    });
  }
}

test('a terminal on stdin changes nothing, and brings no SIGHUP when a bash script ends', needsPython(), async () => {
  const { sh, forwards, trap_that_leaves, job_control } = WRAPPERS;
  await assertOneSigint(aroundSaver({ sh, forwards, trap_that_leaves, job_control }), {
    options: { emulateTty: true },
  });
});

test('a job that never sleeps for long gets one SIGINT, forwarded or not', needsPython(), async () => {
  const restless = (reaction) => [...wrapper(reaction, 'job'), SAVER, 'restless'];
  await assertOneSigint(
    { waits: restless('waits'), forwards: restless('forwards') },
    { options: { sigtermTimeout: 4 } },
  );
});

test('a child in another group that outlives its parent gets one SIGINT, and is named', needsPython(), async () => {
  const run = await assertOneSigint(aroundSaver({ job: wrapper('dies', 'job'), session: wrapper('dies', 'session') }));
  assert.match(run.stdout, /job-1 left a process behind, which launchtest ended: .*saver\.py/);
  assert.match(run.stdout, /session-2 left a process behind, which launchtest ended: .*saver\.py/);
});

test('a wrapper that pauses itself along with its child is continued', needsPython(), async () => {
  const mirror = `import os, signal, subprocess, sys
signal.signal(signal.SIGINT, lambda *_: None)
child = subprocess.Popen(sys.argv[1:])
while os.WIFSTOPPED(os.waitpid(child.pid, os.WUNTRACED)[1]):
    os.kill(os.getpid(), signal.SIGSTOP)
    os.kill(child.pid, signal.SIGCONT)`;
  await assertOneSigint({ mirror: ['python3', '-c', mirror, SAVER] });
});

test('a program under gdb is not reported as left behind', needsTools('gdb'), async () => {
  const debugged = `new ExecuteProcess({
    cmd: ['sh', '-c', 'echo up; exec sleep 100'], prefix: 'gdb -nx -batch -ex run --args', ready: { output: /^up$/, timeout: 50 },
  })`;
  const run = await runFile(0, testFile(debugged, "test('t', () => {});"));
  assert.doesNotMatch(run.stdout, /behind|did not stop/);
});

test('a wait sees what a program prints after a signal has ended its wrapper', needsPython(), async () => {
  const cmd = [...WRAPPERS.trap_that_leaves, SAVER];
  await runFile(
    0,
    testFile(
      `new ExecuteProcess({ name: 'saver', cmd: ${JSON.stringify(cmd)}, ready: { output: 'up' } })`,
      `test('interrupts', async ({ launch, procOutput }) => {
        await launch.signal('saver', 'SIGINT');
        await procOutput.assertWaitFor('saved after 1 SIGINT', { process: 'saver' });
      });`,
    ),
  );
});
