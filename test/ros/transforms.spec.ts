import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { toNanoseconds, toStamp } from '../../src/ros/messages/time.js';
import { explainGap } from '../../src/ros/transforms/explain-gap.js';
import { FrameTree } from '../../src/ros/transforms/frame-tree.js';
import { ROOT, runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { assertFailures, fixtureNode } from './support.js';

const yaw = (angle) => ({ x: 0, y: 0, z: Math.sin(angle / 2), w: Math.cos(angle / 2) });
const stamped = (parent, child, seconds, x = 0, rotation = yaw(0)) => ({
  header: { stamp: toStamp(toNanoseconds(seconds)), frame_id: parent },
  child_frame_id: child,
  transform: { translation: { x, y: 0, z: 0 }, rotation },
});
const numbersOf = ({ translation: t, rotation: r }) => [t.x, t.y, t.z, r.x, r.y, r.z, r.w];
const assertClose = (actual, expected, what) =>
  assert.ok(
    actual.every((value, index) => Math.abs(value - expected[index]) < 1e-9),
    `${what}: ${actual} is not ${expected}`,
  );

function treeOf(moving, fixed = []) {
  const tree = new FrameTree();
  for (const each of moving) tree.add(each, false);
  for (const each of fixed) tree.add(each, true);
  return tree;
}

function explain(tree, target, source, seconds) {
  const time = seconds && toNanoseconds(seconds);
  return explainGap(tree, tree.lookUp(target, source, time), { target, source, time });
}

test('a lookup interpolates moving links, and goes both ways through static ones', () => {
  const moving = [stamped('map', 'base', 3, 4, yaw(Math.PI)), stamped('/map', 'base', 1)];
  const tree = treeOf(moving, [stamped('base', 'laser', 0, 1)]);
  const half = Math.SQRT1_2;
  assertClose(numbersOf(tree.lookUp('map', 'laser', toNanoseconds(2)).transform), [2, 1, 0, 0, 0, half, half]);
  assertClose(numbersOf(tree.lookUp('laser', 'map', toNanoseconds(2)).transform), [-1, 2, 0, 0, 0, -half, half]);
  assert.deepEqual(tree.lookUp('map', 'laser').header, { stamp: { sec: 3, nanosec: 0 }, frame_id: 'map' });
  assert.deepEqual(tree.lookUp('laser', 'base'), stamped('laser', 'base', 0, -1));
});

test('a failed lookup names the link that is missing or stale, and draws the frames', () => {
  const moving = [2, 9.5].map((time) => stamped('map', 'odom', time));
  moving.push(...[10, 21].map((time) => stamped('odom', 'base', time)), stamped('a', 'bad', 1, 0, { ...yaw(0), w: 2 }));
  const tree = treeOf(moving, [stamped('base', 'laser', 0), stamped('base', 'imu', 0), stamped('arm', 'hand', 0)]);
  assert.equal(
    explain(tree, 'map', 'laser', 12),
    `
The link map → odom is stale: its last transform is from 9.5 s, 2.5 s too early.
The frames:
  arm
  └─ hand  (static)
  map
  └─ odom  (2 s to 9.5 s)
     └─ base  (10 s to 21 s)
        ├─ imu  (static)
        └─ laser  (static)
A transform of 'bad' was ignored: it has a rotation of length 2, not 1.`,
  );
  assert.match(explain(tree, 'map', 'base'), /map → odom is stale: .* 9.5 s.\n.*odom → base begins only at 10 s/);
  assert.match(explain(tree, 'map', 'hand'), /A link is missing: the tree of map .* that of hand the root arm/);
  assert.match(explain(tree, 'map', 'lazer'), /No transform has the frame 'lazer'. Did you mean 'laser'/);
  const loop = treeOf([], [stamped('a', 'b', 0), stamped('b', 'a', 0), stamped('c', 'd', 0)]);
  assert.match(explain(loop, 'a', 'd'), /make a loop[^]*\n {2}a {2}\(static\)\n {2}└─ b/);
  const wide = treeOf(
    [],
    Array.from({ length: 99 }, (_, index) => stamped('base', `f${index}`, 0)),
  );
  assert.match(explain(wide, 'f7', 'map'), /The frames:\n {2}base\n {2}└─ f7 {2}\(static\)\n {2}and 98 more$/);
});

const hasTf2 = process.env.ROS_DISTRO && spawnSync('python3', ['-c', 'import tf2_py']).status === 0;

test('lookups in random trees agree with tf2', { skip: !hasTf2 && 'tf2_py is not installed' }, () => {
  const number = fc.integer({ min: -1000, max: 1000 }).map((value) => value / 100);
  const rotation = fc.tuple(number, number, number, number).filter((parts) => Math.hypot(...parts) > 0.1);
  const transform = fc.record({
    translation: fc.record({ x: number, y: number, z: number }),
    rotation: rotation.map((parts) =>
      Object.fromEntries(parts.map((part, at) => ['xyzw'[at], part / Math.hypot(...parts)])),
    ),
  });
  const time = fc.integer({ min: 8, max: 60 }).map((eighths) => eighths / 8);
  const samples = fc.uniqueArray(fc.tuple(time, transform), {
    minLength: 1,
    maxLength: 8,
    size: 'max',
    selector: ([at]) => at,
  });
  const frames = fc.array(fc.record({ parent: fc.nat(), isStatic: fc.boolean(), samples }), { minLength: 2 });
  const scenes = fc
    .sample(fc.tuple(frames, fc.array(fc.tuple(fc.nat(), fc.nat(), fc.option(time, { freq: 3 })), { minLength: 20 })), {
      seed: 1,
      numRuns: 100,
    })
    .map(([links, lookups]) => ({
      transforms: links.flatMap(({ parent, isStatic, samples }, index) =>
        samples.map(([at, transform]) => [
          { ...stamped(parent % 17 === 3 ? 'apart' : `f${parent % (index + 1)}`, `f${index + 1}`, at), transform },
          isStatic,
        ]),
      ),
      lookups: lookups.map(([a, b, at]) => [`f${a % (links.length + 1)}`, `f${b % (links.length + 1)}`, at ?? 0]),
    }));
  const answers = JSON.parse(
    execFileSync(join(ROOT, 'fixtures/ros/tf2_lookups.py'), { input: JSON.stringify(scenes), stdio: 'pipe' }),
  );

  const found = scenes.flatMap(({ transforms, lookups }, scene) => {
    const tree = new FrameTree();
    for (const [each, isStatic] of transforms) tree.add(each, isStatic);
    return lookups.map(([target, source, at], index) => {
      const [ours, theirs] = [tree.lookUp(target, source, toNanoseconds(at)), answers[scene][index]];
      const what = `scene ${scene}, ${source} to ${target} at ${at}`;
      assert.equal(!ours.kind, theirs !== null, what);
      if (!theirs) return false;
      assert.deepEqual([ours.header, ours.child_frame_id], [theirs.header, theirs.child_frame_id], what);
      assertClose(numbersOf(ours.transform), numbersOf(theirs.transform), what);
      return true;
    });
  });
  assert.ok(found.filter(Boolean).length > 500 && found.filter((each) => !each).length > 200);
});

test('a test sends and looks up transforms, and stamps messages, on the clock of a node', needsRos(), async () => {
  const run = await runFile(
    1,
    testFile(
      `${fixtureNode('simulator_node', "ready: { transform: ['odom', 'laser'] }")}, ${fixtureNode('echo_node', "arguments: ['geometry_msgs/msg/PointStamped']")}`,
      `const seconds = ({ sec, nanosec }) => sec + nanosec / 1e9;
      test('now', async ({ ros }) => {
        const before = seconds(ros.now());
        expect(before).toBeGreaterThanOrEqual(100);
        expect(before).toBeLessThan(1000);
        await ros.watch('/out', { timeout: 30 });
        await ros.publishPeriodically('/in', { header: { stamp: 'now' } });
        const [first, , third] = (await ros.assertMessagesPublished('/out', 3)).map(({ header }) => seconds(header.stamp));
        expect(first).toBeGreaterThanOrEqual(before);
        await expect.poll(() => seconds(ros.now())).toBeGreaterThan(third);
        await ros.assertMessagePublished('/out', { matching: ({ header }) => seconds(header.stamp) > first });
      });
      test('between two samples', async ({ ros }) => {
        const time = seconds(ros.now()) + 0.25;
        await ros.sendTransform({ header: { frame_id: 'map' }, child_frame_id: 'odom', transform: { translation: { y: 2 } } }, { static: true });
        const { transform } = await ros.lookupTransform('map', 'laser', { time });
        expect(transform.translation).toEqual({ x: expect.closeTo(time, 6), y: 2, z: 0.5 });
      });
      test('all static ones are latched', async ({ ros }) => {
        for (const child_frame_id of ['a', 'b']) await ros.sendTransform({ header: { frame_id: 'map' }, child_frame_id }, { static: true });
        await ros.assertMessagePublished('/tf_static', { matching: { transforms: [{ child_frame_id: 'a' }, { child_frame_id: 'b' }] } });
      });
      test('synchronized', async ({ ros }) => {
        const [left, right] = await ros.assertSynchronizedMessages(['/left', '/right']);
        expect([left.header.frame_id, left.header.stamp]).toEqual(['left', right.header.stamp]);
        const [next] = await ros.assertSynchronizedMessages(['/left', '/late'], { slop: 0.002, matching: [{}, { header: { frame_id: 'late' } }] });
        expect(seconds(next.header.stamp)).toBeGreaterThan(seconds(left.header.stamp));
      });
      test('apart', async ({ ros }) => {
        await ros.assertSynchronizedMessages(['/left', '/late'], { slop: 0.002 });
        await Promise.all(['/left', '/late'].map((topic) => ros.assertMessagesPublished(topic, 1)));
        await ros.assertSynchronizedMessages(['/left', '/late'], { timeout: 2 });
      });
      test('no stamp', ({ ros }) => ros.assertSynchronizedMessages(['/left', '/clock']));
      test('missing', ({ ros }) => ros.lookupTransform('odom', 'lazer', { timeout: 0.1 }));
      test('no rotation', ({ ros }) => ros.sendTransform({ header: { frame_id: 'a' }, child_frame_id: 'b', transform: { rotation: { z: 1 } } }));
      test('driven', async ({ ros }) => {
        await ros.setClock(7.5, { subscribers: 0 });
        expect(ros.now()).toEqual({ sec: 7, nanosec: 500000000 });
      });`,
    ),
  );
  assertFailures(run, {
    apart: /No messages with the same stamp arrived on \/left, \/late within 2 s.\n\s*The closest were 0.001 s apart/,
    'no stamp': /\/clock cannot be synchronized/,
    missing: /no transform from lazer to odom within 0.1 s[^]*Did you mean 'laser'[^]*└─ laser {2}\(static\)/,
    'no rotation': /tf2 would ignore .* it has a rotation of length 1.414, not 1/,
  });
});

test('with no /clock, the time is that of the wall', needsRos(), async () => {
  const body = `const before = Date.now() / 1000 - 0.002;
    const { sec, nanosec } = ros.now();
    assert.ok(before <= sec + nanosec / 1e9 && sec + nanosec / 1e9 <= Date.now() / 1000 + 0.003);`;
  await runFile(0, testFile("sh('sleep 100')", `test('wall', ({ ros }) => { ${body} });`));
});
