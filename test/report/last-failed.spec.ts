import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project.js';

const twoLaunches = (second) => `
const idle = () => new LaunchDescription([]);
const broken = () => new LaunchDescription([new ExecuteProcess({ cmd: ['absent'] })]);
export const first = activeSuite({ launch: idle }, (test) => {
  test('early', () => assert.ok(!process.env.FAIL_EARLY));
});
export const ${second} = activeSuite({ launch: broken }, (test) => {
  test('late', () => {});
});`;

test('a launch that has failed is remembered through a run that stops before it', async () => {
  const project = new Project({ 'a.test.ts': twoLaunches('second') });
  await project.run(1);
  await project.run(1, ['-x'], { env: { FAIL_EARLY: '1' } });
  const { statuses } = await project.run(1, ['--last-failed']);
  assert.deepEqual(statuses, { early: 'passed', late: 'skipped', second: 'error' });
});

test('a launch that is no longer in its file is forgotten', async () => {
  const project = new Project({ 'a.test.ts': twoLaunches('second') });
  await project.run(1);
  project.write('a.test.ts', twoLaunches('renamed').replace('absent', 'true'));
  await project.run(0);
  const { statuses } = await project.run(0, ['--last-failed']);
  assert.deepEqual(statuses, { early: 'passed', late: 'passed' });
});
