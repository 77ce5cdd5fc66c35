// Clones launchtest into a workspace beside the examples, on a machine whose Node.js is too old, and has colcon do all.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import { CmakeProject, needsColcon } from '../cmake/cmake-project.js';
import { readReport } from '../support/junit.js';
import { ROOT, testFile } from '../support/project.js';
import { needsTools, onPath } from '../support/requirements.js';
import { cloneCheckout } from './checkout.js';
import { otherNode } from './other-node.js';
import { startRegistry } from './registry.js';

const pinned = (name) =>
  new RegExp(`set\\(${name}_version (.*)\\)`).exec(
    readFileSync(`${ROOT}/scripts/colcon/provide-node.cmake`, 'utf8'),
  )[1];

/** The packages that the build fetches. Each hands over to the program of this machine. */
const fetchable = () => ({
  'node/package.json': JSON.stringify({ name: `node-linux-${process.arch}`, version: pinned('node') }),
  'node/bin/node': `#!/bin/sh\nexec '${process.execPath}' "$@"\n`,
  'npm/package.json': JSON.stringify({ name: 'npm', version: pinned('npm') }),
  'npm/bin/npm-cli.js': `#!/bin/sh\nexec '${realpathSync(onPath('npm'))}' "$@"\n`,
});

const statusesIn = (path) => Object.fromEntries(readReport(path).cases.map(({ name, status }) => [name, status]));

function copyExamples(workspace) {
  cpSync(`${ROOT}/examples/colcon`, workspace.path('src/battery_monitor'), { recursive: true });
  cpSync(`${ROOT}/examples/ament_python`, workspace.path('src/door_lock'), { recursive: true });
}

/** Nothing that the caller has sourced may give the workspace a launchtest or a ROS. */
const UNSOURCED = { ROS_DISTRO: undefined, launchtest_DIR: undefined, NODE_PATH: undefined };

