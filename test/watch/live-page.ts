// Runs the real command with --ui, and opens its page in a real Chromium.
import { useChromium } from '../report/html-browser.js';
import { until } from '../support/project.js';
import { startSession } from './watching.js';

/** Starts the command, and gives its session with the address that it printed. */
export async function startUi(t, project, args = [], options = {}) {
  const session = startSession(t, project, ['--ui', ...args], options);
  const [, address] = await until(() => /^Open (\S+)$/m.exec(session.run.stdout), 'the address');
  return { ...session, address: new URL(address) };
}

/** Gives a function that starts the command and opens its page. */
export function useLivePage() {
  const open = useChromium();
  return async (t, project, { args, env, ...browserOptions } = {}) => {
    const session = await startUi(t, project, args, { env });
    const isOwn = (url) => url.startsWith(`${session.address.origin}/`);
    const openPage = () => open(t, session.address.href, isOwn, browserOptions);
    const page = await openPage();
    const click = (name) => page.getByRole('button', { name, exact: true }).click();
    const says = (text) => page.locator('.controls .status', { hasText: text }).waitFor();
    /** Each test in the list, as `title: status`. */
    const listed = () =>
      page
        .locator('nav .test')
        .evaluateAll((tests) =>
          tests.map((test) => `${test.querySelector('.name').textContent}: ${test.querySelector('.icon').ariaLabel}`),
        );
    const lists = async (...expected) => {
      const wanted = expected.toSorted().join('\n');
      const holds = async () => (await listed()).sort().join('\n') === wanted;
      await until(holds).catch(async () => {
        throw new Error(`The list has:\n${(await listed()).join('\n')}\nand not:\n${wanted}\n${session.run.stdout}`);
      });
    };
    return { session, page, openPage, click, says, lists };
  };
}
