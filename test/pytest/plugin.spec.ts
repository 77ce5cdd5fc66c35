import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, test } from 'node:test';
import { processesWith, testFile, until } from '../support/project.js';
import { needsModules, PytestProject, PYTHON, WITH_PLUGIN } from './pytest-project.js';

const FILES = "import { appendFileSync, existsSync, writeFileSync } from 'node:fs';\n";
const withFile = (source, files = {}) => new PytestProject({ 'test/a.test.ts': source, ...files });

describe('the pytest plugin', needsModules('pytest'), () => {
  test('reports each case as an item, with its verdict, message, place, output and time', async () => {
    const project = withFile(
      testFile(
        "sh('echo launched >> launches; echo hi')",
        `test('passes', () => {});
         test('fails', ({ procOutput }) => { console.log('a note'); return procOutput.assertWaitFor('bye'); });
         test.skipIf(true, 'no robot')('skips', () => {});
         test.xfail('is known', { reason: 'not fitted' }, () => assert.fail());
         test('depends', { dependsOn: 'fails' }, () => {});
         test('takes time', () => new Promise((resolve) => setTimeout(resolve, 300)));`,
        "test('ends', () => {});",
      ),
      { 'test/test_plain.py': 'def test_plain(): pass\n' },
    );
    const run = await project.pytest(1, '-ra', '-W', 'error::DeprecationWarning:launchtest_pytest');
    assert.deepEqual(run.statuses, {
      passes: 'passed',
      fails: 'failed',
      skips: 'skipped',
      'is known': 'skipped',
      depends: 'skipped',
      'takes time': 'passed',
      ends: 'passed',
      test_plain: 'passed',
    });
    assert.match(run.output, /1 failed, 4 passed, 2 skipped, 1 xfailed in/);
    assert.equal(run.case('fails').message, "sh-1 exited with code 0 before printing 'bye'");
    assert.match(run.case('fails').text, /test\/a\.test\.ts:3\n[^]*sh-1, last lines.*\n +hi/);
    assert.match(run.output, /Captured stdout call -+\na note/);
    assert.match(run.output, /SKIPPED \[1\] test\/a\.test\.ts:4: no robot/);
    assert.ok(Number(run.case('takes time').time) >= 0.29);
    assert.equal(project.read('launches'), 'launched\n');
  });

  test('runs only what is selected by id, keyword or tag, whatever its name holds', async () => {
    const names = ['plain', 'x:=1 && "y"', 'a::b \u001b[1m é'];
    const project = withFile(
      FILES +
        testFile(
          '',
          `for (const name of ${JSON.stringify(names)}) test(name, () => appendFileSync('ran', name + '\\n'));`,
          "test('tagged', { tags: ['slow', 'skip', 'a-b'] }, () => appendFileSync('ran', 'tagged\\n'));",
        ),
    );
    const ran = async (...words) => {
      project.write('ran', '');
      const { cases } = await project.pytest(0, '--strict-markers', ...words);
      assert.deepEqual(
        cases.map(({ status }) => status),
        ['passed'],
      );
      return project.read('ran').trimEnd().split('\n');
    };
    assert.deepEqual(await ran('test/a.test.ts::running::plain'), ['plain']);
    assert.deepEqual(await ran('-m', 'launchtest and slow'), ['tagged']);
    assert.deepEqual(await ran('-k', 'a::b'), [names[2]]);
    // No word of the command line can name this one, so its suite runs.
    assert.deepEqual(await ran('-k', 'x: and running'), names);
  });

  test('a failure that belongs to no selected test is a case of its own', async () => {
    const crash = "test('waits', ({ procInfo }) => procInfo.assertWaitForShutdown('sh'));";
    const crashed = await withFile(testFile("sh('kill -SEGV $$')", crash)).pytest(1);
    assert.deepEqual(crashed.statuses, { waits: 'passed', generateTestDescription: 'failed' });
    assert.match(crashed.case('generateTestDescription').message, /sh-1 crashed with SIGSEGV/);

    const absent = await withFile(testFile("new ExecuteProcess({ cmd: ['absent'] })", "test('a', () => {});")).pytest(
      1,
    );
    assert.deepEqual(absent.statuses, { a: 'skipped', generateTestDescription: 'failed' });

    const project = withFile(testFile('', "test('a', () => assert.fail()); test('b', { dependsOn: 'a' }, () => {});"));
    assert.deepEqual((await project.pytest(1, 'test/a.test.ts::running::b')).statuses, { a: 'failed', b: 'skipped' });
  });

  test('a run that is cut off fails, and -x still shows the crash behind a failure', async () => {
    const stop = "test('a', () => new Promise(() => process.kill(process.ppid, 'SIGTERM')));";
    assert.match((await withFile(testFile('', stop)).pytest(1)).case('run').message, /received SIGTERM/);
    const tests = "test('a', ({ procOutput }) => procOutput.assertWaitFor('x')); test('b', () => {});";
    const run = await withFile(testFile("sh('kill -SEGV $$')", tests)).pytest(1, '-x');
    assert.deepEqual(run.statuses, { a: 'failed', generateTestDescription: 'failed' });
  });

  test('a file with no test fails', async () => {
    const run = await withFile(testFile("sh('true')", '')).pytest(1);
    assert.deepEqual(run.statuses, { run: 'failed' });
    assert.equal(run.case('run').message, 'No test was found.');
  });

  test("a pytest in the launch has its cases counted, and does not come upon the launch's file", async () => {
    const project = withFile(
      `const inner = new PyTest({ path: '.', arguments: ['-o', 'python_files=check_*.py'] });\n` +
        testFile('inner', ''),
      { 'test/check_arm.py': 'def test_good(): pass\ndef test_bad(): assert 1 == 2\n' },
    );
    const { statuses } = await project.pytest(1);
    assert.deepEqual([statuses.test_good, statuses.test_bad], ['passed', 'failed']);
  });

  test('a file that cannot be loaded is an error of collection, with its place', async () => {
    const { output } = await withFile('\nconst = 1;').pytest(2);
    assert.match(output, /ERROR collecting test\/a\.test\.ts[^]*a\.test\.ts:2/);
    assert.doesNotMatch(output, /launchtest_pytest/);
  });

  test('takes arguments from the command line and the settings, and passes warnings on', async () => {
    const project = withFile(
      testFile(
        "new DeclareLaunchArgument('map'), new DeclareLaunchArgument('robot')",
        "test('a', ({ testArgs }) => assert.deepEqual([testArgs.map, testArgs.robot], ['main depot', 'r2']));",
      ),
      { 'setup.cfg': '[tool:pytest]\nlaunchtest_args = robot:=r2 map:=other\n' },
    );
    const { output } = await project.pytest(0, "--launchtest-args='map:=main depot' mpa:=1");
    assert.match(output, /LaunchtestWarning: Nothing declares or reads the launch argument 'mpa'/);
    assert.match((await project.pytest(2, "--launchtest-args='a")).output, /cannot be split/);
    assert.match((await project.pytest(2, '--launchtest-args=--bogus')).output, /unknown option '--bogus'/);
  });

  test("colcon's retests get a fresh launch", needsModules('pytest_rerunfailures', 'pytest_repeat'), async () => {
    const onlyAt = (wanted) =>
      withFile(
        FILES +
          testFile(
            '',
            `test('a', () => { const again = existsSync('seen'); writeFileSync('seen', ''); assert.equal(again, ${wanted}); });`,
          ),
      );
    const flaky = await onlyAt(true).pytest(0, '--reruns=1');
    assert.match(flaky.output, /passed only on a retry/);
    assert.deepEqual((await onlyAt(false).pytest(1, '--count=2')).statuses, { a: 'failed' });
  });

  for (const signal of ['SIGINT', 'SIGKILL']) {
    test(`when pytest gets ${signal}, the launch is stopped in order`, async () => {
      const server = `sh('trap "touch saved; exit" INT; touch up; while :; do sleep 0.1; done')`;
      const project = withFile(testFile(server, "test('hangs', () => new Promise(() => {}));"));
      const env = { ...process.env, ...WITH_PLUGIN, XDG_CACHE_HOME: project.path('.cache'), TMPDIR: project.dir };
      const pytest = spawn(PYTHON, ['-m', 'pytest'], { cwd: project.dir, env, stdio: 'ignore', detached: true });
      await until(() => project.has('up'));
      // A terminal signals the whole group.
      process.kill(-pytest.pid, signal);
      await once(pytest, 'exit');
      if (signal === 'SIGINT') assert.ok(project.has('saved'));
      await until(() => processesWith(project.dir).length === 0);
      assert.ok(project.has('saved'));
    });
  }

  test('with no *.test.ts it loads one module, and adds no hook to any test', async () => {
    const project = new PytestProject({
      'web/app.ts': '',
      'test_a.py': `import sys
def test_a(pytestconfig):
    assert [name for name in sys.modules if 'launchtest' in name] == ['launchtest_pytest']
    assert not [name for name in dir(sys.modules['launchtest_pytest']) if name.startswith('pytest_runtest')]
    assert not pytestconfig.pluginmanager.has_plugin('launchtest-reports')
`,
    });
    assert.match((await project.pytest(0)).output, /1 passed in/);
    project.write('web/app.test.ts', "import 'vitest'; // not for 'launchtest'");
    assert.match((await project.pytest(0, '--ignore=web')).output, /1 passed in/);
  });
});
