import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { describe, test } from 'node:test';
import { runFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { PASSES, python } from './python-files.js';

const IDLE = "sh('idle', 'exec sleep 600')";

describe('the end of a Python launch file', needsRos(), () => {
  test('a second Shutdown, from a process that is being stopped, is no error', async () => {
    const run = await runFile(0, PASSES, {
      files: python(
        "sh('world', 'exec sleep 600', on_exit=Shutdown()), OpaqueFunction(function=lambda context: get_ros_node(context) and None)",
        'from launch_ros.ros_adapters import get_ros_node',
      ),
    });
    assert.doesNotMatch(run.stdout, /Warnings|adapter/);
  });

  test('a handler that cannot be run twice gives only a warning', async () => {
    const run = await runFile(0, PASSES, {
      files: {
        ...python(
          "sh('viewer', 'exec sleep 600', on_exit=Shutdown()), RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: os.remove('world')))",
        ),
        world: '',
      },
    });
    assert.match(run.stdout, /A second Shutdown ran the handlers again, and one raised FileNotFoundError/);
  });

  for (const [what, actions, after] of [
    [
      'a coroutine that the shutdown cancels',
      'OpaqueCoroutine(coroutine=work)',
      'import asyncio\nasync def work(context): await asyncio.sleep(600)',
    ],
    ['a handler of SIGINT that exits', '', 'import signal\nsignal.signal(signal.SIGINT, lambda *_: exit(0))'],
    [
      'a thread that spins a node',
      '',
      `import contextlib, rclpy, threading
def spin():
    with contextlib.suppress(Exception): rclpy.spin(node)
rclpy.init(); node = rclpy.create_node('own'); threading.Thread(target=spin).start()`,
    ],
  ]) {
    test(`${what} is no error`, async () => {
      const run = await runFile(0, PASSES, { files: python(`${IDLE}, ${actions}`, after) });
      assert.doesNotMatch(run.stdout, /Warnings|Traceback/);
    });
  }

  test('a mistake in a handler of the shutdown fails the launch', async () => {
    const run = await runFile(1, PASSES, {
      files: python(`${IDLE}, RegisterEventHandler(OnShutdown(on_shutdown=lambda: None))`),
    });
    assert.match(run.stdout, /TypeError: .*takes 0 positional arguments/);
  });

  test('after a failure the handlers and atexit still run, and temporary files go', async () => {
    const run = await runFile(1, PASSES, {
      files: python(
        `RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: open('handled', 'w').close())), ExecuteProcess(cmd=['absent-program'])`,
        "import atexit, tempfile; made = tempfile.mkdtemp(); atexit.register(lambda: open('made', 'w').write(made))",
      ),
    });
    assert.ok(run.project.has('handled'));
    assert.ok(!existsSync(run.project.read('made')));
  });

  test('a file that never finishes is stopped, with a warning', async () => {
    const run = await runFile(0, PASSES, {
      files: python('TimerAction(period=600.0, actions=[], cancel_on_shutdown=False)'),
    });
    assert.match(run.stdout, /a\.launch\.py: Python was stopped, since a handler, a timer or a thread/);
  });
});
