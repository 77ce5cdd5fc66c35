import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { pythonTest } from './support.js';

const files = {
  'helpers.py': "GREETING = 'hello'",
  'test_a.py': pythonTest(`
from helpers import GREETING
@launch_testing.parametrize('count', [1, 2])
def generate_test_description(count):
    first = sh('first', 'sleep 0.3')
    second = sh('second', f'echo {GREETING} {count}; exec sleep 600')
    then = RegisterEventHandler(OnProcessExit(target_action=first, on_exit=[second, ReadyToTest()]))
    return launch.LaunchDescription([first, then]), {'dut': second, 'number': 7}
class A(TestCase):
    def test_in_python(self): self.fail()`),
};

describe('a launch_testing file that a TypeScript test includes', needsRos(), () => {
  test('gives its description, its ReadyToTest and the names in its context', async () => {
    const run = await runFile(
      0,
      testFile(
        "new IncludeLaunchDescription('test_a.py', { launchArguments: { count: 2 } })",
        `test('in TypeScript', async ({ procInfo, procOutput }) => {
          assert.equal(procInfo.get('first').exitCode, 0);
          await procOutput.assertWaitFor('hello 2', { process: 'dut' });
        });`,
      ),
      { files },
    );
    assert.deepEqual(run.statuses, { 'in TypeScript': 'passed' });
  });

  test('lists its parameters if none is chosen', async () => {
    const run = await runFile(1, testFile("new IncludeLaunchDescription('test_a.py')", "test('a', () => {});"), {
      files,
    });
    assert.match(run.stdout, /test_a\.py:3: generate_test_description is parametrized[^]*count=1\s+count=2/);
  });
});
