import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Floods } from '../../src/ros/test-node/driver/floods.js';
import { until } from '../support/project.js';

test('a flooded subscription is read in batches until the flood ebbs, and answers are no flood', async (t) => {
  t.mock.method(process, 'uptime', () => 0);
  const [imu, answers] = [{}, {}];
  const batches = [5, 5, 1];
  const changes = [];
  const arrive = (subscription, count) => Array.from({ length: count }, () => floods.arrived(subscription));
  const floods = new Floods(
    () => arrive(imu, batches.shift()),
    () => changes.push([floods.has(imu), floods.has(answers)]),
  );
  for (let round = 0; round < 100; round++) {
    floods.sent();
    arrive(answers, 2);
  }
  arrive(imu, 40);
  await until(() => !floods.has(imu));
  assert.deepEqual(
    [batches, changes],
    [
      [],
      [
        [true, false],
        [false, false],
      ],
    ],
  );
});
