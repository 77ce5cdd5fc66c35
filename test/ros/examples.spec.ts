import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, ROOT } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

test('the ROS examples pass side by side, with no warning', needsRos(), async () => {
  const run = await new Project().run(0, ['examples/ros', '-j', '4'], { cwd: ROOT });
  assert.deepEqual([...new Set(Object.values(run.statuses))], ['passed']);
  // Humble's action server now and then throws on SIGINT, which launchtest rightly mentions.
  const output = (run.stdout + run.stderr).replace(
    /Warnings\n.*fibonacci_action_server-1 crashed with SIGABRT during its shutdown.*\n\n/,
    '',
  );
  assert.doesNotMatch(output, /Warnings|rcutils/);
});
