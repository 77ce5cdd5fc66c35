import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { describe, test } from 'node:test';
import { readReport } from '../support/junit.js';
import { assertStrict } from '../support/junit-strict.js';
import { processesWith, ROOT, testFile } from '../support/project.js';
import { cmakeLists, CmakeProject, needsAment, needsCmake } from './cmake-project.js';

const PASSING = testFile(
  "sh('echo hello; exec sleep 60')",
  "test('greets', ({ procOutput }) => procOutput.assertWaitFor('hello'));",
);
const RECORDING =
  "import { writeFileSync } from 'node:fs';\n" +
  testFile(
    '',
    "test('records', ({ testArgs }) => writeFileSync('seen.json', JSON.stringify({ testArgs: { ...testArgs }, env: process.env })));",
  );
const report = (project, target) => readReport(project.path(`build/test_results/demo/${target}.xunit.xml`));

for (const [name, packages, requirement] of [
  ['plain CTest', ['launchtest'], needsCmake],
  ['ament', ['ament_cmake_test', 'launchtest'], needsAment],
]) {
  describe(`add_launch_test with ${name}`, requirement(), () => {
    const configured = async (body, files) => {
      const project = new CmakeProject({ 'CMakeLists.txt': cmakeLists(body, packages), ...files });
      await project.configure();
      return project;
    };

    test('has the defaults of launch_testing_ament_cmake, and keeps the logs in the build tree', async () => {
      const project = await configured(
        'add_launch_test("test/my dir/a.test.ts" GENERATE_RESULT_FOR_RETURN_CODE_ZERO)',
        { 'test/my dir/a.test.ts': PASSING },
      );
      const { 'test_my_dir_a.test.ts': added } = await project.tests();
      assert.deepEqual(
        [added.TIMEOUT, added.LABELS, added.WORKING_DIRECTORY],
        [60, ['launch_test'], project.path('build')],
      );
      assert.ok(added.command.includes('--run-timeout=58.000'));
      assert.equal(
        added.command.some((word) => word.endsWith('run_test.py')),
        name === 'ament',
      );
      await project.ctest(0);
      assert.deepEqual(
        report(project, 'test_my_dir_a.test.ts').cases.map((each) => [each.classname, each.name, each.status]),
        [['demo.a.running', 'greets', 'passed']],
      );
      assertStrict(report(project, 'test_my_dir_a.test.ts').xml);
      assert.equal(project.read('build/launch_test/test_my_dir_a.test.ts/a/sh-1.log'), 'hello\n');
    });

    test('passes arguments and variables on as they are written', async () => {
      const project = await configured(
        String.raw`
        set(several "one:=1" "two:=2;3")
        launchtest_add_test(a.test.ts TARGET words LABELS slow "sim;gpu" TIMEOUT 42.5 WORKING_DIRECTORY ${'$'}{CMAKE_SOURCE_DIR}
          ARGS "spaces:=a  b " "semicolons:=a;b;;c" "quotes:=\"a\" 'b'" [[shell:=$(id) $HOME * #]] "open:=[a" "close:=b]" "list:=[1, 2]"
            "backslash:=a\\" "escaped:=a\;b:=c" "empty:=" "" "lines:=a\nb" "unicode:=größe" "generated:=$<UPPER_CASE:a>" "${'$'}{several}" --timeout 7
          ENV "PLAIN=a b;c" BASE=/first APPEND_ENV BASE=/second APPEND_LIBRARY_DIRS /my/lib)`,
        { 'a.test.ts': RECORDING },
      );
      const { words } = await project.tests();
      assert.deepEqual([words.TIMEOUT, words.LABELS], [42.5, ['gpu', 'sim', 'slow']]);
      assert.ok(words.command.includes('--run-timeout=40.500'));
      assert.deepEqual(words.command.slice(-2), ['--timeout', '7']);
      await project.ctest(0);
      const { testArgs, env } = JSON.parse(project.read('seen.json'));
      assert.deepEqual(testArgs, {
        spaces: 'a  b ',
        semicolons: 'a;b;;c',
        quotes: '"a" \'b\'',
        shell: '$(id) $HOME * #',
        open: '[a',
        close: 'b]',
        list: '[1, 2]',
        backslash: 'a\\',
        escaped: 'a;b:=c',
        empty: '',
        lines: 'a\nb',
        unicode: 'größe',
        generated: 'A',
        one: '1',
        two: '2;3',
      });
      assert.deepEqual(
        [env.PLAIN, env.BASE, env.LD_LIBRARY_PATH.split(':').at(-1)],
        ['a b;c', '/first:/second', '/my/lib'],
      );
    });

    test("reports a hung test by name before CTest's timeout", async () => {
      const hung = testFile(
        "sh(\"trap '' INT TERM; echo up; while :; do sleep 1; done\", { ready: { output: 'up' } })",
        "test('spins', () => { for (;;); });",
      );
      const project = await configured('add_launch_test(a.test.ts TIMEOUT 8)', { 'a.test.ts': hung });
      const output = await project.ctest('fails');
      assert.match(output, /a\.test\.ts \(Failed\)/);
      assert.match(
        report(project, 'a.test.ts').cases.find((each) => each.name === 'spins').message,
        /run timeout of 6\.4 s/,
      );
      assert.deepEqual(
        processesWith(project.dir).filter(({ command }) => command.includes('sleep')),
        [],
      );
    });

    test('fails a file that cannot be loaded, and does not run one with SKIP_TEST', async () => {
      const project = await configured(
        'add_launch_test(a.test.ts)\nadd_launch_test(a.test.ts TARGET skipped SKIP_TEST)',
        { 'a.test.ts': 'export const = ;' },
      );
      assert.match(await project.ctest('fails'), /skipped \((Skipped|Disabled)\)[^]*a\.test\.ts \(Failed\)/);
      assert.deepEqual(
        report(project, 'a.test.ts').cases.map(({ status }) => status),
        ['error'],
      );
    });
  });
}

