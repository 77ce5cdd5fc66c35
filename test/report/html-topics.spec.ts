// What the page shows of real nodes.
import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { demo, fixtureNode } from '../ros/support.js';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { chooseTest, colourAt, needsBrowser, openTab, pageData, rowsInSight, useBrowser } from './html-browser.js';

const open = useBrowser();
const args = ['--html', 'report.html'];
const MARKUP = '</script><img src=x onerror=alert(1)>';

const SYSTEM = testFile(
  demo('listener'),
  `
  test('talks', async ({ ros, procOutput }) => {
    await ros.watch('/chatter', { type: 'std_msgs/msg/String' });
    await ros.invariant('/chatter', () => true);
    for (const data of ['first', ${JSON.stringify(MARKUP)}, 'last']) {
      await ros.publish('/chatter', { data });
      await ros.assertMessagePublished('/chatter');
    }
    await procOutput.assertWaitFor('[last]');
  });
  test('drives', async ({ ros }) => {
    const alone = (type) => ({ type, subscribers: 0 });
    const pixels = (x) => (x < 320 ? [255, 0, 0] : [0, 0, 255]);
    const image = createImage({ width: 640, height: 480, encoding: 'bgr8', pixels });
    await ros.publish('/camera', image, alone('sensor_msgs/msg/Image'));
    for (const x of [0.5, 2.25, -1]) await ros.publish('/cmd_vel', { linear: { x } }, alone('geometry_msgs/msg/Twist'));
    await ros.watch('/map', { type: 'nav_msgs/msg/OccupancyGrid' });
    await ros.publish('/chatter', { data: 'lost' }, { qos: { reliability: 'best_effort' }, subscribers: 0 });
    assert.fail('It went astray');
  });`,
);

describe('the HTML report of a launch with topics', { ...needsBrowser(), ...needsRos() }, () => {
  let project;
  before(async () => ({ project } = await runFile(1, SYSTEM, { args })));
  const values = (page) => page.locator('.inspector .value:visible').allTextContents();

  test('has a lane for each topic, with each message once however many listened', async (t) => {
    const page = await open(t, project);
    assert.deepEqual(await page.locator('.topic .label').allTextContents(), ['/camera', '/chatter', '/cmd_vel']);
    assert.deepEqual(await page.locator('.topic .fate').allTextContents(), ['1 sent', '4 sent', '3 sent']);
  });

  test("shows a message's fields as text, steps through the others, and takes the log along", async (t) => {
    const page = await open(t, project);
    await page
      .locator('.topic', { hasText: '/chatter' })
      .locator('.track')
      .click({ position: { x: 2, y: 10 } });
    assert.match(await page.locator('.inspector').textContent(), /^\/chatterstd_msgs\/msg\/String.*1 of 4sent at/);
    assert.deepEqual(await values(page), ['"first"']);
    assert.ok((await rowsInSight(page)).some((row) => row.endsWith('I heard: [first]')));
    await page.getByTitle('Next message').click();
    assert.deepEqual(await values(page), [`"${MARKUP}"`]);
    assert.equal(await page.locator('.inspector img').count(), 0);
    await page.keyboard.press('ArrowRight');
    assert.deepEqual(await values(page), ['"last"']);
    await chooseTest(page, 'drives');
    await page.locator('.inspector', { hasText: '"lost"' }).waitFor();
  });

  test('shows a thumbnail in its true colours', async (t) => {
    const page = await open(t, project);
    await page.locator('.frame').click();
    const image = page.locator('.inspector img');
    assert.deepEqual([await colourAt(image, 0.1, 0.5), await colourAt(image, 0.9, 0.5)], ['255,0,0', '0,0,255']);
    assert.ok((await values(page)).includes('"bgr8"'));
  });

  test('plots the numbers that change, and any other on a click', async (t) => {
    const page = await open(t, project);
    const plots = () => page.locator('.plots :is(.name, .reading)').allTextContents();
    await openTab(page, 'Plots');
    assert.deepEqual(await plots(), ['/cmd_vel linear.x', '-1']);
    await page.getByRole('button', { name: '/cmd_vel', exact: true }).click();
    await page.getByTitle('Previous message').click();
    await page.getByTitle('Plot angular.z').click();
    assert.deepEqual(await plots(), ['/cmd_vel angular.z', '0', '/cmd_vel linear.x', '2.25']);
    await page.getByTitle('Remove the plot of linear.x').click();
    assert.deepEqual(await plots(), ['/cmd_vel angular.z', '0']);
  });

  test('shows the graph as it was at the failure, before the teardown', async (t) => {
    const page = await open(t, project);
    await openTab(page, 'Graph');
    assert.match(await page.locator('.graph-time').textContent(), /^At the failure/);
    const columns = await page
      .locator('.column')
      .evaluateAll((all) => all.map((each) => [...each.children].map((box) => box.textContent).sort()));
    assert.deepEqual(columns, [
      ['the test'],
      ['/camerano subscriber', '/chatter', '/cmd_velno subscriber', '/mapno publisher'],
      ['/listener', 'the test'],
    ]);
    assert.equal(
      await page.locator('.clashes').textContent(),
      '/chatter does not get from the test to /listener: the publisher offers best_effort, but the subscription requires reliable.',
    );
    assert.equal(await page.locator('.lines .clash').count(), 1);
  });
});

