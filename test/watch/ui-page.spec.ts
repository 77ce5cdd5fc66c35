import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { chooseTest, needsBrowser, rowsInSight } from '../report/html-browser.js';
import { Project, ROOT, testFile, until } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { useLivePage } from './live-page.js';
import { TRIVIAL } from './watching.js';

const openUi = useLivePage();

const BASE = testFile(
  "sh('echo up; exec sleep 100')",
  "test('steers', () => {}); test('brakes', () => assert.fail('<b>too late</b>')); test('honks', () => {});",
);
const base = (steers, brakes, honks) =>
  Object.entries({ steers, brakes, honks }).map(([name, status]) => `running › ${name}: ${status}`);
const NOT_YET = 'not run yet';
const shows = (page, text) => until(async () => (await rowsInSight(page)).some((row) => row.includes(text)), text);

test('tests are listed, picked and run, and each keeps its latest result', needsBrowser(), async (t) => {
  const project = new Project({ 'arm.test.ts': TRIVIAL, 'base.test.ts': BASE });
  const { session, page, click, lists } = await openUi(t, project);
  await lists(`running › passes: ${NOT_YET}`, ...base(NOT_YET, NOT_YET, NOT_YET));
  assert.equal(await page.locator('.verdict').textContent(), 'Not run');

  await click('Run running › steers');
  await session.expect(['base.test.ts'], '1 passed, 2 deselected');
  await lists(`running › passes: ${NOT_YET}`, ...base('passed', NOT_YET, NOT_YET));
  await page.locator('.verdict', { hasText: 'Passed so far' }).waitFor();
  await page.locator('h2', { hasText: 'steers' }).waitFor();

  await page.getByRole('checkbox', { name: 'Pick arm.test.ts' }).click();
  await page.getByRole('checkbox', { name: 'Pick running › brakes' }).click();
  await click('Run 2 picked');
  await session.expect(['arm.test.ts', 'base.test.ts'], '1 passed, 1 failed, 2 deselected');
  await lists('running › passes: passed', ...base('passed', 'failed', NOT_YET));
  await page.locator('.failure .message', { hasText: '<b>too late</b>' }).waitFor();
  await chooseTest(page, 'steers');
  await shows(page, 'sh-1: up');

  await click('Run failed');
  await session.expect(['base.test.ts'], '1 failed, 2 deselected');
  await page.reload();
  await page.getByLabel('Filter tests').fill('honk');
  await click('Run 1 shown');
  await session.expect(['base.test.ts'], '1 passed, 2 deselected');
  await page.getByLabel('Filter tests').fill('');
  await lists('running › passes: passed', ...base('passed', 'failed', 'passed'));

  await session.quit(1);
  await page.locator('.status', { hasText: 'launchtest has ended' }).waitFor();
});

test('a change updates the list, and reruns only what has been picked', needsBrowser(), async (t) => {
  const project = new Project({ 'arm.test.ts': TRIVIAL, 'base.test.ts': BASE });
  const { session, page, click, lists, says } = await openUi(t, project);
  await click('Run running › brakes');
  await session.expect(['base.test.ts'], '1 failed, 2 deselected');
  await says('Watching 1 file');

  project.write('arm.test.ts', 'not TypeScript');
  await lists('file › load and run: error', ...base(NOT_YET, 'failed', NOT_YET));
  project.write('arm.test.ts', TRIVIAL.replace('passes', 'reaches'));
  project.write('base.test.ts', BASE.replace(/assert.fail\(.*?\)/, '{}'));
  await session.expect(['base.test.ts'], '1 passed, 2 deselected');
  await lists(`running › reaches: ${NOT_YET}`, ...base(NOT_YET, 'passed', NOT_YET));

  await click('Rerun on change');
  await page.getByRole('button', { name: 'Rerun on change', pressed: false }).waitFor();
  rmSync(project.path('arm.test.ts'));
  project.write('base.test.ts', BASE.replace('honks', 'blinks'));
  await lists(...base(NOT_YET, 'passed', NOT_YET).map((line) => line.replace('honks', 'blinks')));
  await says('Pick tests');
  assert.equal(session.all().length, 2);
  await session.quit();
});

