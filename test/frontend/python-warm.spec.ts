import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Project, runFile, testFile, until } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { INCLUDE, PASSES, python } from './python-files.js';

const TWICE = testFile(`${INCLUDE}, ${INCLUDE}`, "test('runs', () => {});");

/** Prints what the include finds, and then spoils all of it. */
const LOOKS = python(
  '',
  `import json, signal, sys
descriptors = len(os.listdir('/proc/self/fd'))
print('sees', json.dumps({
    'parent': os.getppid(), 'mark': os.environ['LAUNCHTEST_MARKS'], 'leads': os.getsid(0) == os.getpid(),
    'state': [os.getcwd(), os.umask(0o077), hasattr(launch, 'spoilt'), descriptors, signal.getsignal(signal.SIGCHLD),
              signal.getsignal(signal.SIGINT) is signal.default_int_handler],
    'atStart': getattr(sys, 'at_start', None), 'threads': len(os.listdir('/proc/self/task')),
}))
launch.spoilt = True
os.chdir('/')`,
);
const sights = ({ stdout }) => [...stdout.matchAll(/sees (\{.*\})/g)].map(([, json]) => JSON.parse(json));

const withSite = (files, text) => ({
  files: { ...files, 'site/sitecustomize.py': text },
  env: { PYTHONPATH: `site:${process.env.PYTHONPATH}` },
});

describe('the warm Python', needsRos(), () => {
  test('each fork starts as a new Python does, which is what a wrapper gets', async () => {
    const project = new Project({ 'a.test.ts': TWICE, ...LOOKS, wrapper: '#!/bin/sh\npython3 "$@"\nexit $?\n' });
    const [first, second] = sights(await project.run(0));
    const [fresh, alsoFresh] = sights(await project.run(0, [], { env: { LAUNCHTEST_PYTHON: './wrapper' } }));
    assert.equal(first.parent, second.parent);
    assert.notEqual(first.mark, second.mark);
    assert.ok(first.leads && second.leads);
    assert.notEqual(fresh.parent, alsoFresh.parent);
    assert.deepEqual([first.state, second.state], [fresh.state, fresh.state]);
  });

  test('a fork that is made ahead starts alike, finds a module written since, and is no stray if unused', async () => {
    const many = testFile(Array(4).fill(INCLUDE).join(), "test('runs', () => {});");
    const run = await runFile(0, many, { files: LOOKS });
    const seen = sights(run);
    assert.deepEqual(
      seen.map(({ state }) => state),
      Array(4).fill(seen[0].state),
    );
    assert.equal(new Set(seen.map(({ mark }) => mark)).size, 4);
    assert.doesNotMatch(run.stdout, /left|warning/i);

    const chain = `count = len(os.listdir('site'))
if count > 1: print('found', __import__(f'made_{count - 1}').__name__)
before = os.stat('site')
open(f'site/made_{count}.py', 'w').close()
os.utime('site', ns=(before.st_atime_ns, before.st_mtime_ns))`;
    const { stdout } = await runFile(0, many, withSite(python('', chain), ''));
    assert.deepEqual(stdout.match(/found \w+/g), ['found made_1', 'found made_2', 'found made_3']);
  });

  test("an include's variables are there as Python starts, and what is printed then is shown", async () => {
    const source = testFile(
      `${INCLUDE}, new SetEnvironmentVariable('SIDE', 'left'), ${INCLUDE}`,
      "test('runs', () => {});",
    );
    const site = "import os, sys; sys.at_start = os.getenv('SIDE'); print('starting', sys.at_start)";
    const run = await runFile(0, source, withSite(LOOKS, site));
    assert.deepEqual(
      sights(run).map(({ atStart }) => atStart),
      [null, 'left'],
    );
    assert.deepEqual(run.stdout.match(/starting \w+/g), ['starting None', 'starting left']);
  });

  test('a thread that Python starts with is not lost', async () => {
    const site = 'import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()';
    const [{ threads }] = sights(await runFile(0, PASSES, withSite(LOOKS, site)));
    assert.equal(threads, 2);
  });

  test('a crash as it imports launch is reported once, with what it printed', async () => {
    const files = { ...python(''), 'site/launch.py': "import os; print('last words'); os.abort()" };
    const run = await runFile(1, PASSES, withSite(files, ''));
    assert.match(run.stdout, /a.launch.py:1: Python crashed with SIGABRT while it ran the launch file.\s+last words/);
    assert.doesNotMatch(run.stdout, /last words\s+(?:\S+ )?last words/);
  });

  test('a hang as it imports launch names the include, and shows what it printed', async () => {
    const hangs = "import time; print('stuck here'); open('stuck', 'w'); time.sleep(600)";
    const { files, env } = withSite({ ...python(''), 'site/launch.py': hangs }, '');
    const { stdout } = await new Project(files).run(1, ['a.launch.py', '--up-within', '1'], { env });
    assert.match(stdout, /not ready after 1 s: IncludeLaunchDescription .*a.launch.py has not returned/);
    assert.doesNotMatch(stdout, /into the shutdown/);

    const project = new Project({ ...files, 'a.test.ts': PASSES });
    const run = project.start(['--verbose'], { env });
    await until(() => project.has('stuck'));
    run.child.kill('SIGINT');
    assert.match((await run.finish()).stdout, /stuck here/);
  });

  test('its death fails the launch at once', async () => {
    const waits = testFile(
      INCLUDE,
      "test('waits', ({ procOutput }) => procOutput.assertWaitFor('never', { timeout: 600 }));",
    );
    const kills = 'TimerAction(period=0.01, actions=[OpaqueFunction(function=lambda _: os.kill(os.getppid(), 9))])';
    const run = await runFile(1, waits, { files: python(`sh('idle', 'sleep 600'), ${kills}`) });
    assert.match(run.stdout, /Python was killed by SIGKILL while it ran the launch file/);
  });

  test('what a file forks and abandons ends with the launch', async () => {
    const abandons = 'import time\nif os.fork() == 0: os.setsid(); os.fork() or time.sleep(600); os._exit(0)';
    await runFile(0, TWICE, { files: python('', abandons) });
  });

  test('a dry run finishes the threads, the atexit functions and the open files of a fork', async () => {
    const leaves = `import atexit, threading
log = open('log', 'w')
threading.Thread(target=lambda: (threading.main_thread().join(), log.write('thread '))).start()
atexit.register(lambda: log.write('atexit'))`;
    const project = new Project(python('', leaves));
    await project.run(0, ['--print-launch', 'a.launch.py']);
    assert.equal(project.read('log'), 'thread atexit');
  });

  test("a dry run removes launch_ros's temporary files, though that was imported before the fork", async () => {
    const node = "Node(executable='true', parameters=[{'rate': 1}])";
    const project = new Project(python(node, 'from launch_ros.actions import Node'));
    const { stdout } = await project.run(0, ['--print-launch', 'a.launch.py']);
    assert.match(stdout, /--params-file \S+\/launch-\w+\/launch_params_/);
  });
});
