import { Codec } from '../../src/ros/messages/codec.js';
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { after, before, describe, test } from 'node:test';
import { choosePolicies } from '../../src/ros/test-node/driver/qos.js';
import { openRclDriver } from '../../src/ros/test-node/driver/rcl-driver.js';
import { until } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { MemoryGraph } from './memory-driver.js';

const STRING = 'std_msgs/msg/String';
const ADD = 'example_interfaces/srv/AddTwoInts';
const FIBONACCI = 'example_interfaces/action/Fibonacci';

const DRIVERS = [
  ['the stand-in', {}, () => new MemoryGraph().join('/tester')],
  // A domain above those that launches reserve.
  ['rclnodejs', needsRos(), () => openRclDriver({ ...process.env, ROS_DOMAIN_ID: '101' }, [])],
];

for (const [name, options, open] of DRIVERS) {
  describe(`the driver contract: ${name}`, options, () => {
    let driver;
    let codec;
    before(() => {
      driver = open();
      codec = new Codec(driver.fields);
      // Nothing else polls, so each test also shows that the driver wakes its owner.
      driver.onActivity(() => driver.poll());
    });
    after(() => driver.close());
    const bytesOf = (data) => codec.encode(STRING, { data });
    const textOf = (bytes) => codec.decode(STRING, bytes).data;

    test('leaves the signals alone', () => assert.equal(process.listenerCount('SIGINT'), 0));

    test('knows the fields of a type, and refuses an unknown one', () => {
      assert.deepEqual(driver.fields(`${ADD}_Request`), [
        { name: 'a', type: 'int64' },
        { name: 'b', type: 'int64' },
      ]);
      assert.throws(() => driver.fields('std_msgs/msg/Strng'), /std_msgs\/msg\/Strng is not installed/);
    });

    test('delivers messages in order, as the same bytes to each subscription', async () => {
      const [first, second] = [[], []];
      const subscriptions = [first, second].map((list) =>
        driver.subscribe('/order', STRING, choosePolicies(), (arrival) => list.push(arrival)),
      );
      const publisher = driver.advertise('/order', STRING, choosePolicies());
      await until(() => publisher.matched() === 2 && subscriptions.every((each) => each.matched() === 1));
      for (const data of ['a', 'ü', '']) publisher.publish(bytesOf(data));
      await until(() => first.length + second.length === 6);
      assert.deepEqual(first.map(textOf), ['a', 'ü', '']);
      assert.deepEqual(second, first);
    });

    test('shows endpoints in the graph until they are closed', async () => {
      const publisher = driver.advertise('/shown', STRING, choosePolicies({ reliability: 'best_effort' }));
      const { node, type, policies } = await until(() =>
        driver.endpoints('/shown', 'publisher').find((each) => each.node),
      );
      assert.deepEqual(
        [node, type, policies.reliability, policies.durability, policies.deadline],
        [driver.name, STRING, 'best_effort', 'volatile', undefined],
      );
      assert.deepEqual(driver.topics({ node, role: 'publisher' }).get('/shown'), [STRING]);
      assert.equal(driver.topics({ node, role: 'subscriber' }).has('/shown'), false);
      assert.equal(driver.topics({ node: '/gone', role: 'publisher' }).size, 0);
      assert.deepEqual(driver.nodes(), [driver.name]);
      publisher.close();
      await until(() => !driver.topics().has('/shown'));
    });

    test('latches for those who ask, and keeps incompatible sides apart', async () => {
      const latched = choosePolicies({ durability: 'transient_local', depth: 1 });
      const publisher = driver.advertise('/latched', STRING, latched);
      for (const data of ['old', 'new']) publisher.publish(bytesOf(data));
      const heard = [];
      driver.subscribe('/latched', STRING, choosePolicies(), (bytes) => heard.push(`volatile ${textOf(bytes)}`));
      const late = driver.subscribe('/latched', STRING, latched, (bytes) => heard.push(`latched ${textOf(bytes)}`));
      const volatile = driver.advertise('/latched', STRING, choosePolicies());
      await until(() => heard.length > 0 && volatile.matched() === 1);
      assert.deepEqual([heard, late.matched()], [['latched new'], 1]);
    });

    test('calls a service once it has a server', async () => {
      const client = driver.client('/add', ADD);
      assert.equal(client.available(), false);
      await until(() => driver.services().has('/add'));
      assert.equal(driver.services(driver.name).has('/add'), false);
      driver.serve('/add', ADD, async ({ a, b }) => ({ sum: a + b }));
      await until(() => client.available() && driver.services(driver.name).has('/add'));
      assert.deepEqual(await client.call({ a: 2n ** 60n, b: 1n }), { sum: 2n ** 60n + 1n });
    });

    test('rejects, completes and cancels goals', async () => {
      driver.serveAction('/count', FIBONACCI, {
        accept: ({ order }) => order > 0,
        async execute({ order }, feedback, canceled) {
          feedback({ sequence: [order] });
          if (order > 1) await once(canceled, 'abort');
          return { status: order > 1 ? 'canceled' : 'succeeded', result: { sequence: [7] } };
        },
      });
      const client = driver.actionClient('/count', FIBONACCI);
      await until(() => client.available());
      assert.deepEqual(driver.services(driver.name).get('/count/_action/send_goal'), [`${FIBONACCI}_SendGoal`]);
      const feedback = [];
      const send = (order) => client.send({ order }, ({ sequence }) => feedback.push(...sequence));
      assert.equal(await send(0), undefined);
      const done = await send(1);
      const { status, result } = await done.ending;
      assert.deepEqual([status, [...result.sequence], await done.cancel()], ['succeeded', [7], false]);
      const running = await send(2);
      assert.deepEqual([await running.cancel(), (await running.ending).status, feedback], [true, 'canceled', [1, 2]]);
    });
  });
}
