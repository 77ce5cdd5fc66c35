import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT, runFile, testFile } from '../support/project.js';
import { needsTools } from '../support/requirements.js';

const onTerminal = (cmd, options = '') =>
  `new ExecuteProcess({ name: 'tty', cmd: ${JSON.stringify(cmd)}, emulateTty: true, ${options} })`;

async function assertPasses(action, body) {
  const run = await runFile(0, testFile(action, `test('t', async ({ launch, procOutput, procInfo }) => { ${body} });`));
  assert.doesNotMatch(run.stdout, /Warnings/);
}

test('a keyboard node gets each key, and none is echoed', needsTools('python3'), () =>
  assertPasses(
    onTerminal([join(ROOT, 'fixtures/keyboard.py')], "ready: { output: 'press a key' }"),
    String.raw`
    for (const key of 'ij\r\x1b\x03') await launch.write('tty', key);
    await procOutput.assertWaitFor(/^key 3$/);
    assert.deepEqual(procOutput.lines(), ['press a key', 'key 105', 'key 106', 'key 13', 'key 27', 'key 3']);`,
  ),
);

test('a keyboard node gets the end of its input as Ctrl-D', needsTools('python3'), () =>
  assertPasses(
    onTerminal([join(ROOT, 'fixtures/keyboard.py')], "ready: { output: 'press a key' }"),
    `await launch.write('tty', '', { end: true });
    await procOutput.assertWaitFor(/^key 4$/);`,
  ),
);

test('a program that reads lines gets any bytes as they are, however long the line, and then the end', () =>
  assertPasses(
    onTerminal(['sh', '-c', 'test -t 0 && cat > got && cat && echo ended']),
    String.raw`
    const { readFileSync } = await import('node:fs');
    const everyByte = Buffer.from(Array.from({ length: 5000 }, (_, index) => index % 256));
    const parts = [everyByte, 'é'.repeat(300_000), '\n', 'x'.repeat(4000), 'y'.repeat(4000) + '\n', '\0', '', 'last'];
    await Promise.all(parts.map((part) => launch.write('tty', part, { end: part === 'last' })));
    await procOutput.assertWaitFor('ended');
    assert.ok(readFileSync('got').equals(Buffer.concat(parts.map((part) => Buffer.from(part)))));
    assert.equal(procOutput.text(), 'ended\n');`,
  ));

test('text with no line end arrives at once, and does not read as the end', () =>
  assertPasses(
    onTerminal(['sh', '-c', 'head -c 2; echo; read -r line; echo "line $line"']),
    String.raw`
    await launch.write('tty', 'ab');
    await procOutput.assertWaitFor(/^ab$/);
    await launch.write('tty', 'cd');
    await launch.write('tty', 'ef\n');
    await procOutput.assertWaitFor(/^line cdef$/);`,
  ));

test('a write fails after the end, and when the process closes its stdin or exits without reading', () =>
  assertPasses(
    '',
    `const start = (script) => launch.start(sh(script, { emulateTty: true, ready: { output: 'up' } }));
    const ended = await start('echo up; exec sleep 100');
    await launch.write(ended, '', { end: true });
    await assert.rejects(launch.write(ended, 'x'), /does not take input/);

    const closed = await start('exec <&-; echo up; exec sleep 100');
    await assert.rejects(launch.write(closed, 'x'.repeat(1e6)), /does not take input/);

    const leaving = await start('echo up; head -c 1 > /dev/null');
    await assert.rejects(launch.write(leaving, 'x'.repeat(1e6)), /does not take input/);`,
  ));
