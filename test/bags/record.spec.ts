import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { McapIndexedReader, McapStreamReader } from '@mcap/core';
import { FileHandleReadable } from '@mcap/nodejs';
import { McapWriter } from '../../src/ros/bags/mcap-writer.js';
import { RollingBag } from '../../src/ros/bags/rolling-bag.js';
import { runPython } from '../python-tests/support.js';
import { assertFailures, demo, fixtureNode } from '../ros/support.js';
import { Project, runFile, testFile, until } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { DATA_IN, dataOf, entriesOf, INT, mcap, offers, upTo, withWarnings } from './support.js';

const topicOf = (name, qos) => ({
  name,
  type: INT.type,
  format: 'cdr',
  offers: offers(qos),
  schema: { encoding: 'ros2msg', text: INT.definition },
});

function stored(topic, data, size = 8) {
  const bytes = Buffer.alloc(size);
  bytes[1] = 1;
  bytes.writeInt32LE(data, 4);
  return { topic, time: BigInt(data), bytes };
}

/** Reads a file with both of the library's readers, which check every checksum, and gives what its summary counts. */
async function countByLibrary(path) {
  const stream = new McapStreamReader();
  stream.append(readFileSync(path));
  let streamed = 0;
  for (let record; (record = stream.nextRecord());) streamed += Number(record.type === 'Message');
  assert.ok(stream.done());
  const file = await open(path);
  const reader = await McapIndexedReader.Initialize({ readable: new FileHandleReadable(file) });
  let indexed = 0;
  for await (const { channelId } of reader.readMessages()) indexed += Number(reader.channelsById.has(channelId));
  await file.close();
  assert.deepEqual(
    [streamed, indexed],
    [1, 2].map(() => Number(reader.statistics.messageCount)),
  );
  return indexed;
}

test('a file is a whole MCAP file after every flush', async () => {
  const writer = new McapWriter(new Project().path('new/bag.mcap'));
  const [small, large] = [topicOf('/small'), topicOf('/large')];
  assert.equal(await countByLibrary(writer.path), 0);
  for (const data of upTo(12)) {
    writer.add(data % 3 === 0 ? stored(small, data) : stored(large, data, 3_000_000));
    if (data === 5) writer.addTopic(topicOf('/silent'));
    writer.flush();
    assert.equal(await countByLibrary(writer.path), data + 1);
  }
  writer.addTopic(topicOf('/late'));
  writer.flush();
  writer.close();
  assert.equal(await countByLibrary(writer.path), 12);
  assert.deepEqual(await dataOf(writer.path), upTo(12));
  assert.deepEqual(await dataOf(writer.path, { topics: ['/silent', '/late'] }), []);
});

test('a rolling bag keeps its size, the latest messages, and what was latched long before', async () => {
  const folder = new Project().path('bag');
  const bag = new RollingBag(folder, 200_000);
  const [stream, latched] = [topicOf('/stream'), topicOf('/tf_static', { durability: 1 })];
  bag.add(stored(latched, 0));
  bag.add(stored(latched, 1));
  for (const data of upTo(1000, 2)) {
    bag.add(stored(stream, data, 2000));
    const size = readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
    assert.ok(size <= 200_000, `${size} bytes`);
  }
  bag.flush();
  bag.close();
  const [[first, second, ...rest], warnings] = await withWarnings(() => dataOf(folder));
  assert.deepEqual([first, second, warnings], [0, 1, '']);
  assert.ok(rest.length > 50);
  assert.deepEqual(rest, upTo(rest.length, 1002 - rest.length));
});

