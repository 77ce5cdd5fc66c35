import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { describe, test } from 'node:test';
import { readReport } from '../support/junit.js';
import { needsRos } from '../support/requirements.js';
import { placeOf, runPython, STAYS } from './support.js';

const NEEDS_JAZZY = { skip: process.env.ROS_DISTRO === 'humble' && 'Humble has no ready_to_test_action_timeout' };

/** Runs the same file with `launch_test`. */
function upstream({ project }, ...args) {
  const { status } = spawnSync('launch_test', ['test_a.py', ...args, '--junit-xml=upstream.xml'], { cwd: project.dir });
  const { cases } = readReport(project.path('upstream.xml'));
  return { status, statuses: Object.fromEntries(cases.map(({ name, status }) => [name, status])) };
}

describe('the verdicts of launch_testing', needsRos(), () => {
  test('a test gets all that launch_test gives it', async () => {
    const args = ['word:=a b', 'extra:=1'];
    const run = await runPython(
      0,
      `
from launch_testing.tools import launch_process
@launch_testing.parametrize('count, unit', [(1, 'm'), (2, 's')])
def generate_test_description(count, unit):
    echo = ExecuteProcess(cmd=['sh', '-c', 'echo "$0" >&2; exec sleep 600', [LaunchConfiguration('word'), unit]])
    return describe(DeclareLaunchArgument('word'), echo, GTest(path='true', name='gtest')), {'echo': echo}
class Active(TestCase):
    @classmethod
    def setUpClass(cls, count): cls.count = count
    def setUp(self, unit): self.unit = unit
    def test_output(self, proc_output, echo): proc_output.assertWaitFor('a b' + self.unit, process=echo)
    def test_arguments(self, test_args, count): assert (test_args['extra'], self.count) == ('1', count)
    def test_gtest(self): self.proc_info.assertWaitForShutdown('gtest')
    def test_tools(self, launch_service, proc_info, proc_output):
        late = sh('late', 'echo hello; exec sleep 600')
        with launch_process(launch_service, late, proc_info, proc_output) as proxy:
            assert proxy.wait_for_output(lambda text: 'hello' in text, timeout=30)
        assert proxy.wait_for_shutdown(30) and proxy.exit_code == -signal.SIGINT
@post_shutdown_test()
class Stopped(TestCase):
    def test_codes(self, proc_info, echo):
        assertExitCodes(proc_info, [-signal.SIGINT], echo)
        assertExitCodes(proc_info, process='gtest')
        service, codes = launch.LaunchService(), []
        own = sh('own', 'exit 7', on_exit=lambda event, _: codes.append(event.returncode))
        service.include_launch_description(launch.LaunchDescription([own]))
        assert (service.run(), codes) == (0, [7])`,
      { args },
    );
    assert.equal(run.report.cases.length, 10);
    assert.equal(run.statuses['test_codes[2, s]'], 'passed');
    assert.deepEqual({ status: 0, statuses: run.statuses }, upstream(run, ...args));
    assert.doesNotMatch(run.stdout, /Nothing declares/);
  });

  test('failures, errors and skips are the same, and point at their lines', async () => {
    const run = await runPython(
      1,
      `
${STAYS}
def helper(): assert 1 == 2, 'in the helper'
class Active(TestCase):
    @launch_testing.markers.retry_on_failure(times=3)
    def test_again(self, tries=[]):
        tries.append(1)
        assert len(tries) == 3
    def test_fails(self):
        print('said by the test')
        helper()
    def test_raises(self): {}['absent']
    def test_exits(self): sys.exit(3)
    def test_waits(self, proc_output): proc_output.assertWaitFor('never', timeout=0.5)
    def test_skips(self): self.skipTest('not today')
    @unittest.skip('marked')
    def test_marked(self): raise RuntimeError()
    def test_passes(self, proc_output): proc_output.assertWaitFor('up', stream='stdout')
@unittest.skip('whole class')
class Skipped(TestCase):
    def test_in_skipped_class(self): raise RuntimeError()
@post_shutdown_test()
class Stopped(TestCase):
    def test_codes(self, proc_info): assertExitCodes(proc_info)`,
    );
    assert.deepEqual({ status: 1, statuses: run.statuses }, upstream(run));
    assert.equal(new Set(Object.values(run.statuses)).size, 4);
    const { text } = run.case('test_fails');
    assert.match(text, /AssertionError: in the helper/);
    assert.match(text, placeOf(run, 'def helper'));
    assert.match(text, new RegExp(`called from ${placeOf(run, '    helper()').source}`));
    assert.match(text, /said by the test/);
    assert.doesNotMatch(run.case('test_exits').text + run.case('test_marked').text, /said by/);
    assert.match(run.case('test_raises').text, placeOf(run, 'absent'));
    assert.match(run.case('test_waits').text, placeOf(run, 'never'));
    assert.match(run.case('test_waits').text, /stays-1, last lines[^]*up/);
  });

  test('subtests, class fixtures and expected failures have the results that unittest counts', async () => {
    const run = await runPython(
      1,
      `
${STAYS}
class A(TestCase):
    def test_rows(self):
        for row in range(3):
            with self.subTest(row=row): self.assertEqual(row, 1)
    def test_row_skipped(self):
        with self.subTest(): self.skipTest('one row')
    @classmethod
    def tearDownClass(cls): raise OSError('in teardown')
class B(TestCase):
    @classmethod
    def setUpClass(cls): raise OSError('in set-up')
    def test_blocked(self): pass
class C(TestCase):
    @classmethod
    def setUpClass(cls): raise unittest.SkipTest('no camera')
    def test_excused(self): pass
@unittest.expectedFailure
class D(TestCase):
    def test_expected(self): assert False
    def test_unexpected(self): pass`,
    );
    assert.deepEqual(run.statuses, {
      test_rows: 'failed',
      test_row_skipped: 'passed',
      test_blocked: 'skipped',
      test_excused: 'skipped',
      test_expected: 'skipped',
      test_unexpected: 'failed',
      tearDownClass: 'error',
      setUpClass: 'error',
    });
    assert.match(run.case('test_rows').text, /subtest \(row=0\)[^]*0 != 1[^]*subtest \(row=2\)[^]*2 != 1/);
    assert.match(run.case('setUpClass').text, placeOf(run, 'in set-up'));
    assert.equal(run.case('test_blocked').message, 'not run, because setUpClass failed');
    assert.equal(run.case('test_excused').message, 'no camera');
    assert.match(run.case('test_expected').message, /^expected failure/);
  });

  test('a launch whose processes end fails all of its tests, unless it is kept alive', async () => {
    const source = (marker) => `
${marker}
def generate_test_description(): return describe(sh('brief', 'until [ -e go ]; do sleep 0.02; done; rm go; exit 4'))
class Active(TestCase):
    def test_1(self): pass
    def test_2(self, proc_info):
        open('go', 'w').close()
        proc_info.assertWaitForShutdown('brief', timeout=30)
        time.sleep(${marker ? 0.5 : 600})
@post_shutdown_test()
class Stopped(TestCase):
    def test_3(self): pass`;
    const run = await runPython(1, source(''));
    assert.deepEqual(run.statuses, { test_1: 'failed', test_2: 'failed', test_3: 'failed' });
    assert.deepEqual({ status: 1, statuses: run.statuses }, upstream(run));
    assert.match(run.case('test_2').text, /no process was left: brief-1 exited with code 4[^]*keep_alive/);
    assert.match(run.case('test_2').text, placeOf(run, 'time.sleep'));
    await runPython(0, source('@launch_testing.markers.keep_alive'));
  });

  test('a skip on the description skips its tests', async () => {
    const run = await runPython(
      0,
      `\n@unittest.skip('no robot')\n${STAYS}\nclass A(TestCase):\n  def test_a(self): 1/0`,
    );
    assert.equal(run.case('test_a').message, 'no robot');
    assert.deepEqual({ status: 0, statuses: run.statuses }, upstream(run));
  });

  test('ReadyToTest has the time that the file gives it', NEEDS_JAZZY, async () => {
    const run = await runPython(
      1,
      `
@launch_testing.ready_to_test_action_timeout(0.5)
def generate_test_description(): return launch.LaunchDescription([TimerAction(period=600.0, actions=[ReadyToTest()])])
class A(TestCase):
    def test_a(self): pass`,
    );
    assert.match(run.case('test_a').text, /ReadyToTest was not reached within 0.5 s/);
  });

  for (const [fault, code, source, message, line] of [
    ['a syntax error', 2, '\ndef generate_test_description(:', /SyntaxError/, 'def generate'],
    ['a failed import', 2, `\nimport absent\n${STAYS}`, /No module named 'absent'/, 'absent'],
    ['a stray parameter', 2, '\ndef generate_test_description(a): pass', /unexpected extra argument 'a'/, 'def '],
    ['an exception', 1, '\ndef generate_test_description():\n  1/0', /ZeroDivisionError/, '1/0'],
    [
      'no ReadyToTest',
      1,
      '\ndef generate_test_description(): return launch.LaunchDescription()',
      /ReadyToTest/,
      'def ',
    ],
    [
      'a missing argument',
      2,
      "\ndef generate_test_description():\n  return describe(DeclareLaunchArgument('map'))",
      /map:=/,
      "'map'",
    ],
  ]) {
    test(`${fault} is reported at its line`, async () => {
      const run = await runPython(code, `${source}\nclass A(TestCase):\n  def test_a(self): pass`);
      const errors = run.report.cases.filter(({ status }) => status === 'error');
      assert.equal(errors.length, 1, run.stdout);
      assert.match(errors[0].text, message);
      assert.match(errors[0].text, placeOf(run, line));
      assert.notEqual(run.statuses.test_a, 'passed');
      assert.doesNotMatch(run.stdout, /lets this pass/);
    });
  }
});
