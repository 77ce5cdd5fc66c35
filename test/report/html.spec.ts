import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { Project, runFile, testFile, until } from '../support/project.js';
import { chooseTest, needsBrowser, rowsInSight, useBrowser } from './html-browser.js';

const open = useBrowser();
const args = ['--html', 'report.html'];

const SYSTEM = testFile(
  `
  new LogInfo({ msg: 'a word from the launch' }),
  sh('echo up; while read -r line; do eval "$line"; done', { name: 'left', ready: { output: 'up' } }),
  sh('echo up; while read -r line; do eval "$line"; done', { name: 'right', ready: { output: 'up' } }),
  sh('[ -e once ] || { touch once; exit 7; }; echo again; exec sleep 60', { name: 'shaky', respawn: true, ready: { output: 'again' } })`,
  `
  const say = async ({ launch, procOutput }, process, command, last) => {
    await launch.write(process, command + '\\n');
    await procOutput.assertWaitFor(last, { process });
  };
  test('takes turns', { tags: ['smoke'] }, async (fixtures) => {
    for (const turn of [1, 2, 3, 4]) await say(fixtures, turn % 2 ? 'left' : 'right', 'echo turn ' + turn + (turn > 2 ? ' >&2' : ''), 'turn ' + turn);
    await say(fixtures, 'left', 'seq -f "before %g" 500', 'before 500');
  });
  test('finds the map', async (fixtures) => {
    console.log('looking for the map');
    await say(fixtures, 'right', 'echo no map here', 'no map here');
    assert.fail('The map is missing');
  });
  test('goes on', (fixtures) => say(fixtures, 'left', 'seq -f "after %g" 500', 'after 500'));
  test.skip('is for later', { reason: 'needs a robot' }, () => {});`,
);

