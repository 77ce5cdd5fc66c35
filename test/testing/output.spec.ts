import assert from 'node:assert/strict';
import { test } from 'node:test';
import { expectOutput } from '../../src/testing/output-tools.js';
import { runFile, testFile } from '../support/project.js';

test('a match works across writes, split characters and split colour codes, on invalid bytes and with no line end', async () => {
  const actions = "new ExecuteProcess({ cmd: ['cat'] })";
  await runFile(
    0,
    testFile(
      actions,
      `test('t', async ({ launch, procOutput, procInfo }) => {
    const fs = await import('node:fs');
    const match = procOutput.assertWaitFor(/^café (\\d+)$/);
    const bytes = Buffer.concat([Buffer.of(0xff, 10), Buffer.from('\\x1b[31mcafé\\x1b[0m 8080\\r\\nprompt> ')]);
    for (const [index, byte] of bytes.entries()) {
      await launch.write('cat', Buffer.of(byte));
      while (fs.statSync(procInfo.get('cat').logFile).size <= index) await new Promise(setImmediate);
    }
    assert.equal((await match)[1], '8080');
    await procOutput.assertWaitFor('prompt> ');
    await procOutput.assertWaitFor(/^prompt> $/);
    assert.deepEqual(procOutput.lines(), ['\\ufffd', 'café 8080', 'prompt> ']);
    assertInStdout(procOutput, '\\x1b[31mcafé', { stripAnsiEscapeSequences: false });
  });`,
    ),
  );
});

test('a wait scans each line once', async () => {
  await runFile(
    0,
    testFile(
      "new ExecuteProcess({ cmd: ['seq', 200000] })",
      `test('t', async ({ procOutput }) => {
    let seen = 0;
    await procOutput.assertWaitFor(/^200000$/, { outputFilter: (text) => ((seen += text.length), text) });
    assert.equal(seen, procOutput.text().length);
  });`,
    ),
  );
});

test('failed waits and assertions explain themselves', async () => {
  const actions =
    "sh('echo one; echo two; echo log >&2', { name: 'gone', ready: { exitCode: 0 } }), sh('echo up; sleep 100', { name: 'alive', ready: { output: 'up' } })";
  const run = await runFile(
    1,
    testFile(
      actions,
      `
    test('dead', ({ procOutput }) => procOutput.assertWaitFor('x', { process: 'gone', timeout: 3600 }));
    test('slow', ({ procOutput }) => procOutput.assertWaitFor('x', { timeout: 0.1 }));
    test('stream', ({ procOutput }) => assertInStdout(procOutput, 'log', { process: 'gone' }));
    test('early', ({ procOutput }) => assertInStderr(procOutput, 'x', { process: 'alive' }));
    test('order', ({ procOutput }) => { const out = assertSequentialStdout(procOutput, 'gone'); out.assertInStdout('two'); out.assertInStdout('one'); });
    test('past', ({ procOutput }) => procOutput.assertNoOutput(/tw/, { timeSpan: 3600 }));
    test('boolean', async ({ procOutput }) => assert.deepEqual([await procOutput.waitFor('one'), await procOutput.waitFor('x', { process: 'gone', timeout: 3600 })], [true, false]));
  `,
      "test('all', ({ procOutput }) => procOutput.assertWaitFor('x', { timeout: 3600 }));",
    ),
  );
  assert.deepEqual(Object.fromEntries(run.report.cases.map(({ name, message }) => [name, message])), {
    dead: "gone-1 exited with code 0 before printing 'x'",
    slow: "None of gone-1, alive-2 printed 'x' within 0.1 s",
    stream: "gone-1 did not print 'log' to stdout\ngone-1 printed it to stderr, where ROS logs go.",
    early:
      "alive-2 did not print 'x' to stderr\nThis assertion does not wait. To wait, use await procOutput.assertWaitFor(...).",
    order: "gone-1 did not print 'one' to stdout after 'two'",
    past: "gone-1 printed /tw/, which it must not: 'two'\nThat was before this assertion began. To leave out the past, pass since: procOutput.mark().",
    boolean: '',
    all: "gone-1, alive-2 all ended before printing 'x'",
  });
});

