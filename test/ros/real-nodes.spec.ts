import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { assertFailures, demo, fixtureNode } from './support.js';

const ROBOT = fixtureNode('robot_node');

test('topics of every QoS just work, and the first message is not lost', needsRos(), async () => {
  const run = await runFile(
    0,
    testFile(
      `${ROBOT}, ${demo('listener_best_effort')}`,
      `
    test('flags positive input', async ({ ros }) => {
      await ros.watch('/positive');
      await ros.publish('/input', { data: 15 });
      expect(await ros.assertMessagePublished('/positive')).toStrictEqual({ data: true });
      await ros.assertNoMessagePublished('/positive', { timeSpan: 0.05 });
    });
    test('a burst', async ({ ros }) => {
      await ros.watch('/positive');
      for (let data = -25; data < 25; data++) await ros.publish('/input', { data });
      expect((await ros.assertMessagesPublished('/positive', 50)).filter(({ data }) => data)).toHaveLength(24);
    });
    test('latched', async ({ ros }) => assert.deepEqual(await ros.assertMessagePublished('/robot/status'), { data: 'booted' }));
    test('best effort', async ({ ros }) => {
      const { ranges, range_max } = await ros.assertMessagePublished('/scan', { matching: { header: { frame_id: '' } } });
      assert.deepEqual([ranges, range_max], [[0.3, 2.5], 0.1]);
      await ros.assertPublishRate('/scan', { min: 5, max: 30, timeSpan: 1 });
      await expect(ros.assertPublishRate('/scan', { min: 100, timeSpan: 0.3 })).rejects.toThrow(/Hz .* but should be at least 100 Hz/);
    });
    test.each(['lossy', 'config', 'chatter'])('subscribers', async ({ ros, procOutput }, topic) => {
      await ros.publish(topic, { data: 'to ' + topic });
      await procOutput.assertWaitFor('to ' + topic);
    });
    test('the raw node', async ({ ros }) => {
      await new Promise((resolve) => ros.node.createSubscription('sensor_msgs/msg/LaserScan', '/scan', { qos: 'qos_profile_sensor_data' }, resolve));
      ros.node.createPublisher('std_msgs/msg/String', '/raw');
      await ros.waitForTopic('/raw', { publishers: 1 });
    });
    test('is gone', { preconditions: [{ timeout: 10, check: ({ ros }) => ros.node.countPublishers('/raw') === 0 }] }, () => {});
  `,
    ),
  );
  assert.doesNotMatch(run.stdout + run.stderr, /warn|error/i);
});

test('failures point at the line, and explain themselves from the real graph', needsRos(), async () => {
  const run = await runFile(
    1,
    testFile(
      fixtureNode('robot_node', "namespace: 'r1', ready: { service: 'now' }"),
      `
    const soon = { timeout: 0.3 };
    test('namespace', ({ ros }) => ros.assertMessagePublished('/scan', soon));
    test('type', ({ ros }) => ros.assertMessagePublished('/r1/scan', { ...soon, type: 'std_msgs/msg/String' }));
    test('qos', ({ ros }) => ros.assertMessagePublished('/r1/scan', { ...soon, qos: { reliability: 'reliable' } }));
    test('unknown type', ({ ros }) => ros.watch('/x', { type: 'std_msgs/msg/Strng' }));
    test('service type', ({ ros }) => ros.callService('/r1/now', {}, { ...soon, type: 'std_srvs/srv/Empty' }));
    test('not managed', ({ ros }) => ros.getState('/r1/robot', soon));
    test('forgotten', ({ ros }) => { ros.assertMessagePublished('/r1/positive'); });
    test('invariant', async ({ ros, signal }) => {
      await ros.invariant('/r1/scan', ({ ranges }) => Math.min(...ranges) > 0.5, { description: 'keeps its distance' });
      await new Promise((resolve) => signal.addEventListener('abort', resolve));
    });
    test('precondition', { preconditions: [{ topic: '/r1/robot/status', matching: { data: 'docked' } }] }, () => {});
    test('met', { preconditions: [{ topic: '/r1/scan', timeout: 10 }, { node: '/r1/robot' }, { subscriber: '/r1/input' }] }, () => {});
    test('dead', async ({ ros, launch }) => {
      await ros.watch('/r1/positive');
      await launch.signal('robot', 'SIGKILL');
      await ros.assertMessagePublished('/r1/positive', { timeout: 50 });
    });
  `,
    ),
  );
  assertFailures(run, {
    namespace: /another namespace: \/r1\/scan[^]*a\.test\.ts:4/,
    type: /\/r1\/robot publishes it as sensor_msgs\/msg\/LaserScan, not std_msgs\/msg\/String/,
    qos: /incompatible QoS: the publisher offers best_effort/,
    'unknown type': /Did you mean 'String'/,
    'service type': /serves it as std_srvs\/srv\/Trigger, not std_srvs\/srv\/Empty/,
    'not managed': /is not a lifecycle node/,
    forgotten: /ros.assertMessagePublished was still pending/,
    invariant:
      /'keeps its distance' was broken by message 1 on \/r1\/scan:[^]*ranges: \[ 0.3, 2.5 \][^]*a\.test\.ts:12/,
    precondition: /publishing a message matching \{ data: 'docked' \}[^]*\{ data: 'booted' \}/,
    dead: /before the last process, robot_node.py-1, was killed by SIGKILL/,
  });
});