test('a launch that does not become ready has its graph in the page', needsRos(), async () => {
  const source = testFile(
    "talker, sh('exit 3', { ready: { output: 'never' }, after: [talker] })",
    "test('waits', () => {});",
  );
  const { project } = await runFile(1, `const talker = ${demo('talker', "ready: { topic: '/chatter' }")};${source}`, {
    args,
  });
  const [{ graphs }] = pageData(project).files[0].launches;
  const { topics } = graphs.find(({ atFailure }) => atFailure);
  assert.deepEqual(topics.find(({ name }) => name === '/chatter').publishers, ['/talker']);
});

test('the graph tells which node has died', needsRos(), async () => {
  const source = testFile(
    `${demo('talker', "name: 'victim'")}, ${demo('listener')}`,
    `test('kills', async ({ ros, launch }) => {
      for (const node of ['/victim', '/listener']) await ros.waitForNode(node);
      await ros.assertMessagePublished('/chatter');
      await launch.signal('victim', 'SIGKILL');
      assert.fail('It is gone');
    });`,
  );
  const [{ graphs }] = pageData((await runFile(1, source, { args })).project).files[0].launches;
  const { nodes, silent } = graphs.find(({ atFailure }) => atFailure);
  assert.ok(nodes.includes('/listener'));
  assert.deepEqual(silent, [{ node: '/victim', cause: 'talker-1 was killed by SIGKILL' }]);
});

test('with --record the page has topics that no test watched, and names the bag', needsRos(), async () => {
  const source = testFile(
    demo('talker'),
    `test('fails', async ({ ros, procOutput }) => {
      await ros.waitForTopic('/chatter');
      await procOutput.assertWaitFor('Publishing', { since: procOutput.mark() });
      await procOutput.assertWaitFor('Publishing', { since: procOutput.mark() });
      assert.fail('It went wrong');
    });`,
  );
  const { project } = await runFile(1, source, { args: [...args, '--record', '--log-dir', 'log'] });
  const [{ topics, graphs, keptFiles }] = pageData(project).files[0].launches;
  assert.match(topics.find(({ topic }) => topic === '/chatter').samples[0].fields.data, /^Hello World/);
  assert.deepEqual(keptFiles, [{ name: 'bag', path: 'log/a/bag' }]);
  const { publishers, subscribers } = graphs
    .find(({ atFailure }) => atFailure)
    .topics.find(({ name }) => name === '/chatter');
  assert.deepEqual([publishers, subscribers], [['/talker'], []]);
});

test('a test gets every frame of a 720p camera, and the page counts them and has the last', needsRos(), async () => {
  const source = testFile(
    fixtureNode('camera_node', "arguments: ['20']"),
    `test('watches', async ({ ros, launch }) => {
      await ros.watch('/image', { timeout: 30 });
      await launch.signal('camera', 'SIGUSR1');
      for (let frame = 1; frame <= 20; frame++) {
        expect((await ros.assertMessagePublished('/image', { timeout: 50 })).header.frame_id).toBe(String(frame));
      }
    });`,
  );
  const { project } = await runFile(0, source, { args });
  const [{ received, samples }] = pageData(project).files[0].launches[0].topics;
  assert.equal(received, 20);
  assert.ok(samples.every(({ picture }) => picture.startsWith('data:image/png')));
  assert.equal(samples.at(-1).fields.header.frame_id, '20');
});