test('the log fills in while a test runs, and Stop tears the run down', needsBrowser(), async (t) => {
  const project = new Project({
    'a.test.ts': testFile(
      "sh('echo first; until [ -e go ]; do sleep 0.05; done; echo second; exec sleep 100', { name: 'stepper' })",
      "test('hangs', () => new Promise(() => {})); test('follows', () => {});",
    ),
  });
  const { session, page, click, lists } = await openUi(t, project);
  await click('Run all');
  await lists('running › hangs: running', 'running › follows: queued');
  await shows(page, 'stepper-1: first');
  project.write('go', '');
  await shows(page, 'stepper-1: second');

  await click('Stop');
  assert.ok((await session.next()).cancelled);
  await lists(`running › hangs: ${NOT_YET}`, `running › follows: ${NOT_YET}`);
  assert.ok(!session.run.processes().some(({ command }) => command.includes('sleep')));
  await session.quit(130);
});

test('a launch is held from the start and after a failure, until it is released', needsBrowser(), async (t) => {
  const { session, page, click, lists, says } = await openUi(t, new Project({ 'base.test.ts': BASE }));
  const sleepers = () => session.run.processes().filter(({ command }) => command === 'sleep 100');
  await click('From the start');
  await click('Run base.test.ts');
  await says('Held before the first test');
  await lists(...base('queued', 'queued', 'queued'));
  await page.locator('.held-view .subject', { hasText: 'sh' }).waitFor();

  await click('Release');
  await says('Held after a failure');
  await lists(...base('passed', 'failed', 'queued'));
  await page.locator('.failure .message', { hasText: 'too late' }).waitFor();
  assert.equal(sleepers().length, 1);

  await click('Release');
  await session.expect(['base.test.ts'], '2 passed, 1 failed');
  await lists(...base('passed', 'failed', 'passed'));
  assert.equal(sleepers().length, 0);

  await click('After a failure');
  await click('Run failed');
  await says('Held after');
  session.run.child.kill('SIGINT');
  await session.run.finish(130);
});

test('a launch file is listed, held and run, and the hold counts against no deadline', needsBrowser(), async (t) => {
  const project = new Project({
    'a.launch.xml': `<launch>
      <executable name="early" cmd="sh -c 'sleep 2; touch late; exec sleep 100'"/>
      <timer period="3"><executable name="later" cmd="sleep 100"/></timer>
    </launch>`,
  });
  const args = ['a.launch.xml', '--run-for', '0', '--up-within', '2'];
  const { session, click, lists, says } = await openUi(t, project, { args });
  await lists(`smoke › early: ${NOT_YET}`, `smoke › later: ${NOT_YET}`);
  await click('From the start');
  await click('Run all');
  await says('Held before');
  await until(() => project.has('late'));
  await click('Release');
  await session.expect(['a.launch.xml'], '2 passed');
  await lists('smoke › early: passed', 'smoke › later: passed');
  await session.quit();
});

test("a node's topics and their plots fill in as a test runs", { ...needsBrowser(), ...needsRos() }, async (t) => {
  const project = new Project({
    'a.test.ts': testFile(
      `new ExecuteProcess({ name: 'robot', cmd: ['python3', '${ROOT}/fixtures/ros/robot_node.py'] })`,
      `test('scans', async ({ ros }) => {
        await ros.watch('/scan');
        await ros.publishPeriodically('/input', (count) => ({ data: -count }), { rate: 5 });
        await ros.assertMessagePublished('/positive', { matching: { data: true }, timeout: 50 });
      });`,
    ),
  });
  const { session, page, click, lists } = await openUi(t, project);
  await click('Run all');
  const lane = page.locator('.lane', { hasText: '/scan' });
  const count = async () => Number(/([\d,]+) in/.exec(await lane.textContent())?.[1].replace(',', ''));
  const first = await until(count);
  await until(async () => (await count()) > first);
  await page.getByRole('tab', { name: 'Plots' }).click();
  await page.locator('.plot canvas').first().waitFor();
  await lists('running › scans: running');

  project.write('a.test.ts', project.read('a.test.ts').replace('scans', 'scans again'));
  await lists('running › scans again: running');
  await page.getByRole('tab', { name: 'Plots', selected: true }).waitFor();
  await session.quit(130);
});
