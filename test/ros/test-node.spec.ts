// The test node on the stand-in driver. real-nodes.spec.ts tries it against real nodes.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { Launch } from '../../src/launch/engine/launch.js';
import { McapWriter } from '../../src/ros/bags/mcap-writer.js';
import { RosClock } from '../../src/ros/test-node/network/ros-clock.js';
import { choosePolicies } from '../../src/ros/test-node/driver/qos.js';
import { rateOf } from '../../src/ros/test-node/fixture/rate.js';
import { RosHandle } from '../../src/ros/test-node/fixture/ros-handle.js';
import { RosScope } from '../../src/ros/test-node/fixture/ros-scope.js';
import { Mailbox } from '../../src/ros/test-node/network/mailbox.js';
import { Network } from '../../src/ros/test-node/network/network.js';
import { Scope } from '../../src/testing/scope.js';
import { until } from '../support/project.js';
import { MemoryGraph } from './memory-driver.js';

const INT = 'std_msgs/msg/Int32';
const ADD = 'example_interfaces/srv/AddTwoInts';
const FIBONACCI = 'example_interfaces/action/Fibonacci';
const SOON = { timeout: 0.05 };

function setUp(t) {
  const graph = new MemoryGraph();
  const robot = graph.join('/robot');
  const [warnings, failures] = [[], []];
  const launch = new Launch({
    launchArguments: {},
    environment: {},
    essentialEnvironment: {},
    report: ({ message }) => warnings.push(message),
  });
  launch.processes.push({ finished: false, lives: [], place: { details: {} } });
  const network = new Network(
    launch,
    () => graph.join('/tester'),
    (own) => new RosClock(own),
  );
  const enter = (parent) => {
    const scope = new Scope({
      fail: (error) => failures.push(error.message),
      warn: (message) => warnings.push(message),
    });
    const inner = new RosScope(network, scope, parent);
    return { ros: new RosHandle(inner), end: () => scope.close(async ({ run }) => run()), enter: () => enter(inner) };
  };
  const outer = enter();
  const spin = setInterval(() => robot.poll(), 1);
  t.after(async () => {
    await outer.end();
    clearInterval(spin);
    await network.close();
  });
  const publisher = (topic, qos, type = INT) => {
    const made = robot.advertise(topic, type, choosePolicies(qos));
    return (...values) => values.forEach((data) => made.publish(network.codec.encode(type, { data })));
  };
  const subscriber = (topic, qos, type = INT) => {
    const heard = [];
    robot.subscribe(topic, type, { ...choosePolicies(qos), ...qos }, (bytes) => {
      const message = network.codec.decode(type, bytes);
      heard.push(message.data ?? message);
    });
    return heard;
  };
  return { ...outer, robot, network, warnings, failures, publisher, subscriber };
}

const values = (messages) => messages.map(({ data }) => data);

test('a mailbox is read in order, and passes over what does not match', async (t) => {
  const { ros, publisher } = setUp(t);
  const send = publisher('/n');
  await ros.watch('n');
  send(1, 2, 3, 4, 5, 6, 7);
  assert.deepEqual(await ros.assertMessagePublished('/n', { matching: { data: 2 } }), { data: 2 });
  assert.deepEqual(values(await ros.assertMessagesPublished('/n', 2, { matching: ({ data }) => data % 2 })), [3, 5]);
  assert.deepEqual(values(await ros.listenForMessages('/n', { timeSpan: 0 })), [6, 7]);
  send(8);
  ros.clearMessages('/n');
  await ros.assertNoMessagePublished('/n', { timeSpan: 0.01 });
  send(9, 10);
  await assert.rejects(
    ros.assertNoMessagePublished('/n', { timeSpan: 60 }),
    /A message was published on \/n:\n {2}\{ data: 9 \}/,
  );
  await assert.rejects(ros.assertMessagesPublished('/n', 2, SOON), /Only 1 of 2 messages arrived on \/n within 0.05 s/);
  send(11);
  await assert.rejects(
    ros.assertMessagePublished('/n', { matching: { data: 0 }, ...SOON }),
    /No message matching \{ data: 0 \}.*\n1 did not match:\n {2}\{ data: 11 \}/,
  );
});

test('a full mailbox drops the oldest, says so once, and cannot prove an absence', async (t) => {
  const { ros, publisher, warnings } = setUp(t);
  const send = publisher('/n');
  await ros.watch('/n', { capacity: 2 });
  send(1, 2, 3, 4);
  assert.deepEqual(values(await ros.assertMessagesPublished('/n', 2)), [3, 4]);
  send(0, 5, 6);
  await assert.rejects(
    ros.assertNoMessagePublished('/n', { matching: { data: 0 }, timeSpan: 0.01 }),
    /may have been published[^]*dropped 1 unread/,
  );
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /mailbox of \/n overflowed at 2 messages/);
});

