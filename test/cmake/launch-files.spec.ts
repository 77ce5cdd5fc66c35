import assert from 'node:assert/strict';
import { test } from 'node:test';
import { python, sh, sleeper, xml } from '../smoke/support.js';
import { readReport } from '../support/junit.js';
import { needsRos } from '../support/requirements.js';
import { cmakeLists, CmakeProject, needsCmake } from './cmake-project.js';

function statuses(project, target) {
  const { cases } = readReport(project.path(`build/test_results/demo/${target}.xunit.xml`));
  return cases.map(({ name, status }) => `${name} ${status}`);
}

test('add_launch_test smoke-tests a launch file, with its arguments', needsCmake(), async () => {
  const project = new CmakeProject({
    'CMakeLists.txt': cmakeLists(`
      add_launch_test(launch/a.xml TARGET good ARGS code:=0 --run-for 0.3)
      add_launch_test(launch/a.xml TARGET bad ARGS code:=3 --run-for 0.3)`),
    'launch/a.xml': xml('<arg name="code"/>', sleeper('server'), sh('job', 'exit $(var code)')),
  });
  await project.configure();
  assert.match(await project.ctest('fails'), /1 tests failed out of 2/);
  assert.deepEqual(statuses(project, 'good'), ['server passed', 'job passed']);
  assert.deepEqual(statuses(project, 'bad'), ['server passed', 'job failed']);
});

test('a Python launch file is not taken for a Python test', { ...needsCmake(), ...needsRos() }, async () => {
  const project = new CmakeProject({
    'CMakeLists.txt': cmakeLists('add_launch_test(a.launch.py ARGS --run-for 0.3)'),
    'a.launch.py': `# It has no generate_test_description.\n${python("ExecuteProcess(cmd=['sleep', '600'])")}`,
  });
  await project.configure();
  await project.ctest(0);
  assert.deepEqual(statuses(project, 'a.launch.py'), ['sleep passed']);
});
