import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Project } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { pythonTest, runPython, STAYS } from './support.js';

const TWO_LAUNCHES = `
import pytest
@launch_testing.parametrize('mode, thing', [('fast', object()), ('slow', object())])
def generate_test_description(mode, thing):
    open('launched-' + mode, 'w').close()
    return describe(DeclareLaunchArgument('map', default_value='depot'), sh(mode, 'exec sleep 600'))
class Running(TestCase):
    def test_a(self): pass
    @pytest.mark.nightly
    def test_b(self): pass`;

const FAILS_ONCE = `
${STAYS}
class A(TestCase):
    def test_1(self):
        if not os.path.exists('tried'):
            open('tried', 'w').close()
            self.fail('the first time')
    def test_2(self): open('second', 'w').close()`;

describe('the flags, for a launch_testing file', needsRos(), () => {
  test('--list names the cases and starts nothing', async () => {
    const run = await runPython(0, TWO_LAUNCHES, { args: ['--list'] });
    assert.match(run.stdout, /Running::test_a\[fast, <object object>\][^]*Running::test_b\[slow, <object object>\]/);
    assert.ok(!run.project.has('launched-fast'));
  });

  test('-k and -m select cases, and a launch with none is not made', async () => {
    const run = await runPython(0, TWO_LAUNCHES, { args: ['-k', 'slow', '-m', 'nightly', 'mpa:=x'] });
    assert.deepEqual(run.statuses, { 'test_b[slow, <object object>]': 'passed' });
    assert.ok(!run.project.has('launched-fast'));
    assert.match(run.stdout, /Nothing declares or reads the launch argument 'mpa'/);
  });

  test('--show-args and --print-launch show each launch', async () => {
    const project = new Project({ 'test_a.py': pythonTest(TWO_LAUNCHES) });
    assert.match((await project.run(0, ['test_a.py', '--show-args'])).stdout, /map[^]*depot/);
    assert.match((await project.run(0, ['test_a.py', '--print-launch'])).stdout, /fast-1[^]*slow-1/);
  });

  test('--retries repeats the launch, --repeat the file, and --html shows them', async () => {
    const args = ['--retries', '1', '--repeat', '2', '--html', 'report.html'];
    const run = await runPython(0, FAILS_ONCE, { args });
    assert.match(run.stdout, /3 passed, 1 flaky/);
    assert.ok(run.project.has('report.html'));
  });

  test('a launch that ends early is retried as a whole', async () => {
    const run = await runPython(
      0,
      `
def generate_test_description():
    script = 'exec sleep 600' if os.path.exists('tried') else 'until [ -e tried ]; do sleep 0.02; done'
    return describe(sh('once', script))
class A(TestCase):
    def test_1(self): pass
    def test_2(self):
        if not os.path.exists('tried'):
            open('tried', 'w').close()
            time.sleep(600)`,
      { args: ['--retries', '1'] },
    );
    assert.deepEqual(
      run.report.cases.map(({ status }) => status),
      ['flaky', 'flaky'],
    );
  });

  test('-x starts no further test, and --last-failed runs the one that failed', async () => {
    const { project, statuses } = await runPython(1, FAILS_ONCE, { args: ['-x'] });
    assert.deepEqual(statuses, { test_1: 'failed', test_2: 'skipped' });
    assert.ok(!project.has('second'));
    assert.equal((await project.run(0, ['test_a.py', '--last-failed'])).statuses.test_1, 'passed');
  });

  test('--hold keeps the launch up, and the next test back', async () => {
    const project = new Project({ 'test_a.py': pythonTest(FAILS_ONCE) });
    const run = project.start(['test_a.py', '--hold']);
    await run.waitForOutput('Press Enter');
    assert.ok(run.processes().some(({ command }) => command.includes('sleep 600')));
    assert.ok(!project.has('second'));
    run.child.stdin.write('\n');
    assert.deepEqual((await run.finish(1)).statuses, { test_1: 'failed', test_2: 'passed' });
  });

  test('a file with no tests does not pass', async () => {
    assert.match((await runPython(5, `\n${STAYS}`)).stdout, /launch_testing passes such a file/);
  });
});
