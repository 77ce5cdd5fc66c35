import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFailures, fixtureNode } from '../ros/support.js';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

test(
  'what ros2 topic echo prints is read, matched and published, or refused if it is abridged',
  needsRos(),
  async () => {
    const run = await runFile(
      0,
      `import { writeFileSync } from 'node:fs';
    const type = 'rcl_interfaces/msg/ParameterValue';
    const sent = {
      integer_value: -(2n ** 63n),
      double_value: 1e-5,
      string_value: 'x'.repeat(200),
      byte_array_value: Array.from({ length: 256 }, (_, byte) => byte),
      double_array_value: [0.1, 2, -0, 1e22, 5e-324, NaN, Infinity, -Infinity],
      string_array_value: ['', 'no', 'y', '1e5', '010', '1:30', '2024-01-01', '~', ' a ', 'a: b #', "'", 'é😀', 'a\\n\\n---\\n', '\\t\\r', 'a\\u2028b', '\\x85'],
    };
    async function echo({ ros, $ }, topic, type, message, ...flags) {
      await ros.watch(topic, { type });
      await ros.publishPeriodically(topic, message, { type, rate: 10 });
      writeFileSync('echo.yaml', (await $\`ros2 topic echo --no-daemon --once \${flags} \${topic} \${type}\`).stdout);
      return ros.assertMessagePublished(topic);
    }
    ` +
        testFile(
          '',
          `test.each([['--full-length'], ['--full-length', '--flow-style']].map((flags) => flags.join(' ')))('whole', async (fixtures, flags) => {
          const { ros } = fixtures;
          const received = await echo(fixtures, '/value', type, sent, ...flags.split(' '));
          expect(received).toMatchMessageFile('echo.yaml');
          await ros.watch('/again', { type });
          await ros.publish('/again', messageFromFile('echo.yaml'), { type });
          expect(await ros.assertMessagePublished('/again', { matching: messageFromFile('echo.yaml') })).toStrictEqual(received);
        });
        test('float32', async (fixtures) => {
          const scan = await echo(fixtures, '/scan', 'sensor_msgs/msg/LaserScan', { range_max: 3.4e38, ranges: [0.1, 1 / 3, NaN] });
          expect(scan).toMatchMessageFile('echo.yaml');
        });
        test('cut', async (fixtures) => {
          await echo(fixtures, '/cut', type, { ...sent, string_value: '' });
          expect(() => messageFromFile('echo.yaml')).toThrow(/byte_array_value was cut short/);
        });`,
        ),
      { args: ['--timeout', '120'] },
    );
    assert.equal(run.report.cases.length, 4);
  },
);

test('a built image goes through a real node, and one wrong byte is named', needsRos(), async () => {
  const run = await runFile(
    1,
    testFile(
      fixtureNode('echo_node', "arguments: ['sensor_msgs/msg/Image']"),
      `const picture = (odd) => createImage({ width: 64, height: 48, pixels: (x, y) => (x === 5 && y === 1 ? [x, odd, 0] : [x, y, 0]) });
      const echo = async (ros, options) => {
        await ros.watch('/out', { timeout: 30 });
        await ros.publish('/in', picture(1), { timeout: 30 });
        return ros.assertMessagePublished('/out', { timeout: 30, ...options });
      };
      test('same', async ({ ros }) => {
        expect(await echo(ros)).toMatchImage(picture(1));
        expect(await echo(ros, { typedArrays: true })).toMatchMessage(picture(1));
        expect(await echo(ros, { matching: picture(1) })).toEqual(picture(1));
      });
      test('matching', ({ ros }) => echo(ros, { matching: { data: picture(9).data }, timeout: 3 }));
      test('invariant', async ({ ros }) => {
        await ros.invariant('/out', { data: picture(9).data });
        await echo(ros, { matching: () => false });
      });
      test('invariant on pixels', async ({ ros }) => {
        await ros.invariant('/out', (image) => expect(image).toMatchImage(picture(9)));
        await echo(ros, { matching: () => false });
      });`,
    ),
  );
  const wrongByte = /data: 1 of 9216 items differs, at index 208\n +data\[208\]: expected 9, received 1/;
  assertFailures(run, {
    matching: wrongByte,
    invariant: wrongByte,
    'invariant on pixels': /at \(5, 1\)[^]*image-1-difference\.png/,
  });
});
