import assert from 'node:assert/strict';
import { rmSync, statSync } from 'node:fs';
import { describe, test } from 'node:test';
import { Project, testFile } from '../support/project.js';
import { chooseTest, needsBrowser, rowsInSight, useBrowser } from './html-browser.js';

const open = useBrowser();
const MIB = 1024 * 1024;

/** Runs with --html, and gives the coordinator's peak memory and its age when it exited. */
async function measure(t, code, source, ...args) {
  const project = new Project({
    'a.test.ts': source,
    'measure.cjs': `if (process.argv[1].endsWith('launchtest.js')) process.on('exit', () => {
      require('node:fs').writeFileSync('usage.json', JSON.stringify({ bytes: process.resourceUsage().maxRSS * 1024, seconds: process.uptime() }));
    });`,
  });
  await project.run(code, ['--html', 'report.html', '--log-dir', 'log', ...args], {
    env: { NODE_OPTIONS: `--require ${project.path('measure.cjs')}` },
  });
  rmSync(project.path('log'), { recursive: true });
  const usage = { ...JSON.parse(project.read('usage.json')), page: statSync(project.path('report.html')).size };
  t.diagnostic(JSON.stringify(usage));
  assert.ok(usage.bytes < 256 * MIB && usage.page < 10 * MIB, JSON.stringify(usage));
  return { project, ...usage };
}

describe('the HTML report of a large log', needsBrowser(), () => {
  test('keeps the ends of 1 GiB and the part around a failure, and says what is missing', async (t) => {
    const flood = "yes '[INFO] [lidar]: a scan of 720 points, the nearest of them at 2.40 m' | head -n 7900000";
    const source =
      "import { existsSync } from 'node:fs'; import { setTimeout } from 'node:timers/promises';" +
      testFile(
        `
      sh("echo first words; ${flood}; touch half; read go; echo the clue; read go; ${flood}; echo last words", { name: 'loud' }),
      sh('echo a quiet word', { name: 'quiet' })`,
        `
      test('floods', async () => { while (!existsSync('half')) await setTimeout(20); });
      test('fails in the middle', async ({ launch, procOutput }) => {
        await launch.write('loud', '\\n');
        await procOutput.assertWaitFor('the clue', { process: 'loud', timeout: 200 });
        assert.fail('It went wrong');
      });
      test('floods again', async ({ launch, procInfo }) => {
        await launch.write('loud', '\\n');
        await procInfo.assertWaitForShutdown('loud', { timeout: 200 });
      });`,
      );
    const page = await open(t, (await measure(t, 1, source, '--timeout', '200')).project);
    assert.ok((await rowsInSight(page)).includes('loud-1: the clue'));
    assert.match(
      await page.locator('.omissions').textContent(),
      /^loud-1: the page has \d\.\d MiB of 1\.0 GiB: .* around failures\. Full log: log\/a\/loud-1\.log$/,
    );
    assert.ok(Number((await page.locator('.line-count').textContent()).replace(/\D/g, '')) > 30_000);
    assert.ok((await page.locator('.row').count()) < 100);

    await page.locator('.rows').evaluate((view) => view.scrollTo(0, view.scrollHeight));
    await page.getByText('last words', { exact: true }).waitFor();
    await page.getByLabel('Filter the log').fill(' word');
    const rows = (await rowsInSight(page))
      .filter((row) => !row.includes('started with pid'))
      .map((row) => row.replace(/5\d\d\.\d/, '5xx'));
    assert.deepEqual(rows.toSorted(), [
      'loud-1: 5xx MiB left out here',
      'loud-1: 5xx MiB left out here',
      'loud-1: first words',
      'loud-1: last words',
      'quiet-2: a quiet word',
    ]);
  });

  for (const [name, command] of [
    ['empty lines', "yes ''"],
    ['one line of markup', "yes '<' | tr -d '\\\\n'"],
    ['random bytes', 'cat /dev/urandom'],
  ]) {
    test(`stays small with ${name}`, async (t) => {
      const source = testFile(
        `sh("${command} | head -c 30000000; echo; echo the end", { ready: { exitCode: 0 } })`,
        "test('passes', () => {});",
      );
      const page = await open(t, (await measure(t, 0, source)).project);
      await chooseTest(page, 'passes');
      await page.getByLabel('Filter the log').fill('the end');
      assert.equal((await rowsInSight(page)).at(-1), 'sh-1: the end');
    });
  }

  test('is written within --run-timeout, while a flood goes on and a test hangs', async (t) => {
    const source = testFile(
      'sh("trap \'\' INT TERM; exec yes a line of output")',
      "test('hangs', () => new Promise(() => setInterval(() => {}, 1000)));",
    );
    const { project, seconds } = await measure(t, 1, source, '--run-timeout', '5');
    assert.ok(seconds < 5, `It took ${seconds} s`);
    const page = await open(t, project);
    assert.match(await page.locator('.details').textContent(), /hangs.*run timeout of 5 s/s);
    assert.match(await page.locator('.omissions').textContent(), /^sh-1: /);
  });
});
