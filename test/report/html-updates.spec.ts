// The page is given newer and newer data of a run that the spec plays out event by event.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { build } from 'esbuild';
import { now } from '../../src/process/clock.js';
import { PageSource } from '../../src/report/html/page-source.js';
import { RunRecord } from '../../src/report/run-record.js';
import { Project, ROOT } from '../support/project.js';
import { needsBrowser, openTab, rowsInSight, useBrowser } from './html-browser.js';

const open = useBrowser();

async function pageThatWaitsForData() {
  const contents =
    "import { ReportPage } from './report-page.js'; window.report = new ReportPage(document.querySelector('p'));";
  const stdin = { contents, resolveDir: join(ROOT, 'src/report/html/page') };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, outdir: 'out', target: 'es2022' });
  const [script, style] = outputFiles.map(({ text }) => text);
  return new Project({
    'report.html': `<!doctype html><meta charset="utf-8"><style>${style}</style><p></p><script>${script}</script>`,
  });
}

/** A launch that began ten seconds ago, and the page that shows it. */
async function startRun(t) {
  const page = await open(t, await pageThatWaitsForData());
  const [record, source] = [new RunRecord(), new PageSource()];
  const job = { index: 0, file: 'a.test.ts', name: 'a' };
  const start = now() - 10;
  const cases = ['first', 'second'].map((name) => ({ suite: 'running', name, launch: 'robot' }));
  let [lines, messages] = [0, 0];
  const run = {
    page,
    cases,
    start,
    emit(event) {
      record.take({ job, ...event });
      source.onEvent({ job, ...event }, record);
    },
    log(count) {
      for (let line = 0; line < count; line++) {
        run.emit({ type: 'output', source: 'launch', text: `line ${++lines}\n` });
      }
    },
    /** Ten to a second. */
    publish(values, topic = '/speed') {
      const samples = values.map((data) => ({
        number: ++messages,
        time: start + messages / 10,
        bytes: 8,
        fields: { data },
      }));
      const bursts = samples.map(({ time }) => [time, time, 1]);
      run.emit({ type: 'traffic', topic, messageType: 'a/msg/B', received: values.length, sent: 0, bursts, samples });
    },
    update: () =>
      page.evaluate(
        (json) => globalThis.report.update(JSON.parse(json)),
        JSON.stringify(source.describe(record, { live: true })),
      ),
  };
  run.emit({ type: 'run-start', jobs: [job], time: start });
  run.emit({ type: 'collected', cases, deselected: 0 });
  run.emit({ type: 'launch', launch: 'robot', change: 'start', time: start });
  run.emit({ type: 'case-start', case: cases[0], time: start + 1 });
  return run;
}

/** Where a plot's line is, from 0 to 1 along its track, and its most frequent colour. */
function lineOf(plot) {
  return plot.evaluate((root) => {
    const canvas = root.querySelector('canvas');
    const [box, track] = [canvas, root.querySelector('.track')].map((each) => each.getBoundingClientRect());
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const places = [];
    let colour;
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] < 255 || data[at + 2] - data[at] < 60) continue;
      places.push((box.left + ((at / 4) % canvas.width) - track.left) / track.width);
      colour = data.slice(at, at + 3).join();
    }
    return { from: Math.min(...places), to: Math.max(...places), colour };
  });
}