test('a mailbox is bounded in bytes too', () => {
  const mailbox = new Mailbox(
    1000,
    (message) => message,
    () => {},
  );
  const image = { data: new Uint8Array(100 * 1024 * 1024) };
  for (let count = 0; count < 5; count++) mailbox.put(image);
  assert.deepEqual([mailbox.size, mailbox.dropped], [2, 3]);
});

test('publishers of every QoS are heard, each message once', async (t) => {
  const { ros, publisher } = setUp(t);
  const latched = publisher('/n', { durability: 'transient_local' });
  latched(1);
  const lossy = publisher('/n', { reliability: 'best_effort' });
  const plain = publisher('/n');
  await ros.watch('/n');
  latched(2);
  lossy(3);
  plain(4);
  assert.deepEqual(values(await ros.listenForMessages('/n', { timeSpan: 0.02 })), [1, 2, 3, 4]);
});

test("publish waits for a subscriber other than the test's own watch, and suits its QoS", async (t) => {
  const { ros, subscriber } = setUp(t);
  await ros.watch('/n', { type: INT });
  await assert.rejects(ros.publish('/n', { data: 1 }, SOON), /had no subscriber to publish to within 0.05 s/);
  const published = ros.publish('/n', { data: 2 });
  const heard = subscriber('/n', { durability: 'transient_local' });
  await published;
  await ros.publish('/n');
  await until(() => heard.length === 2);
  assert.deepEqual(heard, [2, 0]);
  await assert.rejects(ros.publish('/n', {}, { subscribers: 2, ...SOON }), /fewer than 2 subscribers/);
  await ros.publish('/nobody', {}, { type: INT, subscribers: 0 });
});

test('a failed wait explains itself from the graph', async (t) => {
  const { ros, publisher, subscriber, robot, warnings } = setUp(t);
  publisher('/left/odom');
  publisher('/chatter');
  publisher('/lossy', { reliability: 'best_effort' });
  subscriber('/strict', { deadline: 0.1 });
  robot.serve('/add', ADD, async () => undefined);
  const wait = (topic, options) => ros.assertMessagePublished(topic, { ...SOON, ...options });
  await assert.rejects(
    wait('/odom'),
    /No node publishes \/odom.\nThe same name exists in another namespace: \/left\/odom/,
  );
  await assert.rejects(ros.watch('/chater', SOON), /did not appear[^]*Did you mean '\/chatter'/);
  await assert.rejects(
    wait('/chatter', { type: 'std_msgs/String' }),
    /\/robot publishes it as std_msgs\/msg\/Int32, not std_msgs\/msg\/String/,
  );
  await assert.rejects(
    wait('/lossy', { qos: { reliability: 'reliable' } }),
    /incompatible QoS: the publisher offers best_effort, but the subscription requires reliable/,
  );
  await assert.rejects(ros.publish('/strict', {}, SOON), /requires a deadline of 0.1 s/);
  await assert.rejects(ros.callService('/ad', {}, SOON), /No node serves \/ad.\nDid you mean '\/add'/);
  await assert.rejects(ros.callService('/add', {}, SOON), /did not reply within 0.05 s/);
  await assert.rejects(ros.waitForNode('/robt', SOON), /Did you mean '\/robot'/);
  await ros.assertNoMessagePublished('/odom', { timeSpan: 0 });
  assert.match(warnings.join(), /nothing could have published on \/odom/);
});

test("a read may repeat its watch's QoS in another order", async (t) => {
  const { ros, publisher } = setUp(t);
  const send = publisher('/n');
  await ros.watch('/n', { qos: { reliability: 'reliable', depth: 5 } });
  send(1);
  assert.deepEqual(await ros.assertMessagePublished('/n', { qos: { depth: 5, reliability: 'reliable' } }), { data: 1 });
  await assert.rejects(ros.assertMessagePublished('/n', { qos: { depth: 5 } }), /already watched with another/);
});

test('misuse is refused by name', async (t) => {
  const { ros, publisher, subscriber } = setUp(t);
  const send = publisher('/n');
  subscriber('/n');
  await ros.watch('/n');
  send(1);
  for (const [call, pattern] of [
    [() => ros.publish('/n', { dta: 1 }), /has no field 'dta'. Did you mean 'data'/],
    [() => ros.assertMessagePublished('/n', { matching: { dta: 1 } }), /has no field 'dta'/],
    [() => ros.assertNoMessagePublished('/n', { matching: { data: '1' } }), /can never match data/],
    [() => ros.assertMessagePublished('/n', { matching: async () => false }), /must not be async/],
    [() => ros.assertMessagePublished('/n', { type: 'std_msgs/String' }), /already watched with another type/],
    [() => ros.assertNoMessagePublished('/n', { timeout: 1 }), /no option 'timeout'/],
    [() => ros.watch('/n', { qos: { reliability: 'best-effort' } }), /reliability must be one of/],
    [() => ros.watch('/a b'), /not a valid topic name/],
    [() => ros.watch('/n', { type: 'Int32' }), /does not name a message type/],
    [() => ros.assertPublishRate('/n', {}), /needs the option 'min'/],
    [() => ros.republish('/n', 'n'), /would hear its own messages/],
    [async () => ros.clearMessages('/m'), /\/m is not watched/],
    [async () => ros.adapt({ speed: {} }), /needs either 'topic' or 'service'/],
  ]) {
    await assert.rejects(call, { name: 'UsageError', message: pattern });
  }
});

