import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsFastDds, needsRos } from '../support/requirements.js';
import { assertFailures, fixtureNode } from './support.js';

const ROBOT = fixtureNode('robot_node', "ready: { publisher: 'scan' }");

test('a condition that cannot tell one message from another is refused', needsRos(), async () => {
  assertFailures(
    await runFile(
      1,
      testFile(
        ROBOT,
        `
    test('field', ({ ros, testArgs }) => ros.assertMessagePublished('/scan', { matching: { header: { frame_id: testArgs.absent } } }));
    test('item', ({ ros }) => ros.invariant('/scan', { ranges: [0.3, undefined] }));
    test('no return', ({ ros }) => ros.assertNoMessagePublished('/scan', { matching: (scan) => { scan.ranges.length > 0; }, timeSpan: 10 }));
    test('typo', ({ ros }) => ros.assertNoMessagePublished('/scan', { matching: (scan) => scan.rangeMax > 0, timeSpan: 10 }));
        const isFar = (scan) => scan.rangemax > 0;
    test('helper', ({ ros }) => ros.assertNoMessagePublished('/scan', { matching: (scan) => isFar(scan), timeSpan: 10 }));
    test('invariant', async ({ ros }) => {
      await ros.invariant('/scan', (scan) => scan.header.frameid?.startsWith('laser'));
      await ros.assertMessagesPublished('/scan', 5);
    });
    test('asserts', async ({ ros }) => {
      await ros.invariant('/scan', (scan) => {
        expect(scan).toMatchObject({ header: { frame_id: '' } });
        expect(scan.header).toStrictEqual({ frame_id: '', stamp: { sec: 0, nanosec: 0 } });
        assert.deepEqual(scan.header.stamp, JSON.parse(JSON.stringify(scan)).header.stamp);
      });
      await ros.assertMessagesPublished('/scan', 5, { matching: (scan) => structuredClone(scan).ranges.length === 2 });
    });`,
      ),
    ),
    {
      field: /header\.frame_id is undefined in the message to match/,
      item: /ranges\[1\] is undefined/,
      'no return': /ranges\.length.* returned undefined for .* must return true or false/,
      typo: /reads the field 'rangeMax'.*Did you mean 'range_max'/,
      helper: /reads the field 'rangemax'/,
      invariant: /reads the field 'frameid'.*Did you mean 'frame_id'/,
    },
  );
});

test('silence does not pass while there is a publisher that the test cannot hear', needsRos(), async () => {
  const run = await runFile(
    1,
    testFile(
      ROBOT,
      `
    test('type', ({ ros }) => ros.assertNoMessagePublished('/scan', { type: 'std_msgs/msg/String' }));
    test('qos', ({ ros }) => ros.assertNoMessagePublished('/scan', { qos: { reliability: 'reliable' } }));
    test('listen', ({ ros }) => ros.listenForMessages('/scan', { type: 'std_msgs/msg/String' }));
    test('invariant', ({ ros }) => ros.invariant('/scan', () => true, { type: 'std_msgs/msg/String' }));
    test('later', async ({ ros, launch }) => {
      await ros.invariant('/late/scan', () => true, { type: 'std_msgs/msg/String' });
      await launch.start(${fixtureNode('robot_node', "namespace: 'late'")});
      await ros.waitForTopic('/late/scan', { publishers: 1 });
      await ros.getParameter('/late/robot', 'gain');
    });
    test('none', ({ ros }) => ros.assertNoMessagePublished('/quiet'));`,
    ),
  );
  const mistyped =
    /a publisher that the test cannot hear[^]*robot publishes it as sensor_msgs\/msg\/LaserScan, not std_msgs\/msg\/String/;
  assertFailures(run, {
    type: mistyped,
    listen: mistyped,
    invariant: mistyped,
    // A new publisher can show in the graph before its node's name does.
    later: /cannot hear[^]*(robot|A node) publishes it as sensor_msgs\/msg\/LaserScan, not std_msgs\/msg\/String/,
    qos: /cannot hear[^]*offers best_effort/,
  });
  assert.deepEqual(run.stdout.match(/nothing could have published on \S+|never checked/g), [
    'nothing could have published on /quiet.',
  ]);
});

test('a watch with a type gets the first messages of a best-effort publisher', needsRos(), async () => {
  await runFile(
    0,
    `import { execSync } from 'node:child_process';\n${testFile(
      `new WatchTopic('/burst_data', { type: 'std_msgs/msg/Int32' }), ${fixtureNode('burst_node')}`,
      `
    test('t', async ({ ros, procInfo }) => {
      await ros.getParameters('/burst');
      // It blocks, so that the test node cannot adapt to the publisher before the messages have gone.
      execSync('kill -USR1 ' + procInfo.get('burst_node').pid + '; until test -e sent; do sleep 0.01; done');
      expect((await ros.assertMessagesPublished('/burst_data', 20)).map(({ data }) => data)).toEqual([...Array(20).keys()]);
    });`,
    )}`,
  );
});

test('on Fast DDS, a second type for a name is refused with the reason', needsFastDds(), async () => {
  const run = await runFile(
    1,
    testFile(
      '',
      `
    test('topic', async ({ ros }) => {
      await ros.watch('/t', { type: 'std_msgs/msg/String' });
      await ros.publish('/t', {}, { type: 'std_msgs/msg/Bool', subscribers: 0 });
    });
    test('service', async ({ ros }) => {
      await ros.fakeService('/s', {}, { type: 'std_srvs/srv/Trigger' });
      await ros.callService('/s', {}, { type: 'std_srvs/srv/SetBool' });
    });
    test('free again', ({ ros }) => ros.watch('/t', { type: 'std_msgs/msg/Bool' }));`,
    ),
  );
  assertFailures(run, {
    topic: /cannot use the topic \/t as std_msgs\/msg\/Bool, because it already uses it as std_msgs\/msg\/String/,
    service: /cannot use the service \/s as std_srvs\/srv\/SetBool, because it already uses it as .*Trigger/,
  });
});
