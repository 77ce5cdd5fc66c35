import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { DATA_IN } from './support.js';

function needsRosbag2() {
  const prefixes = process.env.AMENT_PREFIX_PATH?.split(':') ?? [];
  const isThere = prefixes.some((prefix) => existsSync(join(prefix, 'share/rosbag2_storage_mcap')));
  return { ...(!isThere && { skip: 'rosbag2 with MCAP is not installed' }), ...needsRos() };
}

const RECORD = `await ros.publish('/map', { data: 5 }, { type, qos: { durability: 'transient_local' }, subscribers: 0 });
  const recording = await ros.record(['/map', typedTopic('/count', type)], { path: 'ours.mcap' });
  // A latched message comes some time after the connection, and is to be the bag's first.
  const { readFileSync } = await import('node:fs');
  await expect.poll(() => readFileSync('ours.mcap').includes('/map'), { timeout: 20 }).toBe(true);
  for (const data of upTo(20)) await ros.publish('/count', { data }, { type });
  await recording.stop();`;

/** By default, rosbag2 drops the messages that its compressor does not keep up with. */
const LOSSLESS = 'compression_queue_size: 100, compression_threads: 1';

const OUTPUTS = {
  zstd: 'storage_id: mcap, storage_preset_profile: zstd_small',
  lz4: 'storage_id: mcap, storage_config_uri: lz4.yaml',
  unchunked: 'storage_id: mcap, storage_preset_profile: fastwrite',
  file: 'storage_id: mcap, compression_mode: file, compression_format: zstd',
  message: `storage_id: sqlite3, compression_mode: message, compression_format: zstd, ${LOSSLESS}`,
  resilient: 'storage_id: sqlite3, storage_preset_profile: resilient',
};

test(
  'rosbag2 describes, plays and converts a recording, and what it writes reads the same',
  needsRosbag2(),
  async () => {
    const outputs = Object.entries(OUTPUTS).map(
      ([uri, rest]) => `- { uri: ${uri}, all: true, all_topics: true, ${rest} }`,
    );
    const run = await runFile(
      0,
      DATA_IN +
        testFile(
          '',
          `test('records', async ({ ros }) => { ${RECORD} });
        test('info', async ({ $ }) => {
          const { stdout, stderr } = await $\`ros2 bag info -s mcap ours.mcap\`;
          expect(stdout).toMatch('Topic: /count | Type: std_msgs/msg/Int32 | Count: 20');
          expect(stderr).not.toMatch(/WARN|ERROR/);
        });
        test('play', async ({ ros, launch }) => {
          await ros.watch('/count', { type });
          await launch.start(new ExecuteProcess({ cmd: ['ros2', 'bag', 'play', 'ours.mcap', '-s', 'mcap', '--start-paused', '-r', 0.01] }));
          await ros.waitForTopic('/count', { publishers: 1, timeout: 30 });
          await ros.watch('/count');
          const next = () => ros.callService('/rosbag2_player/play_next');
          await expect.poll(async () => (await next()).success).toBe(true);
          expect(await ros.assertMessagePublished('/map', { qos: { durability: 'transient_local' } })).toEqual({ data: 5 });
          for (const data of upTo(19)) {
            await next();
            expect(await ros.assertMessagePublished('/count')).toEqual({ data });
          }
        });
        test('convert', async ({ $ }) => {
          await $\`ros2 bag convert -i ours.mcap mcap -o outputs.yaml\`;
          for (const bag of ${JSON.stringify(Object.keys(OUTPUTS))}) await expect(bag).toMatchBag('ours.mcap');
        });`,
        ),
      {
        files: {
          'outputs.yaml': `output_bags:\n${outputs.join('\n')}`,
          'lz4.yaml': 'compression: Lz4\nforceCompression: true',
        },
      },
    );
    assert.match(run.project.read('lz4/lz4_0.mcap'), /lz4/);
    assert.doesNotMatch(run.stdout, /cut off/);
  },
);

test('rosbag2 reads the folder of the flight recorder', needsRosbag2(), async () => {
  const image = '{ data: new Uint8Array(50_000) }, { timeout: 30 }';
  const run = await runFile(
    1,
    testFile(
      "new Node({ package: 'demo_nodes_cpp', executable: 'talker' }), " +
        "new ExecuteProcess({ cmd: ['ros2', 'topic', 'echo', '/image', 'sensor_msgs/msg/Image', '--no-arr'] })",
      `test('fails', async ({ ros }) => {
        await ros.assertMessagePublished('/chatter', { timeout: 30 });
        for (let count = 0; count < 60; count++) await ros.publish('/image', ${image});
        throw new Error('failed');
      });`,
    ),
    { args: ['--record-size', '1'] },
  );
  const [, kept] = /Bags of the launches that failed\n +(.*)/.exec(run.stdout);
  await runFile(
    0,
    testFile(
      '',
      `test('reads', async ({ $ }) => {
        const bag = '${run.project.path(kept)}';
        const { stdout } = await $\`ros2 bag info \${bag}\`;
        expect(stdout).toMatch(/Topic: \\/rosout .* Count: [1-9]/);
        expect(Number(/Topic: \\/image .* Count: (\\d+)/.exec(stdout)[1])).toBeLessThan(21);
        await $\`ros2 bag play \${bag} -r 100\`;
      });`,
    ),
  );
});
