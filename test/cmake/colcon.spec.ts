import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { test } from 'node:test';
import { BIN, Project, ROOT } from '../support/project.js';
import { CmakeProject, needsColcon } from './cmake-project.js';

const RESULTS = 'build/battery_monitor/test_results/battery_monitor';

test('colcon builds the example, and counts its passes and its failure', needsColcon(), async () => {
  const workspace = new CmakeProject();
  cpSync(`${ROOT}/examples/colcon`, workspace.path('src/battery_monitor'), { recursive: true });
  const env = { launchtest_DIR: (await workspace.exec(0, [process.execPath, BIN, '--cmake-dir'])).trim() };

  await workspace.exec(0, ['colcon', 'build'], env);
  await workspace.exec(0, ['colcon', 'test', '--return-code-on-test-failure']);
  const passing = await workspace.exec(0, ['colcon', 'test-result', '--all']);
  for (const target of ['test_monitor.test.ts', 'monitor_spare_pack']) {
    assert.ok(passing.includes(`${RESULTS}/${target}.xunit.xml: 2 tests, 0 errors, 0 failures, 0 skipped`), passing);
  }
  assert.match(
    workspace.read('build/battery_monitor/launch_test/monitor_spare_pack/test.monitor/monitor-1.log'),
    /^spare pack is low: 12%$/m,
  );

  await workspace.exec(0, ['colcon', 'build', '--cmake-args', '-DWITH_FAILING_TEST=ON']);
  await workspace.exec(1, ['colcon', 'test', '--return-code-on-test-failure', '--ctest-args', '-R', 'failing']);
  const failing = await workspace.exec(1, ['colcon', 'test-result', '--verbose']);
  assert.ok(failing.includes(`${RESULTS}/test_failing.ts.xunit.xml: 1 test, 0 errors, 1 failure, 0 skipped`), failing);
  assert.match(failing, /battery_monitor\.test\.failing\.running takes a fraction[^]*location: .*failing\.ts:16/);
  assert.match(failing, /monitor-1 exited with code 1 before printing/);
});

test("a search of the example's folder finds only the test that passes", async () => {
  const run = await new Project().run(0, [`${ROOT}/examples/colcon`]);
  assert.deepEqual(run.statuses, { 'warns of a low battery': 'passed', 'exits cleanly': 'passed' });
});
