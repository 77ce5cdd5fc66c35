// Installs and repairs the test node with the real npm, node-gyp and compiler. rclnodejs is a stand-in with one
// source file, since the real one takes minutes. `.ci/run` builds that with the same command.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { CmakeProject } from '../cmake/cmake-project.js';
import { ROOT, testFile } from '../support/project.js';
import { needs, needsTools, onPath } from '../support/requirements.js';
import { startRegistry } from './registry.js';

const manifest = JSON.parse(readFileSync(`${ROOT}/package.json`, 'utf8'));
const NODE_GYP = join(realpathSync(onPath('npm') ?? '/'), '../../node_modules/node-gyp/bin/node-gyp.js');
const hasHeaders = existsSync(join(process.execPath, '../../include/node/node_api.h'));

const STAND_IN = {
  'package.json': JSON.stringify({
    name: 'rclnodejs',
    version: manifest.optionalDependencies.rclnodejs,
    // As the real one does, it begins with a command that npx does not find in a global install.
    scripts: { install: 'npx rimraf ./generated' },
    dependencies: { 'node-gyp': '*' },
    bundleDependencies: ['node-gyp'],
  }),
  'node_modules/node-gyp/package.json': '{ "name": "node-gyp", "version": "1.0.0" }',
  'node_modules/node-gyp/bin/node-gyp.js': `require(${JSON.stringify(NODE_GYP)});`,
  'binding.gyp': JSON.stringify({
    targets: [
      {
        target_name: 'rclnodejs',
        sources: ['addon.cpp'],
        include_dirs: ['my headers'],
        defines: ['ROS_VERSION=<!(node lib/id.js)'],
      },
    ],
  }),
  // A folder with a space, as the real one has in such a workspace.
  'my headers/addon.h': '#include <node_api.h>\n',
  'addon.cpp': '#include <addon.h>\nNAPI_MODULE_INIT() { return exports; }\n',
  'lib/utils.js': "exports.detectUbuntuCodename = () => 'noble';",
  'lib/distro.js': `const names = ['', 'humble', 'jazzy', 'kilted'];
    exports.default = { getDistroId: (name) => names.indexOf(name), getDistroName: (id) => names[id] };`,
  'lib/id.js': "console.log(require('./distro.js').default.getDistroId(process.env.ROS_DISTRO));",
  'rosidl_gen/templates/message-template.cjs': '',
  'scripts/generate_messages.cjs': "require('node:fs').mkdirSync('generated/action_msgs', { recursive: true });",
};

const requirements = {
  ...needsTools('npm', 'tar', 'g++', 'make'),
  ...needs('TOOLS', existsSync(NODE_GYP) && hasHeaders, 'this Node.js comes without node-gyp or its headers'),
};

