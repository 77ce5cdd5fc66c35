import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { Project, runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

const USES_ROS = testFile('', "test('plain', () => {}); test('uses', ({ ros }) => ros.waitForNode('/n'));");
const NO_ROS = { ROS_DISTRO: '', AMENT_PREFIX_PATH: '' };
const IMPORTED = "require('node:fs').writeFileSync('imported', '');";

/** A project with the bare bones of a ROS installation, and with an rclnodejs of its own. */
function brokenProject(files = {}) {
  const own = {
    'package.json': '{ "version": "2.2.0", "main": "index.js" }',
    'index.js': IMPORTED,
    'lib/utils.js': 'exports.detectUbuntuCodename = () => null;',
    ...files,
  };
  const project = new Project({
    'a.test.ts': USES_ROS,
    'ros/share/rcl/package.xml': '',
    'ros/share/ament_index/resource_index/rmw_typesupport/rmw_some_cpp': '',
    ...Object.fromEntries(Object.entries(own).map(([name, text]) => [`node_modules/rclnodejs/${name}`, text])),
  });
  return { project, env: { ROS_DISTRO: 'humble', AMENT_PREFIX_PATH: project.path('ros'), RMW_IMPLEMENTATION: '' } };
}

const TEMPLATE = { 'rosidl_gen/templates/message-template.cjs': '' };

test('without ROS, only the test that uses it fails, and rclnodejs is never imported', async () => {
  const { project } = brokenProject(TEMPLATE);
  const run = await project.run(1, [], { env: NO_ROS });
  assert.deepEqual(run.statuses, { plain: 'passed', uses: 'error' });
  assert.match(run.case('uses').text, /no ROS 2 is sourced[^]*source \/opt\/ros\/<distribution>\/setup.bash/);
  assert.equal(project.has('imported'), false);
});

test("the project's own rclnodejs wins, and is diagnosed instead of imported if it is broken", async () => {
  for (const [files, variables, pattern] of [
    [{}, {}, /rclnodejs 2.2.0 in .*project-\w+\/node_modules\/rclnodejs is not a version that launchtest can use/],
    [TEMPLATE, {}, /has not been built[^]*npm rebuild rclnodejs/],
    [{ ...TEMPLATE, 'build/Release/rclnodejs.node': 'not a library' }, {}, /does not load with ROS humble/],
    [TEMPLATE, { RMW_IMPLEMENTATION: 'rmw_other_cpp' }, /rmw_other_cpp, which is not installed[^]*rmw_some_cpp/],
  ]) {
    const { project, env } = brokenProject(files);
    const options = { env: { ...env, ...variables } };
    assert.match((await project.run(1, [], options)).case('uses').text, pattern);
    assert.match((await project.run(1, ['--doctor'], { ...options, report: false })).stdout, pattern);
    assert.equal(project.has('imported'), false);
  }
});

test('--doctor names the remedy when there is no ROS', async () => {
  const { stdout } = await runFile(1, '', { args: ['--doctor'], env: NO_ROS, report: false });
  assert.match(stdout, /✗ ROS +no ROS 2 is sourced.*\n +Run `source/);
});

test('--doctor says that launches stay on this machine only where they do', async () => {
  const ON = 'on: each launch gets its own domain';
  const [FAST, ZENOH] = ['rmw_fastrtps_cpp', 'rmw_zenoh_cpp'];
  const { project, env } = brokenProject();
  const ros = { ...env, ROS_DOMAIN_ID: '7' };
  const middleware = 'ros/share/ament_index/resource_index/rmw_typesupport';
  rmSync(project.path(`${middleware}/rmw_some_cpp`));
  const install = (name) => project.write(`${middleware}/${name}`, '');
  const verdict = async (env, ...flags) => {
    const { stdout } = await project.run(1, ['--doctor', ...flags], { env: { ...ros, ...env }, report: false });
    return /Isolation +(.*)/.exec(stdout)[1];
  };
  assert.equal(await verdict(NO_ROS), ON);
  install(FAST);
  assert.equal(await verdict({}), `${ON}, on this machine only`);
  assert.equal(await verdict({}, '--no-isolate'), 'off, because of --no-isolate: tests run in domain 7');
  install(ZENOH);
  assert.equal(await verdict({ RMW_IMPLEMENTATION: FAST }), `${ON}, on this machine only`);
  for (const RMW_IMPLEMENTATION of [ZENOH, '']) {
    assert.equal(await verdict({ RMW_IMPLEMENTATION }), `${ON}, but with ${ZENOH} it may reach other machines`);
  }
});

test('--doctor finds a working set-up', needsRos(), async () => {
  const { stdout } = await runFile(0, '', { args: ['--doctor'], report: false });
  for (const pattern of [
    `✓ ROS +${process.env.ROS_DISTRO} in /`,
    '✓ Middleware .*rmw_',
    '✓ rclnodejs +2\\.',
    '✓ Python +3\\.',
    '✓ Isolation .*on this machine only',
  ]) {
    assert.match(stdout, new RegExp(pattern));
  }
});

test('--doctor refuses the real addon under the name of another distribution', needsRos(), async () => {
  const env = { ROS_DISTRO: 'foxy' };
  const { stdout } = await runFile(1, '', { args: ['--doctor'], env, report: false });
  assert.match(
    stdout,
    new RegExp(`was built for ROS ${process.env.ROS_DISTRO}, but foxy is sourced\n.*--build-test-node`),
  );
});
