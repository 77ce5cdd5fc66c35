import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { readReport } from '../support/junit.js';
import { testFile } from '../support/project.js';
import { needs } from '../support/requirements.js';
import { CMAKE_DIR, cmakeLists, CmakeProject } from './cmake-project.js';

const UPSTREAM = 'launch_testing_ament_cmake';
const installed = (process.env.AMENT_PREFIX_PATH ?? '')
  .split(':')
  .some((prefix) => existsSync(`${prefix}/share/${UPSTREAM}`));

const PYTHON_TEST = `import unittest
from launch import LaunchDescription
from launch.actions import ExecuteProcess
from launch_testing.actions import ReadyToTest

def generate_test_description():
    return LaunchDescription([ExecuteProcess(cmd=['sleep', '60']), ReadyToTest()])

class Arguments(unittest.TestCase):
    def test_in_python(self, test_args):
        self.assertEqual(test_args['word'], 'a b')
`;

for (const packages of [
  [UPSTREAM, 'launchtest'],
  ['launchtest', UPSTREAM],
  ['launchtest', UPSTREAM, 'launchtest', UPSTREAM],
]) {
  test(
    `Python and TypeScript tests share a package that finds ${packages.join(', ')}`,
    needs('ROS', installed, `no ROS 2 with ${UPSTREAM} is sourced`),
    async () => {
      const project = new CmakeProject({
        'CMakeLists.txt': cmakeLists(
          `
        add_launch_test(a.test.ts ARGS "word:=a b")
        add_launch_test(test_b.py ARGS "word:=a b" TIMEOUT 45)
        launchtest_add_test(test_c.py ARGS "word:=a b")
        add_launch_test(a.test.ts TARGET again ARGS "word:=a b")`,
          ['ament_cmake', ...packages],
          'C',
        ),
        'a.test.ts': testFile('', "test('in TypeScript', ({ testArgs }) => assert.equal(testArgs.word, 'a b'));"),
        'test_b.py': PYTHON_TEST,
        'test_c.py': PYTHON_TEST,
      });
      await project.configure(0, '-Wno-error=dev');
      const tests = await project.tests();
      assert.equal(tests['test_b.py'].TIMEOUT, 45);
      assert.ok(tests['test_c.py'].command.includes(project.path('test_c.py')));
      await project.ctest(0);
      const names = Object.keys(tests).map(
        (target) => readReport(project.path(`build/test_results/demo/${target}.xunit.xml`)).cases[0].name,
      );
      assert.deepEqual(names, ['in TypeScript', 'test_in_python', 'test_in_python', 'in TypeScript']);
    },
  );
}

for (const [way, packages, setting, flags] of [
  ['a package sets the option', [UPSTREAM, 'launchtest'], 'set(LAUNCHTEST_PYTHON_TESTS ON)', []],
  ['a package has never heard of it', [UPSTREAM], '', [`-DCMAKE_PROJECT_INCLUDE=${CMAKE_DIR}/python-tests.cmake`]],
]) {
  test(
    `launchtest runs the Python tests where ${way}`,
    needs('ROS', installed, `no ROS 2 with ${UPSTREAM} is sourced`),
    async () => {
      const project = new CmakeProject({
        'CMakeLists.txt': cmakeLists(
          `${setting}
          add_launch_test(test_a.py ARGS "word:=a b" TIMEOUT 300 PYTHON_EXECUTABLE "\${CMAKE_SOURCE_DIR}/my python")
          add_launch_test(test_a.py TARGET failing ARGS word:=other)
          set(LAUNCHTEST_PYTHON_TESTS OFF)
          add_launch_test(test_a.py TARGET kept ARGS "word:=a b")`,
          ['ament_cmake', ...packages],
          'C',
        ),
        'test_a.py': PYTHON_TEST,
        'my python': '#!/bin/sh\ntouch "$0 ran"\nexec python3 "$@"',
      });
      await project.configure(0, '-Wno-error=dev', ...flags);
      const tests = await project.tests();
      assert.ok(tests['test_a.py'].command.includes('--timeout=300'));
      assert.ok(tests.kept.command.includes('launch_testing.launch_test'));
      await project.ctest('fails');
      const [passing, failing] = ['test_a.py', 'failing'].map(
        (target) => readReport(project.path(`build/test_results/demo/${target}.xunit.xml`)).cases[0],
      );
      assert.deepEqual([passing.classname, passing.status], ['demo.test_a.Arguments', 'passed']);
      assert.match(failing.text, /'other' != 'a b'[^]*test_a\.py:11/);
      assert.ok(project.has('my python ran'));
    },
  );
}