describe('launchtest as a colcon package', { ...needsColcon(), ...needsTools('git', 'tar', 'npm') }, () => {
  const machine = new CmakeProject(otherNode('old', '18.19.1'));
  const workspace = new CmakeProject();
  let registry;
  let firstBuild;

  function shell(expected, script, env = {}) {
    const npm = { npm_config_registry: registry.url, HOME: machine.dir };
    const command = ['bash', '-ec', `PATH=${machine.path('old')}:$PATH\n${script}`];
    return workspace.exec(expected, command, { ...UNSOURCED, ...npm, ...env });
  }
  const sourced = (expected, script) => shell(expected, `source install/setup.bash\n${script}`);
  const BUILD = 'colcon build --event-handlers console_cohesion+';

  before(async () => {
    for (const [name, text] of Object.entries(fetchable())) machine.write(name, text);
    registry = await startRegistry([machine.path('node'), machine.path('npm')]);
    cloneCheckout(workspace.path('src/launchtest'));
    copyExamples(workspace);
    firstBuild = await shell(0, BUILD);
  });
  after(() => registry.close());

  test('fetches a Node.js, is built first, and leaves its source tree clean', async () => {
    assert.match(firstBuild, /no Node\.js on PATH fits, so .* is fetched from npm/);
    assert.match(firstBuild, /Finished <<< launchtest[^]*Starting >>> battery_monitor/);
    assert.match(firstBuild, /test node was not built, because no ROS 2 is sourced/);
    assert.equal(await shell(0, 'git -C src/launchtest status --porcelain --ignored'), '');
    assert.equal(workspace.has('install/launchtest/lib/launchtest/node_modules/typescript'), false);
  });

  test("its examples are neither packages nor tests of the user's", async () => {
    assert.equal(await shell(0, 'colcon list --names-only'), 'battery_monitor\ndoor_lock\nlaunchtest\n');
    const packagesIn = (text) => [...new Set(text.match(/^src\/\w+/gm))];
    assert.deepEqual(packagesIn(await sourced(0, 'launchtest --list')), ['src/battery_monitor', 'src/door_lock']);
    const collected = await sourced(0, 'python3 -m pytest --collect-only -q src');
    assert.deepEqual(packagesIn(collected), ['src/battery_monitor', 'src/door_lock']);
  });

  test("sourcing gives the command and the types, and leaves the user's node alone", async () => {
    assert.equal(await sourced(0, 'node --version'), 'v18.19.1\n');
    assert.match(await sourced(0, 'launchtest src/door_lock'), /3 passed/);
    await sourced(0, 'launchtest --types');
    assert.equal(await workspace.exec(0, [process.execPath, `${ROOT}/node_modules/typescript/bin/tsc`]), '');
  });

  test('colcon test counts each case of both kinds of package, and shows a failure', async () => {
    workspace.write(
      'src/door_lock/test/echo.test.ts',
      testFile("sh('echo hi')", "test('hears', ({ procOutput }) => procOutput.assertWaitFor('bye'));"),
    );
    await shell(1, 'colcon test --return-code-on-test-failure');
    const results = await shell(1, 'colcon test-result --all --verbose');
    assert.match(results, /test_monitor\.test\.ts\.xunit\.xml: 2 tests, 0 errors, 0 failures, 0 skipped/);
    assert.match(results, /door_lock\/pytest\.xml: 5 tests, 0 errors, 1 failure, 0 skipped/);
    assert.match(results, /door_lock\.test\.echo\.test\.ts\.running hears[^]*exited with code 0 before printing 'bye'/);
    assert.equal(workspace.read('build/door_lock/launch_test/test.echo/sh-1.log'), 'hi\n');
  });

  test('a second build does nothing, and one after a change installs just what is there now', async () => {
    const build = () => shell(0, `${BUILD} --packages-select launchtest`);
    assert.doesNotMatch(await build(), /fetched|libraries|Bundling|Installing: .*lib\/launchtest/);
    rmSync(workspace.path('src/launchtest/docs/performance.md'));
    assert.doesNotMatch(await build(), /fetched|libraries/);
    assert.equal(workspace.has('install/launchtest/lib/launchtest/docs/performance.md'), false);
    assert.equal(workspace.has('install/launchtest/lib/launchtest/docs/ros.md'), true);
  });

  test('a Node.js that is named must fit, and then takes the place of the fetched one', async () => {
    const build = `${BUILD} --packages-select launchtest --cmake-args -DLAUNCHTEST_NODE_EXECUTABLE=`;
    const refusal = await shell('fails', build + machine.path('old/node'));
    assert.match(refusal.replace(/\s+/g, ' '), /old\/node, which does not fit\. It needs Node\.js 20\.20\.2/);
    await shell(0, build + process.execPath);
    const installed = workspace.path('install/launchtest/lib/launchtest/runtime/bin/node');
    assert.equal(realpathSync(installed), process.execPath);
  });
});

test("without launchtest, the manual's lines build, and report a skip", needsColcon(), async () => {
  const workspace = new CmakeProject();
  copyExamples(workspace);
  const manual = readFileSync(`${ROOT}/docs/colcon.md`, 'utf8');
  const [, lines] = /```cmake\n([^`]*launchtest QUIET[^`]*)```/.exec(manual);
  const lists = 'src/battery_monitor/CMakeLists.txt';
  workspace.write(lists, workspace.read(lists).replace(/^if\(BUILD_TESTING\)[^]*^endif\(\)\n/m, lines));
  await workspace.exec(0, ['colcon', 'build'], UNSOURCED);
  await workspace.exec(0, ['colcon', 'test', '--return-code-on-test-failure'], UNSOURCED);
  const results = await workspace.exec(0, ['colcon', 'test-result', '--all']);
  assert.match(results, /battery_monitor\/\w+\.xml: 1 test, 0 errors, 0 failures, 1 skipped/);
  assert.deepEqual(statusesIn(workspace.path('build/door_lock/pytest.xml')), {
    test_launchtest_is_installed: 'skipped',
  });
});
