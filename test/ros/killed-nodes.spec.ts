import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Changes } from '../../src/launch/model/changes.js';
import { Life } from '../../src/launch/processes/life.js';
import { isKnownMiddleware } from '../../src/ros/middleware/known-middleware.js';
import { choosePolicies } from '../../src/ros/test-node/driver/qos.js';
import { Network } from '../../src/ros/test-node/network/network.js';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { MemoryGraph } from './memory-driver.js';
import { demo, fixtureNode } from './support.js';

/** As Zenoh shows the graph: an id is a hash of the endpoint's name, and a service is no pair of topics. */
function asOnZenoh(driver) {
  return {
    ...driver,
    tellsParticipants: isKnownMiddleware('rmw_zenoh_cpp'),
    endpoints: (...args) => driver.endpoints(...args).map((each) => ({ ...each, participant: each.id })),
    servers: () => [],
  };
}

/** Kills the only process of a launch, whose name in ROS is `node`. Gives the nodes that count as present then. */
function nodesAfterKill(t, { node, middleware = (driver) => driver, isolated = true }) {
  const graph = new MemoryGraph();
  for (const name of ['/a', '/b']) graph.join(name).advertise('/rosout', 'std_msgs/msg/String', choosePolicies());
  const life = new Life({});
  const launch = {
    processes: [{ name: 'victim-1', life, lives: [life], place: { details: { node } } }],
    changes: new Changes(),
    host: { essentialEnvironment: isolated ? { ROS_DOMAIN_ID: '7' } : {} },
  };
  const network = new Network(launch, () => middleware(graph.join('/tester')));
  t.after(() => network.close());
  assert.deepEqual(network.otherNodes(), ['/a', '/b']);
  Object.assign(life.info, { running: false, signal: 'SIGKILL' });
  return network.otherNodes();
}

test('on a middleware whose ids do not tell the process, no node is hidden', (t) => {
  assert.deepEqual(nodesAfterKill(t, { node: '/a' }), ['/b']);
  assert.deepEqual(nodesAfterKill(t, { node: '/a', middleware: asOnZenoh }), ['/a', '/b']);
  assert.deepEqual(nodesAfterKill(t, { middleware: asOnZenoh }), ['/a', '/b']);
});

test("without isolation, a node that cannot be asked may be anyone's, and is not hidden", (t) => {
  assert.deepEqual(nodesAfterKill(t, {}), []);
  assert.deepEqual(nodesAfterKill(t, { isolated: false }), ['/a', '/b']);
});

for (const [kind, name, node] of [
  ['a named', "name: 'add'", '/add'],
  ['an unnamed', '', '/add_two_ints_server'],
]) {
  test(`${kind} node that was killed satisfies no wait, and its neighbours still do`, needsRos(), async () => {
    await runFile(
      0,
      testFile(
        `${demo('add_two_ints_server', name)}, ${demo('listener')}, ${fixtureNode('slow_node', "name: 'mute'")}`,
        `
      test('t', async ({ ros, launch }) => {
        await ros.callService('/add_two_ints');
        await ros.waitForTopic('/chatter', { subscribers: 1 });
        await ros.waitForNode('/mute');
        await launch.signal('add_two_ints_server', 'SIGKILL');
        const gone = '${node} has not answered since add_two_ints_server-1 was killed by SIGKILL.';
        await expect(ros.waitForNode('${node}', { timeout: 0.5 })).rejects.toThrow(gone);
        await expect(ros.waitForService('/add_two_ints', { timeout: 0.1 })).rejects.toThrow(gone);
        await expect(ros.callService('/add_two_ints', {}, { timeout: 0.1 })).rejects.toThrow(gone);
        await expect(launch.start(sh('exec sleep 100', { ready: { service: '/add_two_ints', timeout: 0.3 } }))).rejects.toThrow(gone);
        await ros.waitForNode('/mute', { timeout: 0 });
        await ros.waitForNode('/listener', { timeout: 5 });
        await ros.publish('/chatter', { data: 'still there' }, { timeout: 5 });
        await launch.signal('listener', 'SIGKILL');
        await expect(ros.publish('/chatter', {}, { timeout: 0.3 })).rejects.toThrow('/listener has not answered since');
      });`,
      ),
    );
  });

  test(`the first call after each kill reaches the next life of ${kind} node`, needsRos(), async () => {
    await runFile(
      0,
      testFile(
        demo('add_two_ints_server', `respawn: true, ${name}`),
        `test('t', async ({ ros, launch, procInfo }) => {
      for (let a = 0; a < 4; a++) {
        expect(await ros.callService('/add_two_ints', { a }, { timeout: 8 })).toEqual({ sum: a });
        await ros.waitForNode('${node}', { timeout: 1 });
        expect(procInfo.get('add_two_ints_server').restarts).toBe(a);
        if (a < 3) await launch.signal('add_two_ints_server', 'SIGKILL');
      }
    });`,
      ),
    );
  });
}

test('messages, goals and parameters reach the next life of a killed node', needsRos(), async () => {
  const server = "new Node({ package: 'action_tutorials_cpp', executable: 'fibonacci_action_server', respawn: true })";
  await runFile(
    0,
    testFile(
      `${fixtureNode('robot_node', 'respawn: true')}, ${server}`,
      `
    test('topic', async ({ ros, launch }) => {
      await ros.watch('/positive');
      await ros.publish('/input', { data: -1 });
      await ros.assertMessagePublished('/positive');
      await launch.signal('robot_node', 'SIGKILL');
      await ros.publish('/input', { data: 1 });
      expect(await ros.assertMessagePublished('/positive')).toEqual({ data: true });
      await launch.signal('robot_node', 'SIGKILL');
      await ros.setParameters('/robot', { gain: 2 });
      expect(await ros.getParameter('/robot', 'gain')).toBe(2);
    });
    test('action', async ({ ros, launch }) => {
      await ros.waitForAction('/fibonacci');
      await launch.signal('fibonacci', 'SIGKILL');
      expect((await ros.sendActionGoalAndWaitForResult('/fibonacci', { order: 1 })).status).toBe('succeeded');
    });`,
    ),
  );
});
