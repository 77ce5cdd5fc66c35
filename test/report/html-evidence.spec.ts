// What the page shows besides the log, as far as that needs no ROS.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { describe, test } from 'node:test';
import { PNG } from 'pngjs';
import { runFile, testFile } from '../support/project.js';
import { colourAt, needsBrowser, openTab, pageData, useBrowser } from './html-browser.js';

const open = useBrowser();
const args = ['--html', 'report.html'];

describe('the HTML report', needsBrowser(), () => {
  test('shows the three pictures of a failed comparison, and enlarges them', async (t) => {
    const source = testFile(
      '',
      `const image = (right) => createImage({ width: 64, height: 48, pixels: (x) => (x < 32 ? [0, 0, 0] : right) });
      test('compares', () => expect(image([0, 0, 200])).toMatchImage(image([0, 200, 0])));`,
    );
    const page = await open(t, (await runFile(1, source, { args })).project);
    assert.deepEqual(await page.locator('figcaption').allTextContents(), ['expected', 'actual', 'difference']);
    const colours = [];
    for (const image of await page.locator('.pictures img').all()) colours.push(await colourAt(image, 0.9, 0.5));
    assert.deepEqual(colours, ['0,200,0', '0,0,200', '255,0,0']);
    await page.getByRole('img', { name: 'actual' }).click();
    assert.equal(await colourAt(page.locator('dialog img'), 0.9, 0.5), '0,0,200');
    await page.keyboard.press('ArrowLeft');
    assert.equal(await colourAt(page.locator('dialog img'), 0.9, 0.5), '0,200,0');
    await page.keyboard.press('Escape');
    await page.locator('dialog').waitFor({ state: 'detached' });
  });

  test("shows each process's CPU and memory, as a test gets them", async (t) => {
    const hog =
      'const held = Buffer.alloc(100 << 20, 1); while (process.cpuUsage().user < 3e5); console.log(held[0]); setInterval(() => held, 999)';
    const source = testFile(
      `new ExecuteProcess({ name: 'hog', cmd: [process.execPath, '-e', '${hog}'], ready: { output: '1' } }), sh('exec sleep 60')`,
      '',
      "test('tells', ({ procInfo }) => console.log('usage', JSON.stringify(procInfo.usage('hog'))));",
    );
    const { project } = await runFile(0, source, { args });
    const usage = JSON.parse(/usage (.*)/.exec(pageData(project).files[0].cases[0].output)[1]);
    const page = await open(t, project);
    assert.deepEqual(await page.getByRole('tab').allTextContents(), ['Log', 'CPU and memory']);
    await openTab(page, 'CPU and memory');
    assert.ok(usage.cpuSeconds >= 0.28 && usage.peakMemoryBytes > 100 << 20);
    assert.deepEqual(await page.locator('.totals tr', { hasText: 'hog-1' }).locator('td').allTextContents(), [
      'hog-1',
      `${usage.cpuSeconds.toFixed(2)} s`,
      `${usage.peakCpuPercent} %`,
      `${(usage.peakMemoryBytes / 2 ** 20).toFixed(1)} MiB`,
    ]);
    assert.equal(await page.locator('.usage canvas').count(), 2);
  });
});

test('large pictures are made smaller without losing one red pixel, until the page has no room', async () => {
  const source =
    "import { randomBytes } from 'node:crypto';" +
    testFile(
      '',
      `const image = (data) => ({ width: 1001, height: 1000, step: 1001, encoding: 'mono8', is_bigendian: 0, data });
      const noise = randomBytes(1001 * 1000);
      const changed = Uint8Array.from(noise, (value, index) => (index === 501 * 1001 + 333 ? value ^ 128 : value));
      for (const round of [1, 2, 3]) test('large ' + round, () => expect(image(changed)).toMatchImage(image(noise)));
      const small = (data) => ({ ...image(data.subarray(0, 190 * 190)), width: 190, height: 190, step: 190 });
      for (let round = 0; round < 25; round++) test('small ' + round, () => expect(small(noise)).toMatchImage(small(noise.subarray(1))));`,
    );
  const { project } = await runFile(1, source, { args });
  const { pictures } = pageData(project);
  const { url, note } = pictures.find(({ name }) => name === 'difference');
  assert.match(note, /^at 1\/\d of 1001 × 1000$/);
  assert.ok(PNG.sync.read(Buffer.from(url.split(',')[1], 'base64')).data.includes(Buffer.from([255, 0, 0, 255])));
  assert.match(pictures.at(-1).note, /^not in the page: earlier pictures have taken all the room$/);
  assert.ok(statSync(project.path('report.html')).size < 4.5 * 2 ** 20);
});

test('the page carries the licence of the library in it', async () => {
  const { project } = await runFile(0, testFile('', "test('a', () => {});"), { args });
  assert.match(project.read('report.html'), /includes uPlot\.\s+The MIT License.*Leon Sorokin.*Permission is hereby/s);
});
