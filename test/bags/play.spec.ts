import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFailures, fixtureNode, launchError, launches } from '../ros/support.js';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { counting, DATA_IN, EPOCH, INT, mcap, offers, sqlite, TEXT } from './support.js';

const summer = (parameters = '{}') => fixtureNode('summing_node', `parameters: [${parameters}]`);
const numbers = (...values) => values.map((data, index) => ['/in', index, { data }]);

test(
  'lockstep loses nothing to a slow node, and keeps the order across topics and with the clock',
  needsRos(),
  async () => {
    const steps = Array.from({ length: 40 }, (_, index) => [
      ['/offset', index, { data: -5 }],
      ['/offset', index + 0.1, { data: 100 * index }],
      ['/in', index + 0.25, { data: index }],
      ['/out', index + 0.3, { data: 'recorded on the robot' }],
    ]);
    const topics = { '/in': { ...INT, qos: offers({ reliability: 2 }) }, '/offset': INT, '/out': TEXT };
    const run = await runFile(
      0,
      DATA_IN +
        testFile(
          summer('{ delay: 0.01, use_sim_time: true }'),
          `test('sums', async ({ ros }) => {
          const recording = await ros.record('/out', { timeout: 30 });
          await ros.playBag('bag.mcap', { lockstep: { input: '/in', output: '/out' }, clock: 2 });
          expect(await dataIn(await recording.stop())).toEqual(upTo(40).map((index) => 101 * index + ' at ' + index + '.25'));
          expect(ros.now()).toEqual({ sec: ${EPOCH + 39}, nanosec: 250_000_000 });
        });`,
        ),
      { files: { 'bag.mcap': await mcap(topics, steps.flat()) } },
    );
    assert.doesNotMatch(run.stdout, /Warnings/);
  },
);

test('a play that cannot work says why', needsRos(), async () => {
  const files = {
    'numbers.mcap': await mcap({ '/in': INT }, numbers(1, -1, 2)),
    'two.mcap': await mcap({ '/in': INT, '/offset': INT }, [['/offset', 0, { data: 1 }]]),
    'fatal.mcap': await mcap({ '/in': INT }, numbers(-2)),
    'text.mcap': await mcap({ '/in': TEXT }, numbers('a')),
    'wide.mcap': await mcap({ '/in': { ...INT, definition: 'int32 data\nbool valid' } }, numbers(1)),
    'lossy.mcap': await mcap({ '/in': { ...INT, qos: offers({ reliability: 2 }) } }, numbers(7)),
    'elsewhere.mcap': await mcap({ '/robot/in': INT, '/parameter_events': INT }, [['/robot/in', 0, { data: 8 }]]),
    'foreign.mcap': await mcap({ '/in': INT, '/rare': { ...INT, type: 'absent_msgs/msg/Rare' } }, numbers(9)),
    'empty.mcap': await mcap({ '/in': INT }, []),
  };
  const play = (name, bag, options = '{}') => `test('${name}', ({ ros }) => ros.playBag('${bag}.mcap', ${options}));\n`;
  const heard = (name, bag, options, data) =>
    `test('${name}', async ({ ros }) => {
      await ros.watch('/out', { timeout: 30 });
      await ros.playBag('${bag}.mcap', ${options});
      expect(await ros.assertMessagePublished('/out')).toEqual({ data: '${data}' });
    });\n`;
  const run = await runFile(
    1,
    testFile(
      summer(),
      heard('other qos', 'lossy', "{ qos: { '/in': { reliability: 'reliable' } } }", 7) +
        heard('remapped', 'elsewhere', "{ remappings: { '/robot/in': '/in' } }", 8) +
        heard('in part', 'foreign', '{ clock: true }', 9) +
        play('no answer', 'numbers', "{ lockstep: '/out', timeout: 3 }") +
        play('not an input', 'two', "{ lockstep: '/out', timeout: 3 }") +
        play('unplayed input', 'numbers', "{ lockstep: { input: '/scan', output: '/out' } }") +
        play('own output', 'numbers', "{ topics: '/in', lockstep: '/in' }") +
        play('other type', 'text') +
        play('other definition', 'wide') +
        play('deaf', 'lossy') +
        play('nobody', 'elsewhere', '{ timeout: 0.5 }') +
        play('nobody on it', 'elsewhere', "{ topics: '/robot/in', timeout: 0.5 }") +
        play('nobody needed', 'elsewhere', '{ subscribers: 0 }') +
        play('not installed', 'foreign', "{ topics: '/rare', subscribers: 0 }") +
        play('unknown', 'numbers', "{ remappings: { '/inn': '/x' } }") +
        play('empty', 'empty') +
        play('no rate', 'numbers', '{ rate: 0 }') +
        play('dies', 'fatal', "{ lockstep: '/out', timeout: 50 }"),
    ),
    { files },
  );
  assertFailures(run, {
    'no answer': /No answer to message 2 \(\/in, 1 s into the bag\) came on \/out within 3 s/,
    'not an input': /If the node does not answer \/offset, name what it does answer/,
    'unplayed input': /The input of lockstep, \/scan, is not played/,
    'own output': /\/in cannot be played from the bag, since the lockstep option uses it/,
    'other type': /has \/in as std_msgs\/msg\/String, but \/summer subscribes to \/in as std_msgs\/msg\/Int32/,
    'other definition': /where the bag's std_msgs\/msg\/Int32 has 'bool valid', the workspace's has nothing/,
    deaf: /\/summer would not hear \/in as it was recorded: the publisher offers best_effort/,
    nobody:
      /had no topic with a subscriber within 0\.5 s\. It would publish on: \/robot\/in\.[^]*another namespace: \/in/,
    'nobody on it': /\/robot\/in had no subscriber to play to within 0\.5 s/,
    'not installed': /has \/rare, which cannot be played\. The type absent_msgs\/msg\/Rare is not installed/,
    unknown: /has no topic \/inn\. Did you mean '\/in'/,
    empty: /empty\.mcap has no message to play/,
    'no rate': /rate must be a number above 0, or Infinity/,
    dies: /No answer to message 1 .* before .*exited with code 3/,
  });
  assert.match(run.stdout, /foreign\.mcap was played without \/rare, to which no node subscribes/);
  assert.match(run.stdout, /foreign\.mcap drove \/clock, but no node follows it/);
});

