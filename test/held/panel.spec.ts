import assert from 'node:assert/strict';
import { test } from 'node:test';
import { needsBrowser } from '../report/html-browser.js';
import { fixtureNode } from '../ros/support.js';
import { testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { useHeldLaunch } from './support.js';

const hold = useHeldLaunch();
const needs = { ...needsBrowser(), ...needsRos() };
const ROVER = fixtureNode('rover_node', "name: 'rover', ready: { action: 'count' }");
const echoOf = (type) => fixtureNode('echo_node', `arguments: ['${type}'], ready: { subscriber: 'in' }`);

/** Runs lines that were copied from the page as a test of a fresh launch. */
async function runAsTest({ project }, actions, lines) {
  project.write('copied.test.ts', testFile(actions, `test('copied', async ({ ros, launch }) => {\n${lines}});`));
  assert.deepEqual((await project.run(0, ['copied.test.ts'])).statuses, { copied: 'passed' });
}

test('each kind of step works on a real node, and the copied lines pass as a test', needs, async (t) => {
  const held = await hold(t, ROVER);
  const { open, press, lines } = held;

  const graph = held.card('Graph');
  await graph.getByRole('button', { name: '/position' }).waitFor();
  await held.photograph('graph');
  await graph.getByRole('button', { name: '/rover' }).first().click();
  const node = held.card('/rover');
  await node.getByText('Scales the speed\nFrom 0 to 10.').waitFor();
  assert.equal(await node.getByLabel('serial').isEditable(), false);
  await press(node, 'Expect this node');
  await node.getByLabel('gain', { exact: true }).fill('11');
  await press(node, 'Set gain');
  await node.getByText('/rover refused gain = 11').waitFor();
  await node.getByLabel('gain', { exact: true }).fill('2');
  await press(node, 'Set gain');
  await node.getByLabel('Remove wheels[0]').click();
  await press(node, 'Set wheels');
  await press(node, 'Read parameters');

  const position = await open('/position');
  await position.getByTitle('Plot point.x').click();
  const command = await open('/cmd_vel');
  await command.getByLabel('linear.x').fill('0.5');
  await press(command, 'Publish');
  await position.locator('.reading', { hasText: /[1-9]/ }).waitFor();
  await position.locator('canvas').scrollIntoViewIfNeeded();
  await held.photograph('plot');

  const add = await open('/add');
  await add.getByLabel('a', { exact: true }).fill('9007199254740993');
  await add.getByLabel('b', { exact: true }).fill('2');
  await press(add, 'Call');
  await add.getByText('9007199254740995').waitFor();

  const count = await open('/count');
  const send = async (order) => {
    await count.getByLabel('order').fill(order);
    await press(count, 'Send goal');
  };
  for (const [order, status] of [
    ['3', 'succeeded'],
    ['0', 'aborted'],
    ['-1', 'rejected'],
  ]) {
    await send(order);
    await count.getByText(status).waitFor();
  }
  await send('5000');
  await count.getByText('Feedback').waitFor();
  await held.photograph('steps');
  await press(count, 'Cancel');
  await count.getByText('canceled').waitFor();

  const process = await open('rover_node.py-1');
  await press(process, 'Restart');
  await process.getByText('in life 2').waitFor();
  await press(node, 'Read parameters');
  assert.equal(await node.getByLabel('gain', { exact: true }).inputValue(), '1');

  assert.deepEqual((await lines()).trimEnd().split('\n'), [
    "await ros.waitForNode('/rover');",
    "await ros.setParameters('/rover', { gain: 2 });",
    "await ros.setParameters('/rover', { wheels: ['right'] });",
    "await ros.getParameters('/rover');",
    "await ros.watch('/position');",
    "await ros.publish('/cmd_vel', { linear: { x: 0.5 } });",
    "await ros.callService('/add', { a: 9007199254740993n, b: 2 });",
    "await ros.sendActionGoalAndWaitForResult('/count', { order: 3 });",
    "await ros.sendActionGoalAndWaitForResult('/count', {}, { status: 'aborted' });",
    "await ros.sendActionGoal('/count', { order: -1 });",
    "await (await ros.sendActionGoal('/count', { order: 5000 })).cancel();",
    "await launch.restart('rover_node.py');",
    "await ros.getParameters('/rover');",
  ]);
  await held.page.getByLabel('Assert the results').check();
  const asserting = await lines();
  assert.match(asserting, /toEqual\(\{ sum: 9007199254740995n \}\)[^]*toEqual\(\{ sequence: \[0, 1, 2\] \}\)/);
  await held.release('passed');
  assert.equal(await lines(), asserting);
  await held.quit();
  await runAsTest(held, ROVER, asserting);
});

test('a form has every kind of field, refuses what the type cannot hold, and keeps text as text', needs, async (t) => {
  const actions = echoOf('sensor_msgs/msg/PointCloud2');
  const text = `it's "<img src=x>" \\ \${1} \``;
  const held = await hold(t, actions);
  const output = await held.open('/out');
  await output.getByText('No message yet').waitFor();
  const input = await held.open('/in');
  await input.getByLabel('header.stamp is now').check();
  await input.getByLabel('Add to fields').click();
  await input.getByLabel('fields[0].name').fill(text);
  // Adding an item draws the list again.
  await input.getByLabel('Add to fields').click();
  await input.getByLabel('data', { exact: true }).fill('1, 2 3');
  await input.getByLabel('is_dense').check();
  for (const [value, refusal] of [
    ['wide', /fields\[0\]\.datatype takes a whole number/],
    ['256', /from 0 to 255/],
  ]) {
    await input.getByLabel('fields[0].datatype', { exact: true }).fill(value);
    await held.press(input, 'Publish');
    await input.getByText(refusal).waitFor();
  }
  await input.getByLabel('Constants for fields[0].datatype').selectOption('FLOAT32');
  await held.press(input, 'Publish');
  await output.getByText(JSON.stringify(text)).waitFor();
  await output.getByText('message 1', { exact: true }).waitFor();
  await held.press(output, 'Expect this message');
  await held.photograph('form');

  const lines = await held.lines();
  assert.match(
    lines,
    /'\/in', \{ header: \{ stamp: 'now' \}, .*datatype: 7 \}, \{\}\], data: \[1, 2, 3\], is_dense: true \}/,
  );
  assert.match(lines, /assertMessagePublished\('\/out', \{ matching: \{ header: \{ frame_id: '' \}, .*datatype: 7/);
  await held.release('passed');
  await held.quit();
  await runAsTest(held, actions, lines);
});

test(
  'without ROS, a process that made a test fail can be restarted, and the failure stands',
  needsBrowser(),
  async (t) => {
    const held = await hold(t, "sh('test -e seen && exec sleep 600; touch seen; exit 3', { name: 'shaky' })", {
      body: "await procOutput.assertWaitFor('ready')",
      failing: true,
      env: { ROS_DISTRO: undefined },
    });
    await held.card('Graph').getByText('no ROS 2 is sourced').waitFor();
    const process = await held.open('shaky-1');
    await process.getByText('exited with code 3').waitFor();
    await held.photograph('failure');
    await held.press(process, 'Restart');
    await process.getByText('in life 2').waitFor();
    assert.equal(await held.lines(), "await launch.restart('shaky');\n");
    await held.release('failed');
    assert.ok(await process.getByRole('button', { name: 'Restart' }).isDisabled());
    await held.quit(1);
  },
);

test('a release clears away what the panel made, and its cards go on in the next hold', needs, async (t) => {
  const body = `await procOutput.assertWaitFor('goal canceled');
    await expect.poll(() => ros.node.countSubscribers('/position')).toBe(0);`;
  const held = await hold(t, ROVER, { body });
  const position = await held.open('/position');
  const count = await held.open('/count');
  await count.getByLabel('order').fill('5000');
  const work = async () => {
    await position.getByText(/^message \d+/).waitFor();
    await held.press(count, 'Send goal');
    await count.getByText('Feedback').waitFor();
    await held.release('passed');
  };
  await work();
  await held.run();
  await work();
  const goal = "await ros.sendActionGoal('/count', { order: 5000 });\n";
  assert.equal(await held.lines(), `await ros.watch('/position');\n${goal}${goal}`);
  await held.quit();
});
