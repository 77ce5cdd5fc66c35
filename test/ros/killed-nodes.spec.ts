import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { demo, fixtureNode } from './support.js';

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