describe('the page with newer data', needsBrowser(), () => {
  test('follows the end of the log, until the reader scrolls away from it', async (t) => {
    const run = await startRun(t);
    const { page } = run;
    await run.update();
    assert.equal(await page.locator('.verdict').textContent(), 'Running');
    run.log(200);
    await run.update();
    assert.equal((await rowsInSight(page)).at(-1), 'launch: line 200');

    await page.locator('.rows').evaluate((view) => view.scrollTo(0, 1000));
    await page.getByText('line 55', { exact: true }).selectText();
    const before = await rowsInSight(page);
    run.log(50);
    // Its row comes above all those in sight.
    run.emit({ type: 'launch', launch: 'robot', change: 'ready', time: run.start + 0.5 });
    await run.update();
    assert.deepEqual(await rowsInSight(page), before);
    assert.equal(await page.evaluate('String(getSelection())'), 'line 55');
  });

  test('keeps the chosen test, tab, message and focus, and fills in the rest', async (t) => {
    const run = await startRun(t);
    const { page, cases, start } = run;
    run.publish([1, 2, 3]);
    await run.update();
    await page.locator('nav .test', { hasText: 'first' }).click();
    await page.locator('.details', { hasText: 'running ·' }).waitFor();
    await openTab(page, 'Plots');
    await page.getByRole('button', { name: '/speed' }).click();
    await page.getByTitle('Previous message').click();

    const failure = { status: 'failed', failures: [{ message: 'Too fast' }], startedAt: start + 3, duration: 1 };
    run.emit({ type: 'case-end', result: { ...cases[0], status: 'passed', startedAt: start + 1, duration: 1 } });
    run.emit({ type: 'case-end', result: { ...cases[1], ...failure } });
    run.emit({ type: 'kept-file', name: 'bag', path: '/bags/<b>.mcap' });
    run.publish([4, 5]);
    run.publish([0, 1], '/a');
    await run.update();
    assert.match(await page.locator('.details').textContent(), /first.*passed.*The launch's bag: .*\/bags\/<b>\.mcap/);
    assert.equal(await page.locator('.inspector .place').textContent(), '2 of 5');
    assert.deepEqual(await page.locator('.plots .name:visible').allTextContents(), ['/a data', '/speed data']);
    assert.equal(await page.evaluate('document.activeElement.title'), 'Previous message');
  });

  test('draws a plot in line with the timeline, zooms both on a drag, and follows the theme', async (t) => {
    const run = await startRun(t);
    const { page } = run;
    run.publish(Array.from({ length: 50 }, (_, index) => index));
    run.emit({ type: 'launch', launch: 'robot', change: 'end', time: run.start + 10 });
    await run.update();
    await openTab(page, 'Plots');
    const [lane, plot] = await Promise.all(
      ['.topic .track', '.plot .track'].map((each) => page.locator(each).boundingBox()),
    );
    assert.deepEqual([plot.x, plot.width], [lane.x, lane.width]);
    const assertEndsAt = async (fraction) => {
      const line = await lineOf(page.locator('.plot'));
      assert.ok(Math.abs(line.to - fraction) < 0.02, JSON.stringify(line));
      return line;
    };
    const { colour } = await assertEndsAt(0.5);

    await page.mouse.move(lane.x + 0.2 * lane.width, lane.y + 10);
    await page.mouse.down();
    await page.mouse.move(lane.x + 0.6 * lane.width, lane.y + 10);
    await page.mouse.up();
    await run.update();
    await assertEndsAt(0.75);
    assert.ok(await page.locator('.inspector').isHidden());
    await page.mouse.click(lane.x + 0.25 * lane.width, plot.y + 10);
    assert.equal(await page.locator('.inspector .place').textContent(), '30 of 50');
    await page.getByRole('button', { name: 'Show all' }).click();
    await page.getByTitle('Switch between light and dark').click();
    assert.notEqual((await assertEndsAt(0.5)).colour, colour);
  });

  test('plots any numbers without hanging', async (t) => {
    const run = await startRun(t);
    const odd = [
      [1e308, -1e308],
      [1e17, 1e17 + 16],
      [5e-324, 0],
      [1, { $: 'NaN' }, 2],
      [true, false],
      [0.1 + 0.2, 0.3],
    ];
    odd.forEach((values, index) => run.publish(values, `/odd_${index}`));
    await run.update();
    await openTab(run.page, 'Plots');
    assert.deepEqual(await run.page.locator('.reading').allTextContents(), [
      '-1.0000e+308',
      '1.0000e+17',
      '0',
      '2',
      '0',
      '0.3',
    ]);
  });
});
