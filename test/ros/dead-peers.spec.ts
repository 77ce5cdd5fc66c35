// Each wait here has far more time than its test, so only an early end can pass.
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { demo, fixtureNode } from './support.js';

const BYSTANDER = demo('listener', "name: 'bystander', ready: { node: '/bystander' }");
const PRELUDE = `const LONG = { timeout: 1000 };
  const mortal = (name, options) => ${fixtureNode('mortal_node', "name, execName: name, ready: { action: '~/move' }, ...options")};
  const fails = (wait, pattern) => expect(wait).rejects.toThrow(pattern);\n`;
const run = (tests) => runFile(0, PRELUDE + testFile(BYSTANDER, tests), { args: ['--timeout', '45'] });

test('a wait ends when its other side dies, and names it, though another node lives', needsRos(), async () => {
  await run(`
    test('requests', async ({ ros, launch, procOutput }) => {
      await launch.start(mortal('a', { respawn: true }));
      const goal = await ros.sendActionGoal('/a/move');
      const waits = [ros.callService('/a/hang', {}, LONG), goal.result(LONG), goal.assertFeedback(LONG)];
      const failures = waits.map((wait) => fails(wait, /before its server, a-2, was killed by SIGKILL/));
      await procOutput.assertWaitFor(['hanging', 'hanging']);
      await launch.signal('a', 'SIGKILL');
      await Promise.all(failures);
      await launch.stop('a');
    });
    test('a node that fails', async ({ ros, launch, procInfo }) => {
      await launch.start(mortal('b'));
      await ros.watch('/b/out');
      const fake = await ros.fakeService('/b/ask');
      await ros.publish('/b/exit', { data: 3 });
      await procInfo.assertWaitForShutdown('b');
      const dead = (who) => new RegExp('before its ' + who + ', b-3, exited with code 3');
      await Promise.all([
        fails(ros.assertMessagePublished('/b/out', { ...LONG, matching: { data: 0 } }), dead('publisher')),
        fails(ros.assertPublishRate('/b/out', { ...LONG, min: 1 }), dead('publisher')),
        fails(ros.waitForTopic('/b/out', { ...LONG, publishers: 1 }), dead('publisher')),
        fails(ros.publish('/b/exit', {}, LONG), dead('subscriber')),
        fails(ros.callService('/b/hang', {}, LONG), dead('server')),
        fails(ros.sendActionGoal('/b/move', {}, LONG), dead('server')),
        fails(fake.assertCalled(LONG), dead('client')),
        fails(ros.getParameter('/b', 'use_sim_time', LONG), dead('process')),
        fails(ros.waitForState('/b', 'active', LONG), dead('process')),
        fails(ros.waitForNode('/b', LONG), dead('process')),
      ]);
    });
    test('a node with no name, killed and stopped', async ({ ros, launch }) => {
      for (const [end, fate] of [[(node) => launch.signal(node, 'SIGKILL'), 'killed'], [(node) => launch.stop(node), 'stopped']]) {
        const node = mortal(undefined, { execName: fate, namespace: fate, ready: { action: 'mortal/move' } });
        await launch.start(node);
        await ros.watch(fate + '/mortal/out');
        await end(node);
        const wait = ros.assertMessagePublished(fate + '/mortal/out', { ...LONG, matching: { data: 0 } });
        await fails(wait, new RegExp('before its publisher, ' + fate + '-\\\\d, was ' + fate));
      }
    });`);
});

test('a wait goes on for a respawn, a replacement and a second publisher', needsRos(), async () => {
  await run(`
    const hears = (ros, pid) => ros.assertMessagePublished('/shared', { ...LONG, matching: { data: pid } });
    const onShared = (name, options) => mortal(name, { arguments: ['/shared'], ...options });
    test('goes on', async ({ ros, launch, procInfo }) => {
      const first = await launch.start(onShared('a', { respawn: true, respawnDelay: 2.5 }));
      await hears(ros, first.pid);
      await launch.signal('a', 'SIGKILL');
      await ros.assertMessagePublished('/shared', { ...LONG, matching: ({ data }) => data !== first.pid });
      await launch.stop('a');
      const slow = await launch.start(onShared('b', { ready: undefined, prefix: 'sh -c "sleep 2.5; exec \\\\"$0\\\\" \\\\"$@\\\\""' }));
      await hears(ros, slow.pid);
      await launch.start(onShared('c'));
      await ros.publish('/c/exit', { data: 3 });
      await procInfo.assertWaitForShutdown('c');
      await fails(ros.assertMessagePublished('/shared', { timeout: 1, matching: { data: 0 } }), /within 1 s/);
    });`);
});