test('an invariant fails with the offending message, even one that arrives as its test ends', async (t) => {
  const { enter, publisher, failures, warnings } = setUp(t);
  const send = publisher('/n');
  publisher('/quiet');
  const { ros, end } = enter();
  await ros.invariant('/n', ({ data }) => String(data).match(/[12]/), { description: 'below three' });
  await ros.invariant('/n', ({ data }) => assert.notEqual(data, 4, 'not four'));
  await ros.invariant('/n', { data: 1 });
  (await ros.invariant('/n', () => false)).stop();
  await ros.invariant('/quiet', { data: 0 });
  send(1, 2, 3, 4);
  await end();
  assert.equal(failures.length, 3);
  assert.match(failures[0], /\{ data: 1 \} was broken by message 2/);
  assert.match(failures[1], /'below three' was broken by message 3 on \/n:\n {2}\{ data: 3 \}/);
  assert.match(failures[2], /not four/);
  assert.match(warnings.at(-1), /was never checked: no message arrived on \/quiet/);
});

test('an invariant that was refused checks nothing', async (t) => {
  const { enter, publisher, failures } = setUp(t);
  const send = publisher('/n');
  const { ros, end } = enter();
  await assert.rejects(ros.invariant('/n', { dta: 1 }), /dta/);
  publisher('/n', { reliability: 'best_effort' });
  await assert.rejects(ros.invariant('/n', { data: 1 }, { qos: { reliability: 'reliable' } }), /cannot hear/);
  send(2);
  await end();
  assert.deepEqual(failures, []);
});

test("a test sees its suite's watches, and all that it makes ends with it", async (t) => {
  const { ros: suite, enter, publisher, robot } = setUp(t);
  const send = publisher('/n');
  await suite.watch('/n');
  send(1);
  const { ros, end } = enter();
  assert.deepEqual(await ros.assertMessagePublished('/n'), { data: 1 });
  await ros.watch('/own', { type: INT });
  await ros.publishPeriodically('/beat', { data: 1 }, { type: INT });
  await ros.fakeService('/add', {}, { type: ADD });
  await ros.callService('/add');
  await ros.fakeActionServer('/count', () => {}, { type: FIBONACCI });
  await end();
  assert.deepEqual([[...robot.topics().keys()], robot.services().size], [['/n'], 0]);
  await assert.rejects(ros.watch('/n'), /after the end of the test/);
});

test('a further call of a service asks once whether it is available, and waits if it is not', async (t) => {
  const { ros, robot, network } = setUp(t);
  const serve = () => robot.serve('/add', ADD, async ({ a, b }) => ({ sum: a + b }));
  const server = serve();
  const clients = t.mock.method(network.driver, 'client');
  await ros.callService('/add', { a: 1, b: 2 });
  const available = t.mock.method(clients.mock.calls[0].result, 'available');
  assert.deepEqual(await ros.callService('/add', { a: 2, b: 3 }), { sum: 5 });
  assert.equal(available.mock.callCount(), 1);
  server.close();
  await assert.rejects(ros.callService('/add', {}, SOON), /The service \/add was not available/);
  const waiting = ros.callService('/add', { a: 3, b: 4 });
  serve();
  assert.deepEqual(await waiting, { sum: 7 });
});

test('adapters convert both ways', async (t) => {
  const { ros, publisher, subscriber, robot } = setUp(t);
  const send = publisher('/mm');
  const heard = subscriber('/go_mm');
  robot.serve('/add', ADD, async ({ a, b }) => ({ sum: a + b }));
  ros.adapt({
    height: { topic: '/mm', fromRos: ({ data }) => data / 1000 },
    lift: { topic: '/go_mm', toRos: (metres) => ({ data: metres * 1000 }) },
    double: { service: '/add', toRos: (n) => ({ a: n, b: n }), fromRos: ({ sum }) => sum },
  });
  await ros.watch('height');
  await ros.watch('/mm');
  send(0, 1500);
  assert.deepEqual(
    [await ros.assertMessagePublished('height'), await ros.assertMessagePublished('height', { matching: 1.5 })],
    [0, 1.5],
  );
  assert.deepEqual(await ros.assertMessagePublished('/mm'), { data: 0 });
  await ros.publish('lift', 2);
  await until(() => heard[0] === 2000);
  assert.equal(await ros.callService('double', 21), 42);
  await assert.rejects(ros.callService('lift'), /is for a topic, but is used as a service/);
});

