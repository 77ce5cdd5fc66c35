// Opens HTML reports in a real Chromium.
import assert from 'node:assert/strict';
import { after } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { needs, onPath } from '../support/requirements.js';

const executablePath = ['chromium', 'chromium-browser', 'google-chrome'].map(onPath).find(Boolean);

/** What Chromium logs when the server of a live page has quit. */
const CONNECTION_ENDED = /net::ERR_(?:CONNECTION_|INCOMPLETE_CHUNKED|EMPTY_RESPONSE)/;

export const needsBrowser = () => needs('BROWSER', executablePath, 'Chromium is not installed');

/** Gives a function that opens an address. A page that logs an error, opens a dialog or loads what is not its own fails its test. */
export function useChromium() {
  let launching;
  after(async () => (await launching)?.close());
  return async (t, url, isOwn, options = {}) => {
    const browser = await (launching ??= chromium.launch({
      executablePath,
      args: ['--disable-gpu', '--disable-quic'],
    }));
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    const faults = [];
    page.on('request', (request) => isOwn(request.url().split('#')[0]) || faults.push(`request: ${request.url()}`));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => CONNECTION_ENDED.test(message.text()) || faults.push(message.text()));
    page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    t.after(async () => {
      await page.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(url);
    return page;
  };
}

/** Gives a function that opens a project's `report.html`, which may load nothing. */
export function useBrowser() {
  const open = useChromium();
  return (t, project, options = {}) => {
    const url = pathToFileURL(project.path('report.html')).href;
    return open(t, url, (each) => each === url, { offline: true, ...options });
  };
}

/** The rows of the log that can be seen without scrolling, as `source: text`. */
export function rowsInSight(page) {
  return page.locator('.rows').evaluate((view) => {
    const { top, bottom } = view.getBoundingClientRect();
    return [...view.querySelectorAll('.row')]
      .filter((row) => row.getBoundingClientRect().bottom > top && row.getBoundingClientRect().top < bottom)
      .map((row) => `${row.querySelector('.source').textContent}: ${row.querySelector('.text').textContent}`);
  });
}

export async function chooseTest(page, name) {
  await page.locator('nav .test', { hasText: name }).last().click();
  await page.locator('h2', { hasText: name }).waitFor();
}

export const openTab = (page, name) => page.getByRole('tab', { name }).click();

/** The data that a project's `report.html` holds. */
export const pageData = (project) => JSON.parse(/id="data">(.*?)<\/script>/s.exec(project.read('report.html'))[1]);

/** The colour of an image, as `r,g,b`, at fractions of its width and height. */
export function colourAt(image, x, y) {
  const read = async (img, [x, y]) => {
    await img.decode();
    const context = new OffscreenCanvas(img.naturalWidth, img.naturalHeight).getContext('2d');
    context.drawImage(img, 0, 0);
    return context
      .getImageData(x * img.naturalWidth, y * img.naturalHeight, 1, 1)
      .data.slice(0, 3)
      .join();
  };
  return image.evaluate(read, [x, y]);
}