test('a play keeps its rate or says so, latches what was latched, and shows its progress', needsRos(), async () => {
  const topics = {
    '/in': INT,
    '/map': { ...TEXT, qos: offers({ durability: 'transient_local' }) },
    '/tf_static': { ...TEXT, qos: '' },
  };
  const first = [
    ['/map', 0, { data: 'depot' }],
    ['/tf_static', 0, { data: 'base' }],
  ];
  const run = await runFile(
    0,
    DATA_IN +
      testFile(
        '',
        `test('rate', async ({ ros }) => {
          await ros.watch('/in', { type });
          const startedAt = performance.now();
          await ros.playBag('bag.db3', { rate: 4, start: 2, end: 4 });
          expect(performance.now() - startedAt).toBeGreaterThan(490);
          expect((await ros.assertMessagesPublished('/in', 21)).map(({ data }) => data - 20)).toEqual(upTo(21));
          expect(await ros.assertMessagePublished('/map')).toEqual({ data: 'depot' });
          expect(await ros.assertMessagePublished('/tf_static')).toEqual({ data: 'base' });
          await ros.assertNoMessagePublished('/in', { timeSpan: 0 });
        });
        test('at once', async ({ ros }) => {
          const recording = await ros.record(typedTopic('/in', type));
          await ros.playBag('long.mcap', { rate: Infinity });
          expect(await dataIn(await recording.stop())).toEqual(upTo(3000));
        });
        test('held up', async ({ ros }) => {
          await ros.watch('/in', { type });
          const playing = ros.playBag('slow.mcap');
          await ros.assertMessagePublished('/in');
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
          await playing;
        });`,
      ),
    {
      files: {
        'bag.db3': sqlite(topics, [...first, ...counting('/in', 100, 0.1)]),
        'long.mcap': await mcap({ '/in': INT }, counting('/in', 3000, 1)),
        'slow.mcap': await mcap({ '/in': INT }, counting('/in', 71, 0.1)),
      },
    },
  );
  assert.match(run.stdout, /slow\.mcap could not keep the rate 1: it fell up to [\d.]+ s behind/);
  assert.match(run.stdout, /… a\.test\.ts: playing slow\.mcap: [\d.]+ of 7\.0 s/);
  assert.doesNotMatch(run.stdout, /long\.mcap could not/);
});

test('PlayBag and RecordBag replay in a description', needsRos(), async () => {
  const run = await runFile(
    1,
    DATA_IN +
      `const out = typedTopic('/out', 'std_msgs/msg/String');
      export const whole = postShutdownSuite({ launch: () => new LaunchDescription([
        new PlayBag('bag.mcap', { lockstep: out, remappings: { '/a': 'in' }, onEnd: new LogInfo({ msg: 'played' }) }),
        new RecordBag([out, /^\\/in$/], { path: 'out/whole.mcap' }),
        ${summer()},
      ]) }, (test) => test('whole', async () => {
        expect(await dataIn('out/whole.mcap', '/out')).toEqual(upTo(50).map(String));
        expect(await dataIn('out/whole.mcap', '/in')).toEqual(upTo(50));
      }));
      export const beside = activeSuite({ launch: () => new LaunchDescription([
        new WatchTopic(out), ${summer()}, new PlayBag('hour.mcap', { waitForEnd: false }),
      ]) }, (test) => test('beside', async ({ ros }) => expect(await ros.assertMessagePublished(out)).toEqual({ data: '0' })));\n` +
      launches({
        absent: ["new PlayBag('absent.mcap')"],
        chatty: [
          `${summer('{ answers: 3 }')}, new PlayBag('bag.mcap', { lockstep: out, remappings: [['/a', '/in']] })`,
        ],
      }),
    {
      args: ['-v'],
      files: {
        'bag.mcap': await mcap({ '/a': INT }, counting('/a', 50, 1)),
        'hour.mcap': await mcap({ '/in': INT }, counting('/in', 2, 3600)),
      },
    },
  );
  assert.deepEqual(
    [run.statuses.whole, run.statuses.beside, run.statuses.chatty],
    ['passed', 'passed', 'passed'],
    run.stdout,
  );
  assert.match(run.stdout, /\[launch\] played/);
  assert.match(launchError(run, 'absent'), /absent\.mcap does not exist/);
  assert.match(run.stdout, /\/out had \d+ messages for 50 that were played/);
});