test('a recording holds its types and QoS, and spares the files of others', needsRos(), async () => {
  const precious = await mcap({ '/in': INT }, []);
  const run = await runFile(
    1,
    DATA_IN +
      testFile(
        fixtureNode('echo_node', "arguments: ['sensor_msgs/msg/NavSatFix']"),
        `test('records', async ({ ros }) => {
          await ros.publish('/map', { data: 5 }, { type, qos: { durability: 'transient_local' }, subscribers: 0 });
          const recording = await ros.record(['/out', /^\\/m/, typedTopic('/quiet', type)], { path: 'a.mcap', timeout: 30 });
          await ros.watch('/out');
          await ros.publish('/in', { header: { frame_id: 'gps' }, status: { status: 2 }, latitude: 1.5 });
          await ros.assertMessagePublished('/out');
          expect(await recording.stop()).toBe(await recording.stop());
        });
        test('is no subscriber', async ({ ros }) => {
          await ros.record(typedTopic('/lonely', type));
          await ros.publish('/lonely', {}, { timeout: 0.5 });
        });
        test('again', async ({ ros }) => {
          await (await ros.record('/out', { path: 'b.mcap' })).stop();
          globalThis.earlier = await ros.record('/out', { path: 'b.mcap' });
        });
        test('afterwards', async () => expect(await globalThis.earlier.stop()).toMatch('/b.mcap'));
        test('twice', async ({ ros }) => { for (const _ of [1, 2]) await ros.record('/out', { path: 'b.mcap' }); });
        test('foreign', ({ ros }) => ros.record('/out', { path: 'precious.mcap' }));
        test('folder', ({ ros }) => ros.record('/out', { path: 'bag' }));
        test('unwritable', ({ ros }) => ros.record('/out', { path: 'precious.mcap/c.mcap' }));
        test('misspelt', ({ ros }) => ros.record('/outt', { timeout: 0.5 }));
        test('deaf', async ({ ros }) => { await (await ros.record(typedTopic('/out', type))).stop(); });`,
      ),
    { files: { 'precious.mcap': precious } },
  );
  assertFailures(run, {
    'is no subscriber': /\/lonely had no subscriber to publish to/,
    twice: /another recording is being written there/,
    foreign: /precious\.mcap cannot be recorded to: it exists, and is no earlier recording/,
    folder: /its name must end in \.mcap/,
    unwritable: /c\.mcap could not be written/,
    misspelt: /\/outt did not appear within 0\.5 s[^]*Did you mean '\/out'/,
    deaf: /\/out has a publisher that the test cannot hear/,
  });
  assert.deepEqual(readFileSync(run.project.path('precious.mcap')), precious);
  assert.equal(await countByLibrary(run.project.path('a.mcap')), 2);
  assert.match(run.project.read('a.mcap'), /\/map[^]{0,200}durability: 1/);

  const reader = new Project({
    'a.test.ts': testFile(
      '',
      `test('without ROS', async () => {
        const all = [];
        for await (const { message } of readBag('${run.project.path('a.mcap')}', { topics: ['/map', '/out', '/quiet'] })) all.push(message);
        expect(all).toMatchObject([{ data: 5 }, { header: { frame_id: 'gps' }, status: { status: 2 }, latitude: 1.5 }]);
      });`,
    ),
  });
  await reader.run(0, [], { env: { AMENT_PREFIX_PATH: undefined } });
});

test('stop waits for the large messages that are still on their way', needsRos(), async () => {
  const burst = `import rclpy, sys; from sensor_msgs.msg import Image
rclpy.init(); publisher = rclpy.create_node('camera').create_publisher(Image, 'image', 10)
image = Image(); image.data.frombytes(bytes(2_000_000))
for line in sys.stdin: publisher.publish(image); print('sent', line)`;
  await runFile(
    0,
    DATA_IN +
      testFile(
        `new ExecuteProcess({ name: 'camera', cmd: ['/usr/bin/python3', '-c', ${JSON.stringify(burst)}] })`,
        `test('all', async ({ ros, launch, procOutput }) => {
          await ros.waitForTopic('/image', { timeout: 30 });
          const recording = await ros.record('/image');
          await ros.watch('/image');
          await launch.write('camera', 'first\\n');
          await ros.assertMessagePublished('/image');
          await launch.write('camera', 'a\\nb\\nlast\\n');
          await procOutput.assertWaitFor('sent last');
          let count = 0;
          for await (const entry of readBag(await recording.stop())) count++;
          expect(count).toBe(4);
        });`,
      ),
  );
});

const RECORDING = `await ros.record('/chatter', { path: 'a.mcap', timeout: 30 });`;
const hasMessage = (path) =>
  entriesOf(path).then(
    (entries) => entries.length > 0,
    () => false,
  );

test('the file is finished when its test fails, or spins until its worker is killed', needsRos(), async () => {
  const run = await runFile(
    1,
    testFile(
      demo('talker'),
      `test('fails', async ({ ros }) => {
        await ros.record('/chatter', { path: 'failed.mcap', timeout: 30 });
        await ros.assertMessagePublished('/chatter');
        throw new Error('no');
      });
      test('spins', { timeout: 6 }, async ({ ros }) => {
        ${RECORDING}
        await ros.assertMessagesPublished('/chatter', 2);
        for (;;);
      });`,
    ),
    { args: ['--record'] },
  );
  assert.match(run.case('spins').text, /kept the worker busy/);
  for (const name of ['failed.mcap', 'a.mcap']) assert.ok((await countByLibrary(run.project.path(name))) > 0);
  const [, kept] = /Bags of the launches that failed\n +(.*)/.exec(run.stdout);
  assert.match((await dataOf(run.project.path(kept), { topics: '/chatter' }))[0], /Hello World/);
});

test('what was written can be read after a SIGKILL', needsRos(), async () => {
  const project = new Project({
    'a.test.ts': testFile(
      demo('talker'),
      `test('waits', async ({ ros }) => { ${RECORDING} await new Promise(() => {}); });`,
    ),
  });
  const run = project.start();
  await withWarnings(() => until(() => hasMessage(project.path('a.mcap'))));
  const { pid } = run.processes().find(({ command }) => /dist\/worker\.cjs$/.test(command));
  process.kill(pid, 'SIGKILL');
  await run.finish(1);
  assert.ok(await withWarnings(() => hasMessage(project.path('a.mcap'))).then(([has]) => has));
});

