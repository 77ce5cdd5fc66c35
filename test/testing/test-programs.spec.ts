import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { Project, runFile, testFile } from '../support/project.js';
import { needs, onPath } from '../support/requirements.js';

const GTEST = `#include <gtest/gtest.h>
#include <unistd.h>
TEST(Arm, Reaches) { EXPECT_EQ(access("up", F_OK), 0); }
TEST(Arm, Lifts) { EXPECT_EQ(1 + 1, 3); }
TEST(Arm, Waves) { GTEST_SKIP() << "no hand"; }
TEST(Arm, Hangs) { if (getenv("HANG")) pause(); }
int main(int argc, char **argv) { testing::InitGoogleTest(&argc, argv); int code = RUN_ALL_TESTS(); return getenv("FAIL") ? 7 : code; }`;

test(
  "a gtest's cases are merged, and its exit code and timeout checked",
  needs('TOOLS', onPath('c++') && existsSync('/usr/include/gtest'), 'GoogleTest is not installed'),
  async () => {
    const project = new Project({ 'arm.cpp': GTEST });
    execFileSync('c++', ['arm.cpp', '-o', 'arm', '-lgtest', '-pthread'], { cwd: project.dir });
    const runWith = (code, actions, active = '') => {
      project.write(
        'a.test.ts',
        testFile(`sh('touch up; echo up; sleep 100', { ready: { output: 'up' } }), ${actions}`, active),
      );
      return project.run(code);
    };
    const merged = await runWith(1, "new GTest({ path: './arm', after: 'sh' })", "test('own', () => {});");
    assert.deepEqual(merged.statuses, {
      own: 'passed',
      Reaches: 'passed',
      Lifts: 'failed',
      Waves: 'skipped',
      Hangs: 'passed',
    });
    assert.deepEqual(
      [merged.case('Lifts').classname, merged.case('Lifts').file, merged.case('Lifts').line],
      ['a.arm.Arm', 'arm.cpp', '4'],
    );

    const only = (name) => `path: './arm', arguments: ['--gtest_filter=*${name}']`;
    assert.deepEqual(
      (await runWith(0, `new TimerAction({ period: 0.2, actions: new GTest({ ${only('Reaches')} }) })`)).statuses,
      { Reaches: 'passed' },
    );
    const inCallback = `sh('sleep 0.2', { onExit: () => new GTest({ ${only('Reaches')} }) })`;
    assert.deepEqual((await runWith(0, inCallback)).statuses, { Reaches: 'passed' });

    assert.match(
      (await runWith(1, `new GTest({ ${only('Hangs')}, additionalEnv: { FAIL: 1 } })`)).case('run').message,
      /exited with code 7, although none of its tests failed/,
    );
    assert.match(
      (await runWith(1, `new GTest({ ${only('Hangs')}, additionalEnv: { HANG: 1 }, timeout: 0.3 })`)).case('run')
        .message,
      /stopped at its timeout of 0.3 s/,
    );
    assert.match(
      (await runWith(1, `new GTest({ ${only('Nothing')} })`)).case('run').message,
      /without reporting any test/,
    );
  },
);

test(
  "pytest's cases are merged, once for each parameter set",
  needs('TOOLS', spawnSync('/usr/bin/python3', ['-c', 'import pytest']).status === 0, 'pytest is not installed'),
  async () => {
    const run = await runFile(
      1,
      "export const generateTestDescription = parametrize({ n: [1, 2] }, ({ params }) => new LaunchDescription([new PyTest({ path: 'check_n.py', additionalEnv: { N: params.n } })]));",
      {
        files: { 'check_n.py': 'import os\n\ndef test_n():\n    assert os.environ["N"] == "1"\n' },
        env: { PATH: `/usr/bin:${process.env.PATH}`, PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1' },
      },
    );
    assert.deepEqual(run.statuses, { 'test_n[n=1]': 'passed', 'test_n[n=2]': 'failed' });
    assert.deepEqual([run.case('test_n[n=2]').file, run.case('test_n[n=2]').line], ['check_n.py', '3']);
  },
);