test('assertNoOutput watches a time span, and a mark leaves out the past', async () => {
  const run = await runFile(
    1,
    testFile(
      "new ExecuteProcess({ cmd: ['cat'] })",
      `
    test('quiet', async ({ launch, procOutput }) => {
      await launch.write('cat', 'ERROR 1\\n');
      await procOutput.assertWaitFor('ERROR 1\\n');
      const since = procOutput.mark();
      await procOutput.assertNoOutput('ERROR', { timeSpan: 0.1, since });
      await launch.write('cat', 'ERROR 2\\n');
      assert.equal((await procOutput.assertWaitFor(/ERROR (.)/, { since }))[1], '2');
      assert.equal(procOutput.text({ since }), 'ERROR 2\\n');
    });
    test('noisy', ({ launch, procOutput }) => Promise.all([procOutput.assertNoOutput('FATAL', { timeSpan: 3600 }), launch.write('cat', 'FATAL 3\\n')]));`,
    ),
  );
  assert.deepEqual(run.statuses, { quiet: 'passed', noisy: 'failed' });
});

test('a name is matched exactly, then as a part or a glob, with cmdArgs and strictProcMatching', async () => {
  const actions = ['talker', 'talker_b', 'talker_b']
    .map((name, index) => `new ExecuteProcess({ name: '${name}', cmd: ['echo'${index ? `, 'n${index}'` : ''}] })`)
    .join();
  await runFile(
    0,
    testFile(
      actions,
      '',
      `test('t', ({ procInfo, procOutput }) => {
    const name = (...args) => procInfo.get(...args).name;
    assert.deepEqual(
      [name('talker'), name('talker_b-3'), name('r_b-2'), name('*_b-[3]'), name('talker_b', { cmdArgs: 'n1' }), name('talk', { cmdArgs: NO_CMD_ARGS })],
      ['talker-1', 'talker_b-3', 'talker_b-2', 'talker_b-3', 'talker_b-2', 'talker-1'],
    );
    assert.throws(() => name('talker_b'), /matches 2 processes: talker_b-2, talker_b-3/);
    assert.deepEqual(procOutput.lines({ process: 'talker_b', strictProcMatching: false }), ['n1', 'n2']);
  });`,
    ),
  );
});

test('expected output comes from a .txt or a .regex file, through a filter', async () => {
  const files = {
    'test/plain.txt': '\ufeffone  \r\ntwo 2\r\n\r\n \r\n',
    'test/wide.txt': Buffer.from('\ufeffone\ntwo 2\n', 'utf16le'),
    'test/pattern.regex': '(?i)ONE\ntwo (?P<n>\\d)\\Z\n',
    'test/broken.regex': 'one\n(two\n',
    'test/a.test.ts': testFile(
      "sh('echo one; echo pid 7; echo noise; echo two 2')",
      '',
      `
      test.each(['plain', 'wide', 'pattern'])('matches', async ({ procOutput }, name) => {
        const expectedLines = expectedOutputFromFile(name);
        const outputFilter = basicOutputFilter({ filteredPatterns: [/no.se/] });
        assert.equal(expectOutput({ text: procOutput.text({ outputFilter }), expectedLines, strict: true }), true);
        assert.equal(expectOutput({ text: procOutput.text(), expectedLines, strict: true }), false);
        await procOutput.assertWaitFor(expectedLines);
        assert.equal(await procOutput.waitFor(expectedLines.toReversed()), false);
        assert.equal(await procOutput.waitFor('noise', { outputFilter }), false);
      });
      test('broken', () => expectedOutputFromFile('broken'));
      test('absent', () => expectedOutputFromFile('absent'));`,
    ),
  };
  const run = await runFile(1, '', { files, args: ['test'] });
  assert.deepEqual(Object.values(run.statuses), ['passed', 'passed', 'passed', 'error', 'error']);
  assert.match(run.stdout, /broken +test\/broken.regex:2/);
  assert.match(run.case('absent').message, /absent.txt, .*absent.regex/);
});

test('expectOutput agrees with launch_testing.tools.expect_output', () => {
  const text = 'alpha 1\nbeta 2\ngamma 3\n';
  for (const [options, result] of [
    [{ expectedText: 'beta' }, true],
    [{ expectedText: 'beta', strict: true }, false],
    [{ expectedText: text, strict: true }, true],
    [{ expectedText: ['alpha', /\d/, 'gamma'] }, true],
    [{ expectedText: ['alpha', 'beta'], strict: true }, false],
    [{ expectedText: ['alpha', / 1\nb/], strict: true }, true],
    [{ expectedLines: ['1', '3'] }, true],
    [{ expectedLines: ['3', '1'] }, false],
    [{ expectedLines: ['1', '3'], strict: true }, false],
    [{ expectedLines: ['alpha', '1'] }, false],
    [{ expectedLines: [/eta/] }, false],
    [{ expectedLines: [/beta/] }, true],
    [{ expectedLines: 'alpha 1', strict: true }, false],
  ]) {
    assert.equal(expectOutput({ text, ...options }), result, JSON.stringify(options));
  }
});
