import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { assertFailures, demo } from './support.js';

const NAMES = `
  const chatter = typedTopic('/chatter', 'std_msgs/String');
  const add = typedService('/add_two_ints', 'example_interfaces/srv/AddTwoInts');
  const [left, right] = ['/left', '/right'].map((name) => typedTopic(name, 'geometry_msgs/msg/PointStamped'));
  const sums = [];`;

const ACTIONS = [
  "new WatchTopic(chatter), new WatchTopic('/left')",
  demo('talker', 'ready: { topic: chatter }'),
  demo('add_two_ints_server', 'ready: { service: add }'),
  'new CallService(add, { a: 1, b: 2 }, { onResponse: ({ sum }) => void sums.push(sum) })',
];

const TESTS = `
  test('in a description', async ({ ros }) => {
    await Promise.all([ros.waitForTopic(chatter), ros.waitForService(add)]);
    await ros.assertMessagePublished(chatter, { matching: { data: /Hello/ } });
    expect(sums).toEqual([3]);
  });
  test('topics that do not exist yet', async ({ ros }) => {
    await ros.assertNoMessagePublished(left, { timeSpan: 0 });
    await ros.watch(right);
    await ros.publishPeriodically(left, { point: { x: 1 } }, { rate: 50 });
    await ros.republish(left, right, ({ point }) => ({ point: { y: point.x } }), { subscribers: 0 });
    const [first, second] = await ros.assertSynchronizedMessages([left, right]);
    expect([first.point.x, second.point.y]).toEqual([1, 1]);
    ros.clearMessages(right);
  });
  test('servers that do not exist yet', async ({ ros }) => {
    const reset = typedService('/reset', 'std_srvs/srv/Trigger');
    const count = typedAction('/count', 'example_interfaces/action/Fibonacci');
    await ros.fakeService(reset, { success: true });
    await ros.fakeActionServer(count, ({ order }) => ({ sequence: [order] }));
    expect((await ros.callService(reset)).success).toBe(true);
    expect((await ros.sendActionGoalAndWaitForResult(count, { order: 3 })).result.sequence).toEqual([3]);
  });
  test('two types', ({ ros }) => ros.watch(chatter, { type: 'std_msgs/msg/Bool' }));
  test('wrong kind', () => typedTopic('/a', 'std_srvs/srv/Trigger'));`;

test('a typed name stands for its name and its type', needsRos(), async () => {
  assertFailures(await runFile(1, NAMES + testFile(ACTIONS.join(', '), TESTS)), {
    'two types': /\/chatter is declared as std_msgs\/String, but the type option says std_msgs\/msg\/Bool/,
    'wrong kind': /does not name a message type/,
  });
});