describe('the HTML report of a failing run', needsBrowser(), () => {
  let project;
  before(
    async () =>
      ({ project } = await runFile(1, SYSTEM, { args, files: { 'b.test.ts': testFile('', "test('b', () => {});") } })),
  );

  test('counts the tests, and filters them by verdict, name and tag', async (t) => {
    const page = await open(t, project);
    const listed = () => page.locator('nav .test:visible .name').allTextContents();
    assert.equal(await page.title(), 'Failed · launchtest report');
    assert.deepEqual(await page.locator('.filter').allTextContents(), [
      'All 5',
      'Passed 3',
      'Failed 1',
      'Flaky 0',
      'Skipped 1',
    ]);
    await page.getByRole('button', { name: 'Failed 1' }).click();
    assert.deepEqual(await listed(), ['running › finds the map']);
    await page.getByRole('button', { name: 'All 5' }).click();
    await page.getByLabel('Filter tests').fill('SMOKE');
    assert.deepEqual(await listed(), ['running › takes turns']);
    await page.getByLabel('Filter tests').fill('later');
    await chooseTest(page, 'is for later');
    assert.equal(await page.locator('.reason').textContent(), 'needs a robot');
  });

  test('shows the log around a failed test when it opens, on a click, and on Back', async (t) => {
    const page = await open(t, project);
    const assertAtFailure = async () => {
      await page.locator('h2', { hasText: 'finds the map' }).waitFor();
      const rows = await rowsInSight(page);
      for (const row of [
        'left-1: before 500',
        'right-2: no map here',
        'tests: running › finds the map: failed: The map is missing',
      ]) {
        assert.ok(rows.includes(row), rows.join('\n'));
      }
    };
    await assertAtFailure();
    assert.match(
      await page.locator('.details').textContent(),
      /The map is missing.*a\.test\.ts:\d+.*> \d+ \| +assert\.fail.*looking for the map/s,
    );
    await chooseTest(page, 'takes turns');
    assert.ok((await rowsInSight(page)).includes('left-1: turn 1'));
    await page.goBack();
    await assertAtFailure();
    await page.getByLabel('Filter the log').fill('after');
    await chooseTest(page, 'finds the map');
    await assertAtFailure();
  });

  test('merges the log in order of time, and filters it by text and by process', async (t) => {
    const page = await open(t, project);
    await page.getByLabel('Filter the log').fill('TURN ');
    assert.deepEqual(await rowsInSight(page), [
      'left-1: turn 1',
      'right-2: turn 2',
      'left-1: turn 3',
      'right-2: turn 4',
    ]);
    await page.getByRole('button', { name: 'right-2', exact: true }).click();
    assert.deepEqual(await rowsInSight(page), ['right-2: turn 2', 'right-2: turn 4']);
    await page.getByRole('button', { name: 'right-2', exact: true }).click();
    await page.getByLabel('Filter the log').fill('a word');
    assert.deepEqual(await rowsInSight(page), ['launch: a word from the launch']);
    await page.getByLabel('Filter the log').fill('.*(');
    assert.deepEqual(await rowsInSight(page), []);
  });

  test('draws a lane for each process beside the tests', async (t) => {
    const page = await open(t, project);
    assert.deepEqual(await page.locator('.lane .label').allTextContents(), [
      '',
      'tests',
      'left-1',
      'right-2',
      'shaky-3',
    ]);
    const marks = await page
      .locator('.lane', { hasText: 'shaky-3' })
      .locator('.mark')
      .evaluateAll((all) => all.map((mark) => [mark.classList[1], parseFloat(mark.style.left)]));
    assert.deepEqual(
      marks.map(([kind]) => kind),
      ['start', 'bad-exit', 'restart', 'ready', 'signal', 'exit'],
    );
    assert.ok(
      marks.every(([, left], index) => left > (marks[index - 1]?.[1] ?? 0) && left <= 100),
      String(marks),
    );
    assert.equal(
      await page.locator('.lane', { hasText: 'shaky-3' }).locator('.fate').textContent(),
      '1 restart, ended on SIGINT',
    );
    await page.getByTitle(/shaky-3 at .* exited with code 7/).press('Enter');
    assert.ok((await rowsInSight(page)).includes('shaky-3: exited with code 7'));
    await page.getByTitle(/goes on: passed/).press('Enter');
    await page.locator('h2', { hasText: 'goes on' }).waitFor();
  });

  for (const colorScheme of ['light', 'dark']) {
    test(`follows a ${colorScheme} system, and can be switched`, async (t) => {
      const page = await open(t, project, { colorScheme });
      const look = () =>
        page.locator('body').evaluate((body) => {
          const { color, backgroundColor } = body.ownerDocument.defaultView.getComputedStyle(body);
          return [backgroundColor, color].map((each) => (Number(/\d+/.exec(each)[0]) > 127 ? 'light' : 'dark'));
        });
      const other = colorScheme === 'light' ? 'dark' : 'light';
      assert.deepEqual(await look(), [colorScheme, other]);
      await page.getByTitle('Switch between light and dark').click();
      assert.deepEqual(await look(), [other, colorScheme]);
    });
  }
});