test('--record keeps the bags of the launches that fail, and changes no verdict', needsRos(), async () => {
  const echo = fixtureNode('echo_node', "arguments: ['std_msgs/msg/Int32'], ready: { publisher: '/out' }");
  const suite = (name, actions, body) =>
    `export const ${name} = activeSuite({ launch: () => new LaunchDescription([${actions}]) }, (test) => { ${body} });\n`;
  const exchange =
    "await ros.watch('/out'); await ros.publish('/in', { data: 7 }); await ros.assertMessagePublished('/out');";
  const project = new Project({
    'a.test.ts':
      DATA_IN +
      suite('good', echo, `test('good', async ({ ros }) => { ${exchange} });`) +
      suite(
        'bad',
        echo,
        `test('exchange', async ({ ros }) => { ${exchange} });
        test('publish', ({ ros }) => ros.publish('/out', {}, { timeout: 0.5 }));
        test('wait', ({ ros }) => ros.waitForTopic('/out', { subscribers: 1, timeout: 0.5 }));
        test('count', async ({ ros }) => {
          const publisher = ros.node.createPublisher(type, '/own');
          await ros.listenForMessages('/out', { timeSpan: 0.3 });
          expect(publisher.subscriptionCount).toBe(0);
        });`,
      ) +
      suite('alone', '', "test('alone', ({ ros }) => ros.publish('/in', {}, { type, timeout: 0.5 }));"),
  });
  const run = await project.run(1, ['--record', '--log-dir', 'logs']);
  assertFailures(run, { publish: /had no subscriber/, wait: /subscriber of \/out/, alone: /had no subscriber/ });
  const bags = readdirSync(project.path('logs'), { recursive: true }).filter((path) => path.endsWith('metadata.yaml'));
  assert.equal(bags.length, 1);
  const kept = join('logs', bags[0], '..');
  assert.ok(run.stdout.includes(`Bags of the launches that failed\n  ${kept}\n`), run.stdout);
  assert.deepEqual(await dataOf(project.path(kept), { topics: ['/in', '/out'] }), [7, 7]);
});

test('--record is not the subscriber that a Python test waits for', needsRos(), async () => {
  const source = `
import rclpy
from std_msgs.msg import String
def generate_test_description(): return describe(ExecuteProcess(cmd=['ros2', 'run', 'demo_nodes_cpp', 'listener']))
class A(TestCase):
    def test_counts(self):
        rclpy.init()
        node = rclpy.create_node('test')
        lonely, heard = [node.create_publisher(String, name, 10) for name in ('lonely', 'chatter')]
        while node.count_subscribers('chatter') < 2: rclpy.spin_once(node, timeout_sec=0.01)
        for _ in range(20):
            heard.publish(String(data='hello'))
            rclpy.spin_once(node, timeout_sec=0.02)
        self.assertEqual(node.count_subscribers('lonely'), 0)
    def test_fails(self): self.fail()`;
  const run = await runPython(1, source, { args: ['--record'] });
  assert.deepEqual(run.statuses, { test_counts: 'passed', test_fails: 'failed' });
  const [, kept] = /Bags of the launches that failed\n +(.*)/.exec(run.stdout);
  assert.ok((await dataOf(run.project.path(kept), { topics: '/chatter' })).includes('hello'));
});

test('--record without ROS warns, and changes no verdict', async () => {
  const env = { AMENT_PREFIX_PATH: undefined, ROS_DISTRO: undefined };
  const run = await runFile(0, testFile("sh('true')", "test('a', () => {});"), { args: ['--record-size', '1'], env });
  assert.match(run.stdout, /--record could not record: .*ROS/);
});

test('a publisher that a recording by pattern cannot hear is named in a warning', needsRos(), async () => {
  const other = `import rclpy; from std_msgs.msg import Int32
rclpy.init(); node = rclpy.create_node('other'); node.create_publisher(Int32, 'chatter', 1)
node.create_publisher(Int32, 'after', 1)
try: rclpy.spin(node)
except BaseException: pass`;
  const source = testFile(
    demo('talker'),
    `test('records', async ({ ros, launch }) => {
      await ros.waitForTopic('/chatter');
      const recording = await ros.record(/chatter/, { path: 'a.mcap' });
      await launch.start(new ExecuteProcess({ cmd: ['python3', 'other.py'] }));
      await ros.waitForTopic('/after');
      await recording.stop();
    });`,
  );
  const { stdout } = await runFile(0, source, { files: { 'other.py': other } });
  assert.match(
    stdout,
    /a.mcap lacks some of \/chatter[^]*publishes it as std_msgs\/msg\/Int32, not std_msgs\/msg\/String/,
  );
});
