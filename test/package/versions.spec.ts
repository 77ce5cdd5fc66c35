import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { PINNED_VERSION } from '../../src/ros/test-node/driver/copies.js';
import { cmakeLists, CmakeProject, needsCmake } from '../cmake/cmake-project.js';
import { BIN, Project, ROOT } from '../support/project.js';
import { otherNode } from './other-node.js';

const read = (name) => readFileSync(`${ROOT}/${name}`, 'utf8');
const manifest = JSON.parse(read('package.json'));
const RANGE = 'Node.js 20.20.2 or a later 20, or 22.12 or later';

function runOn(version, canRequireModules, ...words) {
  const project = new Project(otherNode('other', version, canRequireModules));
  return spawnSync(project.path('other/node'), words, { encoding: 'utf8' });
}

test('a Node.js on which launchtest would crash is refused first, with the remedy', () => {
  for (const [version, canRequireModules] of [['12.22.9'], ['18.19.1'], ['20.19.2', true], ['21.7.3'], ['22.11.0']]) {
    const { status, stderr } = runOn(version, canRequireModules, BIN, '--doctor');
    assert.equal(status, 2);
    assert.ok(stderr.startsWith(`launchtest needs ${RANGE}, but ${process.execPath} is ${version}.\n`), stderr);
    assert.match(stderr, /first on PATH[^]*colcon build/);
  }
});

test('the range is that of engines, and 20.20.0 still starts', () => {
  const fits = (version) => runOn(version, true, '-p', `require('${ROOT}/bin/node-version.js').isSupported`).stdout;
  assert.equal(manifest.engines.node, '^20.20.2 || >=22.12.0');
  for (const version of ['20.20.2', '20.21.0', '22.12.0', '24.0.0']) assert.equal(fits(version), 'true\n', version);
  for (const version of ['18.20.4', '20.20.1', '21.7.3', '22.11.9']) assert.equal(fits(version), 'false\n', version);
  assert.equal(runOn('20.20.0', true, BIN, '--version').stdout, `${manifest.version}\n`);
});

test('a Node.js that fits, but is told not to require modules, is told apart', () => {
  const env = { NODE_OPTIONS: '--no-experimental-require-module' };
  const { status, stderr } = spawnSync(process.execPath, [BIN], { env, encoding: 'utf8' });
  assert.equal(status, 2);
  assert.match(stderr, /Take --no-experimental-require-module out of NODE_OPTIONS/);
});

test('what runs before the check has no syntax that an old Node.js lacks', () => {
  for (const name of readdirSync(`${ROOT}/bin`).filter((name) => name.endsWith('.js'))) {
    const [old, recent] = ['node12', 'esnext'].map((target) => transformSync(read(`bin/${name}`), { target }).code);
    assert.equal(old, recent, name);
  }
});

test('CMake refuses a Node.js between 20 and 22.12', needsCmake(), async () => {
  const project = new CmakeProject({ 'CMakeLists.txt': cmakeLists(''), ...otherNode('other', '22.11.0') });
  const output = await project.configure('fails', `-DLAUNCHTEST_NODE_EXECUTABLE=${project.path('other/node')}`);
  assert.ok(output.includes(`is Node.js 22.11.0. launchtest needs ${RANGE}`), output);
});

test('every place that states a version agrees', () => {
  assert.ok(read('package.xml').includes(`<version>${manifest.version}</version>`));
  assert.ok(read('python/pytest_plugin/launchtest.dist-info/METADATA').includes(`\nVersion: ${manifest.version}\n`));
  assert.equal(manifest.optionalDependencies.rclnodejs, PINNED_VERSION);
  for (const name of ['README.md', 'scripts/colcon/provide-node.cmake']) assert.ok(read(name).includes(RANGE), name);
});
