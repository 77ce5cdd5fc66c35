import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { fixtureNode } from './support.js';

test('an image goes through a real node whole, as an array or as a typed array', needsRos(), async () => {
  await runFile(
    0,
    testFile(
      fixtureNode('echo_node', "arguments: ['sensor_msgs/msg/Image']"),
      `const data = Uint8Array.from({ length: 640 * 480 }, (_, index) => index % 251);
      const echo = async (ros, options) => {
        await ros.publish('/in', { width: 640, height: 480, encoding: 'mono8', step: 640, data });
        return (await ros.assertMessagePublished('/out', { matching: { data }, timeout: 30, ...options })).data;
      };
      test('plain', async ({ ros }) => {
        await ros.watch('/out', { timeout: 30 });
        assert.deepEqual(await echo(ros), [...data]);
        assert.deepEqual(await echo(ros, { typedArrays: true }), data);
      });
      test('typed', async ({ ros }) => {
        await ros.watch('/out', { typedArrays: true });
        assert.deepEqual(await echo(ros), data);
        assert.ok(Array.isArray(await echo(ros, { typedArrays: false })));
      });`,
    ),
  );
});

test('publishPeriodically makes up for late beats, and warns of a rate that it cannot hold', needsRos(), async () => {
  const run = await runFile(
    0,
    testFile(
      '',
      `const type = 'std_msgs/msg/Int32';
      const busy = (seconds) => { for (const end = performance.now() + seconds * 1000; performance.now() < end; ); };
      test('in order', async ({ ros }) => {
        await ros.watch('/fast', { type, capacity: 10000 });
        await ros.publishPeriodically('/fast', (data) => ({ data }), { type, rate: 1000 });
        const counts = (await ros.assertMessagesPublished('/fast', 500)).map(({ data }) => data);
        expect(counts).toEqual(counts.map((_, index) => index));
      });
      test('too slow', async ({ ros }) => {
        await ros.watch('/slow', { type });
        await ros.publishPeriodically('/slow', (data) => (busy(0.01), { data }), { type, rate: 1000 });
        await ros.assertMessagesPublished('/slow', 20);
      });`,
    ),
  );
  const [, reached] = /publishPeriodically reached only ([\d.]+) Hz on \/slow, not 1000/.exec(run.stdout) ?? [];
  assert.ok(Number(reached) <= 100, run.stdout);
});
