import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, ROOT } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

test('the ROS examples pass side by side, with no warning', needsRos(), async () => {
  const run = await new Project().run(0, ['examples/ros', '-j', '4'], { cwd: ROOT });
  assert.deepEqual([...new Set(Object.values(run.statuses))], ['passed']);
  assert.doesNotMatch(run.stdout + run.stderr, /Warnings|rcutils/);
});