describe('find_package(launchtest)', needsCmake(), () => {
  for (const [call, message] of [
    ['add_launch_test(b.test.ts)', /there is no test file 'b\.test\.ts' in \//],
    ['add_launch_test(a.test.ts TIMEOUT soon)', /TIMEOUT must be a number of seconds above 0, not 'soon'/],
    ['add_launch_test(a.test.ts TIMEOUT 0)', /TIMEOUT must be a number of seconds above 0, not '0'/],
    ['add_launch_test(a.test.ts TIMOUT 5)', /'TIMOUT' is not an option\. The options are TARGET, TIMEOUT/],
    ['add_launch_test(a.test.ts ENV DEBUG)', /ENV takes NAME=value, not 'DEBUG'/],
    ['add_launch_test(a.test.ts RUNNER run.py)', /RUNNER is an option of ament's/],
    ['add_launch_test($<CONFIG>/a.test.ts)', /needs a TARGET/],
    [
      'add_launch_test(test_a.py)',
      /test_a\.py is a Python launch test\. Call find_package\(launch_testing_ament_cmake/,
    ],
  ]) {
    test(`refuses ${call}, and names the line`, async () => {
      const output = await new CmakeProject({ 'CMakeLists.txt': cmakeLists(call), 'a.test.ts': PASSING }).configure(
        'fails',
      );
      assert.match(output, message);
      assert.match(output, /CMakeLists\.txt:4 \(add_launch_test\)/);
    });
  }

  test('works from a subdirectory, and twice', async () => {
    const project = new CmakeProject({
      'CMakeLists.txt': cmakeLists('add_subdirectory(test)'),
      'test/CMakeLists.txt': 'find_package(launchtest REQUIRED)\nadd_launch_test(a.test.ts)',
      'test/a.test.ts': PASSING,
    });
    await project.configure();
    await project.ctest(0);
    assert.equal(report(project, 'test_a.test.ts').totals.tests, '1');
  });

  test('checks the version that is asked for', async () => {
    await new CmakeProject({ 'CMakeLists.txt': cmakeLists('', ['launchtest 0.1']) }).configure();
    assert.match(
      await new CmakeProject({ 'CMakeLists.txt': cmakeLists('', ['launchtest 99']) }).configure('fails'),
      /compatible with requested version "99"/,
    );
  });

  test('refuses an old Node.js, and looks again the next time', async () => {
    const project = new CmakeProject({ 'CMakeLists.txt': cmakeLists(''), 'old-node': '#!/bin/sh\necho v12.22.9\n' });
    assert.match(
      await project.configure('fails', `-DLAUNCHTEST_NODE_EXECUTABLE=${project.path('old-node')}`),
      /old-node is Node\.js 12\.22\.9\. launchtest needs Node\.js 20\.20/,
    );
    await project.configure();
  });

  test('says how to build a checkout that has not been built', async () => {
    const project = new CmakeProject({ 'CMakeLists.txt': cmakeLists('') });
    for (const name of ['cmake', 'package.json']) {
      cpSync(`${ROOT}/${name}`, project.path(`checkout/${name}`), { recursive: true });
    }
    assert.match(
      await project.configure('fails', `-Dlaunchtest_DIR=${project.path('checkout/cmake')}`),
      /checkout has not been built\. Run `npm ci` there/,
    );
  });
});