test('a republisher alters and drops, and a periodic publisher counts', async (t) => {
  const { ros, subscriber, failures } = setUp(t);
  const heard = subscriber('/out');
  await ros.republish('/in', '/out', ({ data }) => (data % 2 ? undefined : { data: data * 10 }), { type: INT });
  await ros.publishPeriodically('/in', (count) => (count < 5 ? { data: count } : { wrong: 1 }), { rate: 500 });
  await until(() => failures.length > 0 && heard.length === 3);
  assert.deepEqual(heard, [0, 20, 40]);
  assert.match(failures.join(), /no field 'wrong'/);
});

test('a bag with no topic that can be played says so', async (t) => {
  const { ros, warnings } = setUp(t);
  const folder = mkdtempSync(join(tmpdir(), 'launchtest-bag-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'foreign.mcap');
  const writer = new McapWriter(path);
  const topic = { name: '/rare', type: 'rare_msgs/msg/Rare', format: 'cdr', offers: '' };
  writer.add({ topic, time: 1n, bytes: Buffer.alloc(8) });
  writer.flush();
  writer.close();
  for (const lockstep of [undefined, '/answer']) {
    await assert.rejects(ros.playBag(path, { subscribers: 0, lockstep }), /has no topic that can be played/);
  }
  assert.match(warnings[0], /rare_msgs\/msg\/Rare is not installed/);
});

test('a rate counts a silence at the end', () => {
  assert.equal(rateOf([5, 5.25, 5.5, 5.75], 1), 4);
  assert.equal(rateOf([5, 5.01, 5.02], 2), 1);
  assert.equal(rateOf([5], 2), 0);
  // The first and the last came late.
  assert.equal(rateOf([5.1, 5.125, 5.25, 5.375, 5.5, 5.625, 5.75, 5.95], 0.9), 8);
});

test('the clock is exact, and starts at 0', async (t) => {
  const { ros, subscriber } = setUp(t);
  const heard = subscriber('/clock', {}, 'rosgraph_msgs/msg/Clock');
  assert.equal(await ros.advanceClock(0.1), 0.1);
  await ros.setClock(1_700_000_000);
  await ros.advanceClock(1e-9);
  await until(() => heard.length === 4);
  assert.deepEqual(
    heard.map(({ clock }) => [clock.sec, clock.nanosec]),
    [
      [0, 0],
      [0, 1e8],
      [1.7e9, 0],
      [1.7e9, 1],
    ],
  );
});

test("a fake's error fails the test, and its goals end as the handler says", async (t) => {
  const { ros, enter, failures } = setUp(t);
  const service = await ros.fakeService('/add', ({ a }) => (a > 0 ? { sum: a } : { total: 0 }), { type: ADD });
  assert.deepEqual(await ros.callService('/add', { a: 1 }), { sum: 1 });
  await assert.rejects(ros.callService('/add', {}, SOON), /did not reply/);
  assert.match(failures.join(), /no field 'total'/);
  assert.deepEqual([await service.assertCalled({ matching: { a: 0 } }), service.requests.length], [{ a: 0, b: 0 }, 2]);

  let canceled = false;
  await ros.fakeActionServer(
    '/count',
    async ({ order }, { abort, signal }) => {
      if (order === 1) abort();
      else canceled = Boolean(await once(signal, 'abort'));
    },
    { type: FIBONACCI, accept: ({ order }) => order > 0 },
  );
  assert.equal((await ros.sendActionGoal('/count')).accepted, false);
  await assert.rejects(ros.sendActionGoalAndWaitForResult('/count'), /rejected the goal/);
  await assert.rejects(ros.sendActionGoalAndWaitForResult('/count', { order: 1 }), /ended as aborted, not succeeded/);
  await assert.rejects(
    (await ros.sendActionGoal('/count', { order: 1 })).assertFeedback({ timeout: 60 }),
    /ended as aborted with no further feedback/,
  );
  const inner = enter();
  await inner.ros.sendActionGoal('/count', { order: 2 });
  await inner.end();
  assert.equal(canceled, true);
});

test('clearing also drops a backlog that is slow to deliver', async (t) => {
  const { ros, publisher, network } = setUp(t);
  const send = publisher('/n');
  await ros.watch('/n');
  const deliverSlowly = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25) === 'timed-out';
  t.mock.method(network.driver, 'poll', deliverSlowly, { times: 4 });
  send(1);
  ros.clearMessages('/n');
  network.drainAll();
  assert.deepEqual(await ros.listenForMessages('/n', { timeSpan: 0 }), []);
});
