import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Project } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { placeOf, pythonTest, runPython, STAYS } from './support.js';

const SHORT = { args: ['--timeout', '1.5'] };
const UPSTREAM_PASSES = /launch_testing lets this pass, and launchtest does not/;

describe('the guarantees, for a launch_testing file', needsRos(), () => {
  test('a test or a fixture that hangs or spins fails by name, and the rest runs', async () => {
    const run = await runPython(
      1,
      `
${STAYS}
calls = []
class A(TestCase):
    def tearDown(self): calls.append('tearDown')
    @classmethod
    def tearDownClass(cls): calls.append('tearDownClass')
    def test_1_hangs(self): threading.Event().wait()
    def test_2_spins(self):
        while True: pass
class B(TestCase):
    @classmethod
    def setUpClass(cls): time.sleep(601)
    def test_blocked(self): pass
class C(TestCase):
    def test_goes_on(self): self.assertEqual(calls, ['tearDown', 'tearDown', 'tearDownClass'])
@post_shutdown_test()
class D(TestCase):
    def test_1_sleeps(self): time.sleep(602)
    def test_2_last(self): pass`,
      SHORT,
    );
    assert.deepEqual(run.statuses, {
      test_1_hangs: 'failed',
      test_2_spins: 'failed',
      test_blocked: 'skipped',
      test_goes_on: 'passed',
      test_1_sleeps: 'failed',
      test_2_last: 'passed',
      setUpClass: 'failed',
    });
    const lines = { test_1_hangs: 'wait()', test_2_spins: 'while True', setUpClass: '601', test_1_sleeps: '602' };
    for (const [name, line] of Object.entries(lines)) {
      assert.match(run.case(name).text, /did not finish within 1.5 s[^]*launch_testing has no such deadline/);
      assert.match(run.case(name).text, placeOf(run, line));
    }
  });

  test('a test that keeps all of Python busy fails by name, and so does one that crashes it', async () => {
    const run = await runPython(
      1,
      `
import ctypes
@launch_testing.parametrize('how', ['stuck', 'crash', 'fine'])
def generate_test_description(how): return describe(sh('stays', 'exec sleep 600'))
class A(TestCase):
    def test_1(self, how):
        if how == 'stuck': ctypes.PyDLL(None).sleep(600)
        if how == 'crash': ctypes.string_at(0)
    def test_2(self): pass`,
      SHORT,
    );
    assert.deepEqual(Object.values(run.statuses), ['failed', 'skipped', 'error', 'skipped', 'passed', 'passed']);
    assert.match(run.case('test_1[stuck]').text, /did not finish within 1.5 s, and Python had to be killed/);
    assert.match(run.case('test_1[stuck]').text, placeOf(run, 'PyDLL'));
    assert.match(run.case('test_1[crash]').text, /Python crashed with SIGSEGV/);
    assert.match(run.case('test_1[crash]').text, placeOf(run, 'string_at'));
  });

  test('a handler that holds up the shutdown fails the launch at its line', async () => {
    const run = await runPython(
      1,
      `
def linger(*_): time.sleep(601)
def generate_test_description():
    return describe(sh('stays', 'exec sleep 600'), RegisterEventHandler(OnShutdown(on_shutdown=linger)))
class A(TestCase):
    def test_a(self): pass`,
      SHORT,
    );
    assert.match(
      run.case('generate_test_description').text,
      /The shutdown of the launch did not finish[^]*test_a\.py:2/,
    );
  });

  test('a file that hangs while it loads, and a description that does, fail at their lines', async () => {
    const loading = await runPython(2, `\ntime.sleep(600)\n${STAYS}`, SHORT);
    assert.match(loading.stdout, /test_a\.py:2\n.*Loading the file did not finish within 1.5 s/);
    const describing = await runPython(1, '\ndef generate_test_description():\n  time.sleep(600)', SHORT);
    assert.match(describing.stdout, /test_a\.py:3\n.*generate_test_description did not finish within 1.5 s/);
  });

  test('a crash, a failed gtest and a missing command fail the launch, unless a test has looked', async () => {
    const source = (check) => `
def generate_test_description():
    return describe(sh('stays', 'exec sleep 600'), sh('crasher', 'kill -SEGV $$'), GTest(path='false', name='gtest'))
class A(TestCase):
    def test_waits(self, proc_info):
        for name in ('crasher', 'gtest'): proc_info.assertWaitForShutdown(name, timeout=30)
@post_shutdown_test()
class B(TestCase):
    def test_after(self, proc_info): ${check}`;
    const run = await runPython(1, source('pass').replace("sh('stays'", "ExecuteProcess(cmd=['absent']), sh('stays'"));
    assert.deepEqual(run.statuses, { test_waits: 'passed', test_after: 'passed', generate_test_description: 'error' });
    const { text } = run.case('generate_test_description');
    assert.match(text, /absent-1 could not be started/);
    assert.match(text, /crasher-3 crashed with SIGSEGV before the shutdown, and no test looked at that/);
    assert.match(text, /gtest-4, which is a test program, exited with code 1/);
    assert.equal(text.split(UPSTREAM_PASSES).length - 1, 3);

    const looked = await runPython(0, source('assertExitCodes(proc_info, [1, -2, -11])'));
    assert.doesNotMatch(looked.stdout, /crasher|gtest/);
  });

  test('what the launch or a test leaves behind is ended', async () => {
    const run = await runPython(
      0,
      `
import subprocess
def generate_test_description(): return describe(sh('parent', 'setsid sleep 601 & echo up; exec sleep 600'))
class A(TestCase):
    def test_leaks(self, proc_output):
        proc_output.assertWaitFor('up', stream='stdout')
        subprocess.Popen(['sleep', '602'], start_new_session=True)`,
    );
    assert.match(run.stdout, /The test file left a process behind, which launchtest ended: .*sleep/);
  });

  test('Ctrl-C fails the running test, runs the shutdown handlers, and leaves a report', async () => {
    const project = new Project({
      'test_a.py': pythonTest(`
def generate_test_description():
    farewell = OnShutdown(on_shutdown=lambda *_: open('farewell', 'w').close())
    return describe(sh('stays', 'exec sleep 600'), RegisterEventHandler(farewell))
class A(TestCase):
    def test_1(self): print('waiting'); time.sleep(600)
    def test_2(self): pass`),
    });
    const run = project.start(['test_a.py']);
    await run.waitForOutput('waiting');
    run.child.kill('SIGINT');
    await run.finish(130);
    assert.deepEqual(run.statuses, { test_1: 'error', test_2: 'skipped', run: 'error' });
    assert.match(run.case('test_1').text, /Interrupted/);
    assert.ok(project.has('farewell'));
  });

  test("each launch has a domain of its own, and the file's own node is in it", async () => {
    const source = pythonTest(`
import rclpy
from std_msgs.msg import String
rclpy.init()
os.environ['SET_AT_IMPORT'] = 'kept'
@launch_testing.parametrize('word', [__name__ + 'x', __name__ + 'y'])
def generate_test_description(word):
    publish = ['ros2', 'topic', 'pub', '-r', '20', '/word', 'std_msgs/String', 'data: ' + word]
    return describe(ExecuteProcess(cmd=publish), sh('env', 'echo $SET_AT_IMPORT $ROS_DOMAIN_ID >&2'))
class A(TestCase):
    def test_hears(self, word, proc_output):
        node, heard = rclpy.create_node('listener'), []
        node.create_subscription(String, 'word', lambda message: heard.append(message.data), 10)
        while len(heard) < 10: rclpy.spin_once(node)
        self.assertEqual(set(heard), {word})
        self.assertNotEqual(os.environ['ROS_DOMAIN_ID'], '0')
        proc_output.assertWaitFor('kept ' + os.environ['ROS_DOMAIN_ID'])`);
    const project = new Project({ 'test_a.py': source, 'test_b.py': source });
    const run = await project.run(0, ['test_*.py', '-j', '2'], { env: { ROS_DOMAIN_ID: '0' } });
    assert.deepEqual(Object.values(run.statuses), Array(4).fill('passed'));
  });
});
