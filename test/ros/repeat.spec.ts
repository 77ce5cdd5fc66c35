import assert from 'node:assert/strict';
import { test } from 'node:test';
import { repeat } from '../../src/ros/test-node/fixture/repeat.js';
import { until } from '../support/project.js';

test('beats that a short stall delays are made up for, and those of a long one are left out', async (t) => {
  let seconds = 0;
  t.mock.method(process, 'uptime', () => seconds);
  let beats = 0;
  const shortfalls = [];
  const stop = repeat(
    { defer: (cleanup) => cleanup },
    { rate: 1000, step: () => beats++, fail: assert.ifError, onShortfall: (rate) => shortfalls.push(rate) },
  );
  const beatsAt = async (time) => {
    const before = beats;
    seconds = time;
    await until(() => beats > before);
    return beats;
  };
  assert.equal(await beatsAt(0.0505), 51);
  assert.equal(await beatsAt(0.1005), 101);
  assert.equal(await beatsAt(2.0005), 202);
  stop();
  assert.deepEqual(shortfalls.map(Math.round), [101]);
});