describe('the test node of a global install', requirements, () => {
  const machine = new CmakeProject({
    ...Object.fromEntries(Object.entries(STAND_IN).map(([name, text]) => [`stand-in/${name}`, text])),
    'ros/share/rcl/package.xml': '',
    'ros/share/ament_index/resource_index/rmw_typesupport/rmw_some_cpp': '',
    'ros/bin/ros2': '#!/bin/sh\n',
  });
  const INSTALLATION = machine.path('prefix/lib/node_modules/launchtest');
  const ADDON = 'build/Release/rclnodejs.node';
  let registry;

  function under(distribution, expected, script, project = machine) {
    const outerNpm = Object.keys(process.env).filter((name) => name.startsWith('npm_'));
    const env = {
      ...Object.fromEntries(outerNpm.map((name) => [name, undefined])),
      HOME: machine.dir,
      NODE_PATH: undefined,
      ROS_DISTRO: distribution,
      AMENT_PREFIX_PATH: machine.path('ros'),
      RMW_IMPLEMENTATION: undefined,
      npm_config_registry: registry.url,
      npm_config_audit: 'false',
      npm_config_yes: 'false',
    };
    const path = `PATH=${machine.path('prefix/bin')}:${machine.path('ros/bin')}:$PATH`;
    return project.exec(expected, ['bash', '-c', `${path}\n${script}`], env);
  }

  /** The doctor's line on rclnodejs, with its remedy. The stand-in for ROS has no launch_ros, so it exits with 1. */
  async function verdict(distribution, project) {
    return /. rclnodejs +.*(?:\n {2}.*)*/.exec(await under(distribution, 1, 'launchtest --doctor', project))[0];
  }

  const rootIn = (verdict) => / in (\/\S+)/.exec(verdict)[1];

  /** A project with a copy of its own, as it was built for Humble. */
  async function projectWithCopy() {
    const project = new CmakeProject();
    cpSync(rootIn(await verdict('humble')), project.path('node_modules/rclnodejs'), { recursive: true });
    return project;
  }

  before(async () => {
    registry = await startRegistry([machine.path('stand-in')]);
    const pack = ['tar', '-cf', 'launchtest.tar', '--transform=s,^,package/,', '-C', ROOT, 'package.json'];
    await machine.exec(0, [...pack, ...manifest.files]);
    await under('humble', 0, 'npm install --global --prefix prefix launchtest.tar');
  });
  after(() => registry.close());

  test('is there although npm, with yes=false, has dropped the dependency', async () => {
    assert.equal(existsSync(`${INSTALLATION}/node_modules/rclnodejs`), false);
    assert.match(await verdict('humble'), /^✓ rclnodejs +2\.2\.0 in .*launchtest\/node_modules\/\.test-node\/humble/);
  });

  test('is fetched and built for another distribution by the command that errors name', async () => {
    assert.match(await verdict('jazzy'), /^✗ .*is not installed.*\n +Run `launchtest --build-test-node`.* ROS jazzy/);
    const project = new CmakeProject({ 'a.test.ts': testFile('', "test('a', ({ ros }) => ros.waitForNode('/n'));") });
    assert.match(await under('jazzy', 1, 'launchtest', project), /is not installed[^]*launchtest --build-test-node/);
    assert.match(
      await under('jazzy', 0, 'launchtest --build-test-node'),
      /Fetching rclnodejs 2\.2\.0\n.*\n\[ +0%\] Compiling addon\.cpp\n.*\n\[100%\] The test node is ready/,
    );
    for (const distribution of ['humble', 'jazzy']) assert.match(await verdict(distribution), /^✓/);
  });

  test("goes to the user's cache if the installation cannot take it", async () => {
    machine.write('prefix/lib/node_modules/launchtest/node_modules/.test-node/kilted-2.2.0', 'not a folder');
    await under('kilted', 0, 'launchtest --build-test-node');
    assert.match(await verdict('kilted'), /^✓ .*\.cache\/launchtest\/test-node\/kilted/);
  });

  test("a project's copy for another distribution is refused, and rebuilt where it is", async () => {
    const project = await projectWithCopy();
    const refusal = await verdict('jazzy', project);
    assert.match(refusal, /^✗ .*was built for ROS humble, but jazzy is sourced/);
    assert.ok(refusal.includes(`Run \`launchtest --build-test-node\` in ${project.dir},`), refusal);
    await under('jazzy', 0, 'launchtest --build-test-node', project);
    assert.equal(await verdict('jazzy', project), `✓ rclnodejs   2.2.0 in ${project.path('node_modules/rclnodejs')}`);
  });

  test('a shipped addon needs no compiler, and its copy does not pass for another distribution', async () => {
    const project = await projectWithCopy();
    const root = project.path('node_modules/rclnodejs');
    const shipped = `prebuilds/linux-${process.arch}/jazzy-noble-${process.arch}-node-rclnodejs.node`;
    cpSync(`${root}/${ADDON}`, `${root}/${shipped}`);
    rmSync(`${root}/generated`, { recursive: true });
    assert.match(await verdict('jazzy', project), /has not generated its messages\n.*--build-test-node/);
    assert.doesNotMatch(await under('jazzy', 0, 'CXX=absent launchtest --build-test-node', project), /Compiling/);
    assert.match(await verdict('kilted', project), /was built for ROS jazzy, but kilted is sourced/);
  });

  test('a build that cannot work says why, and one that cannot begin destroys nothing', async () => {
    const project = await projectWithCopy();
    const attempt = (distribution, variables = '') =>
      under(distribution, 1, `${variables} launchtest --build-test-node`, project);
    assert.match(await attempt(''), /no ROS 2 is sourced.*\nRun `source .* Then run `launchtest --build-test-node`/);
    assert.match(await attempt('jazzy', 'CXX=absent'), /needs absent on PATH\nRun `sudo apt install g\+\+`/);
    assert.match(await verdict('humble', project), /^✓/);
    project.write('node_modules/rclnodejs/addon.cpp', '#include <rcl/absent.h>\n');
    assert.match(await attempt('jazzy'), /compiling failed:[^]*rcl\/absent\.h: No such file[^]*headers and libraries/);
    rmSync(project.path('node_modules/rclnodejs/rosidl_gen'), { recursive: true });
    assert.match(await attempt('jazzy'), /not a version that launchtest can use[^]*rclnodejs@2\.2\.0/);
  });
});
