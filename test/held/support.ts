// Holds a launch under the real --ui, and works its panel in a real Chromium.
import { join } from 'node:path';
import { Project, testFile, until } from '../support/project.js';
import { useLivePage } from '../watch/live-page.js';

/** Gives a function that holds a launch of `actions` before its one test, or with `failing` after that has failed. */
export function useHeldLaunch() {
  const openUi = useLivePage();
  return async (t, actions, { body = '', failing = false, env } = {}) => {
    const source = testFile(actions, `test('held', async ({ ros, procOutput }) => { ${body} });`);
    const project = new Project({ 'a.test.ts': source });
    const permissions = ['clipboard-read', 'clipboard-write'];
    const { session, page, click, says } = await openUi(t, project, { args: ['a.test.ts'], env, permissions });
    const run = async () => {
      await click('Run all');
      await says('Held');
      await click('Held launch');
    };
    await click(failing ? 'After a failure' : 'From the start');
    await run();
    const card = (name) => page.locator('.held-cards').getByRole('region', { name, exact: true });
    return {
      page,
      project,
      run,
      card,
      async open(name) {
        await page.locator('.subject', { hasText: new RegExp(`^${name}(?:ended)?$`) }).click();
        return card(name);
      },
      /** Clicks a button, and waits for the launch's answer. */
      async press(place, name) {
        await place.getByRole('button', { name, exact: true }).click();
        await place.locator('[aria-busy=true]').waitFor({ state: 'detached' });
      },
      /** The test code, by way of the clipboard. */
      async lines() {
        await page.evaluate(() => navigator.clipboard.writeText(''));
        await click('Copy all');
        return until(() => page.evaluate(() => navigator.clipboard.readText()), 'the clipboard');
      },
      async release(status) {
        await click('Release');
        await session.expect(['a.test.ts'], `1 ${status}`);
        await click('Held launch');
      },
      quit: session.quit,
      /** With LAUNCHTEST_SCREENSHOTS set to a folder, saves the page in both themes. */
      async photograph(name) {
        const folder = process.env.LAUNCHTEST_SCREENSHOTS;
        for (const colorScheme of folder ? ['dark', 'light'] : []) {
          await page.emulateMedia({ colorScheme });
          await page.screenshot({ path: join(folder, `held-${name}-${colorScheme}.png`) });
        }
      },
    };
  };
}