test(
  "a suite's invariant fails the test during which it breaks, and adapters serve two robots",
  needsRos(),
  async () => {
    const run = await runFile(
      1,
      `
    export const generateTestDescription = parametrize([{ robot: 'r1' }, { robot: 'r2' }], ({ params }) => new LaunchDescription([${fixtureNode('robot_node', 'namespace: params.robot')}]));
    export const running = activeSuite((test) => {
      test.beforeAll(async ({ ros, params }) => {
        ros.adapt({ ask: { topic: params.robot + '/input', toRos: (data) => ({ data }) }, answer: { topic: params.robot + '/positive', fromRos: ({ data }) => data } });
        await ros.invariant('answer', true);
        await ros.watch('answer');
      });
      test.each([1, -1])('asks', async ({ ros }, number) => {
        await ros.publish('ask', number);
        expect(await ros.assertMessagePublished('answer')).toBe(number > 0);
      });
    });`,
    );
    assert.deepEqual(
      run.report.cases.map(({ status, text }) => [status === 'passed', /broken by message 2/.test(text)]),
      [
        [true, false],
        [false, true],
        [true, false],
        [false, true],
      ],
    );
  },
);

test('parameters of rclcpp and rclpy nodes, and their clock', needsRos(), async () => {
  const robot = fixtureNode('robot_node', 'parameters: [{ use_sim_time: true }]');
  const run = await runFile(
    1,
    testFile(
      `${robot}, ${demo('parameter_blackboard', "name: 'board'")}, ${demo('even_parameters_node', "name: 'even'")}`,
      `
    test('round trip', async ({ ros, launch }) => {
      const values = { flag: true, count: 2n ** 60n, ratio: 0.5, text: '5', flags: [true, false], counts: [1, -2], ratios: [1, 2.5], texts: ['a', 'ü'] };
      await ros.setParameters('board', values);
      expect(await ros.getParameters('board', Object.keys(values))).toStrictEqual(values);
      await ros.setParameters('board', { 'arm.joints': [1] });
      await launch.start(new SetNodeParameters('board', { counts: [], arm: { joints: [] } }));
      expect(await ros.getParameters('board', ['counts', 'arm.joints'])).toEqual({ counts: [], 'arm.joints': [] });
      await ros.setParameters('/robot', { gain: 3, wheels: [] });
      const sinceIron = process.env.ROS_DISTRO >= 'iron' && { start_type_description_service: true };
      expect(await ros.getParameters('/robot')).toEqual({ use_sim_time: true, gain: 3, wheels: [], ...sinceIron });
    });
    test('refused', ({ ros }) => ros.setParameters('even', { odd: 3 }));
    test('misspelt', ({ ros }) => ros.getParameter('robot', 'gian'));
    test('clock', async ({ ros }) => {
      const until = async (holds) => { while (!holds(Number((await ros.callService('/now')).message) / 1e9)); };
      await ros.setClock(100);
      await ros.advanceClock(2.5);
      await until((time) => time === 102.5);
      await ros.runClock({ speed: 1000 });
      await until((time) => time > 200);
    });
  `,
    ),
  );
  assertFailures(run, {
    refused: /\/even refused odd = 3: /,
    misspelt: /has no parameter 'gian'. Did you mean 'gain'/,
  });
});

test('rclpy services and actions, and a fake action server for a real client', needsRos(), async () => {
  const python = (name, executable) => `new Node({ package: '${name}', executable: '${executable}' })`;
  await runFile(
    0,
    testFile(
      `${python('demo_nodes_py', 'add_two_ints_server')}, ${python('action_tutorials_py', 'fibonacci_action_server')}`,
      `
    test('service', async ({ ros }) => {
      await ros.waitForService('add_two_ints');
      expect(await ros.callService('add_two_ints', { a: 2n ** 60n, b: 1 })).toEqual({ sum: 2n ** 60n + 1n });
    });
    test('action', async ({ ros }) => {
      await ros.waitForAction('fibonacci');
      const goal = await ros.sendActionGoal('fibonacci', { order: 2 });
      await expect(goal.cancel()).rejects.toThrow('did not cancel the goal');
      expect(await goal.result()).toEqual({ status: 'succeeded', result: { sequence: [0, 1, 1] }, feedback: [{ partial_sequence: [0, 1, 1] }] });
    });
    test('fake', async ({ ros, launch, procOutput }) => {
      await launch.start(new Node({ package: 'action_tutorials_cpp', executable: 'fibonacci_action_client', namespace: 'faked' }));
      const fake = await ros.fakeActionServer('/faked/fibonacci', ({ order }) => ({ sequence: [order, 77] }));
      expect(await fake.assertCalled()).toEqual({ order: 10 });
      await procOutput.assertWaitFor('Result received: 10 77');
    });
  `,
    ),
  );
});

test('Ctrl-C during a ROS wait ends the run tidily', needsRos(), async () => {
  const project = new Project({
    'a.test.ts': testFile(
      ROBOT,
      "test('waits', async ({ ros }) => { await ros.watch('/positive'); console.log('watching'); await ros.assertMessagePublished('/positive', { timeout: 50 }); });",
    ),
  });
  const run = project.start();
  await run.waitForOutput('watching');
  process.kill(-run.child.pid, 'SIGINT');
  await run.finish(130);
  assert.match(run.case('waits').text, /Interrupted/);
});