describe('the HTML report', needsBrowser(), () => {
  test("keeps a process's output, a test's name and a message as text", async (t) => {
    const markup =
      '</script><script>alert(1)</script><!--<script><img src=missing.png onerror=alert(2)>&amp; $& "\u2028 é';
    const files = {
      'out.bin': Buffer.concat([
        Buffer.from(`${markup}\n\x1b[31mred\x1b[0m\r\nnul\0`),
        Buffer.from([0xff]),
        Buffer.from(' no line end'),
      ]),
    };
    const text = JSON.stringify(markup);
    const source = testFile(
      "sh('cat out.bin', { name: '<b>cat', ready: { exitCode: 0 } })",
      `test(${text}, () => { throw new Error(${text}); });`,
    );
    const { project } = await runFile(1, source, { args: [...args, '--package-name', '</title><i>'], files });
    const page = await open(t, project);
    assert.equal(await page.locator('nav .test .name').textContent(), `running › ${markup}`);
    assert.ok((await page.locator('.message').textContent()).includes(markup));
    assert.deepEqual(await page.locator('.row.stdout .text').allTextContents(), [
      markup,
      'red',
      'nul\\x00\ufffd no line end',
    ]);
    assert.equal(await page.title(), 'Failed · </title><i> · launchtest report');
    assert.deepEqual([await page.locator('script').count(), await page.locator('img, b').count()], [2, 0]);
  });

  test('shows each attempt of a flaky test with the log of its own launch', async (t) => {
    const source = testFile(
      "sh('if [ -e once ]; then echo second; else touch once; echo first; fi', { ready: { exitCode: 0 } })",
      "test('wobbles', ({ procOutput }) => assertInStdout(procOutput, 'second'));",
    );
    const page = await open(t, (await runFile(0, source, { args: [...args, '--retries', '1'] })).project);
    assert.deepEqual(await page.locator('.verdict, .filter').allTextContents(), [
      'Passed on a retry',
      'All 1',
      'Passed 0',
      'Failed 0',
      'Flaky 1',
      'Skipped 0',
    ]);
    assert.deepEqual(await page.locator('.row.stdout .text').allTextContents(), ['first']);
    await chooseTest(page, 'wobbles');
    await page.getByText('It passed on a retry').waitFor();
    assert.deepEqual(await page.locator('.row.stdout .text').allTextContents(), ['second']);
  });

  test('shows a file that cannot be loaded, a launch that fails, and a log that has gone', async (t) => {
    const project = new Project({
      'a.test.ts': 'export const = ;',
      'b.test.ts': testFile(
        "sh('echo no licence; exit 4', { ready: { output: 'never' } })",
        "test('waits', () => {});",
      ),
      'c.test.ts':
        "import { rmSync } from 'node:fs';" +
        testFile("sh('echo a')", '', "test('tidies', ({ procInfo }) => rmSync(procInfo.get('sh').logFile));"),
    });
    await project.run(2, args);
    const page = await open(t, project);
    assert.match(await page.locator('.details').textContent(), /load and run.*a\.test\.ts:1/s);
    await chooseTest(page, 'launch › generateTestDescription');
    assert.ok((await rowsInSight(page)).includes('sh-1: no licence'));
    await chooseTest(page, 'tidies');
    assert.match(await page.locator('.omissions').textContent(), /sh-1\.log is not in the page: ENOENT/);
  });

  test('of an earlier run does not survive a run that is killed', async (t) => {
    const { project } = await runFile(0, testFile('', "test('old', () => {});"), { args });
    assert.equal(await (await open(t, project)).locator('.verdict').textContent(), 'Passed');
    project.write(
      'a.test.ts',
      testFile(
        "sh('touch started; exec sleep 60')",
        "test('hangs', ({ procOutput }) => procOutput.assertWaitFor('never', { timeout: 60 }));",
      ),
    );
    const run = project.start(args);
    await until(() => project.has('started'));
    run.child.kill('SIGKILL');
    await run.finish();
    const page = await open(t, project);
    assert.equal(await page.locator('.verdict').textContent(), 'Unfinished');
    assert.match(await page.locator('.banner').textContent(), /launchtest was killed/);
    assert.equal(await page.locator('nav .test').count(), 0);
  });
});

test('a path that cannot take the HTML report is refused before anything starts', async () => {
  const run = await runFile(2, testFile("sh('touch started')", "test('a', () => {});"), {
    args: ['--html', 'a.test.ts/report.html'],
  });
  assert.match(run.stderr, /The report a\.test\.ts\/report\.html cannot be written/);
  assert.equal(run.project.has('started'), false);
});

test('a command line that is refused replaces an older HTML report', async () => {
  const project = new Project({ 'report.html': 'older' });
  await project.run(2, [...args, 'missing.test.ts']);
  assert.match(project.read('report.html'), /"errors":\["There is no file or directory 'missing\.test\.ts'/);
});
