import assert from 'node:assert/strict';
import { test } from 'node:test';
import pty from '@lydell/node-pty';
import { BIN, Project, runFile, testFile, until } from '../support/project.js';

const ESC = '\x1b';

test('a failure says what was wanted and seen, where, and what the process printed', async () => {
  const source = `import { activeSuite, ExecuteProcess, LaunchDescription } from 'launchtest';
interface Unused { lines: 'that TypeScript removes' }
const planner = new ExecuteProcess({ name: 'planner', cmd: ['sh', '-c', 'echo "[ERROR] no map" >&2; exit 3'] });
export const generateTestDescription = () => new LaunchDescription([planner]);
export const running = activeSuite((test) => {
  test('plans a route', async ({ procOutput }) => {
    await procOutput.assertWaitFor(/route ready/, { process: planner, timeout: 3600 });
  });
});`;
  const { stdout } = await runFile(1, source, { args: ['--log-dir', 'logs'] });
  assert.ok(
    stdout.startsWith(`a.test.ts
✗ running › plans a route                                            a.test.ts:7
  planner-1 exited with code 3 before printing /route ready/

  6 |   test('plans a route', async ({ procOutput }) => {
> 7 |     await procOutput.assertWaitFor(/route ready/, { process: planner, timeout: 3600 });

  planner-1, last lines (full log: logs/a/planner-1.log)
    [ERROR] no map
`),
    stdout,
  );
});

test('a stack points through helper files, and gives the cause', async () => {
  const files = {
    'lib/check.ts':
      'type T = number;\n\nexport function check(n: T) {\n  throw new TypeError("bad", { cause: new Error("root") });\n}',
  };
  const { stdout } = await runFile(
    1,
    `import { check } from './lib/check';\n${testFile('', "test('t', () => {\ncheck(1); });")}`,
    { files },
  );
  assert.match(
    stdout,
    /✗ running › t +lib\/check.ts:4\n {2}TypeError: bad\n {2}caused by Error: root\n[^]*> 4 \| {3}throw[^]*called from a.test.ts:4/,
  );
});

test('-v streams output and signals with prefixes, and output: screen does without it', async () => {
  const source = testFile(
    "sh('echo one; exec sleep 100', { name: 'quiet', ready: { output: 'one' } }), sh('echo two', { name: 'loud', output: 'screen', ready: { exitCode: 0 } })",
    "test('t', () => {});",
  );
  const verbose = await runFile(0, source, { args: ['-v'], env: { FORCE_COLOR: '1' } });
  assert.ok(verbose.stdout.includes(`${ESC}[35m[quiet-1]${ESC}[39m one\n`), verbose.stdout);
  assert.match(verbose.stdout, /sending SIGINT/);
  assert.deepEqual((await runFile(0, source)).stdout.match(/^\[.*/gm), ['[loud-2] two']);
});

async function onTerminal(env, ready) {
  const project = new Project({
    'a.test.ts': `import { existsSync } from 'node:fs';\n${testFile('', "test('waits', async () => { console.log('begun'); while (!existsSync('go')) await new Promise((done) => setTimeout(done, 10)); });")}`,
  });
  const terminal = pty.spawn(process.execPath, [BIN], {
    cwd: project.dir,
    env: { PATH: process.env.PATH, TERM: 'xterm-256color', XDG_CACHE_HOME: project.dir, ...env },
  });
  let screen = '';
  terminal.onData((text) => (screen += text));
  await until(() => screen.includes(ready));
  project.write('go', '');
  await until(() => screen.includes('1 passed'));
  return screen;
}

test('a terminal shows live progress in colour', async () => {
  assert.ok((await onTerminal({}, '… a.test.ts: running › waits')).includes(`${ESC}[32m✓`));
});

test('NO_COLOR takes the colour away, and CI the progress too', async () => {
  assert.doesNotMatch(await onTerminal({ NO_COLOR: '1' }, 'running › waits ('), new RegExp(`${ESC}\\[\\d+m`));
  assert.ok(!(await onTerminal({ NO_COLOR: '1', CI: 'true' }, 'begun')).includes(ESC));
});

test('under GitHub Actions, failures are annotations on their lines', async () => {
  const project = new Project({
    'sub/a,b.test.ts': testFile('', "\ntest('x: y', () => assert.fail('50%\\nsecond'));"),
  });
  const { stdout } = await project.run(1, [], {
    cwd: project.path('sub'),
    env: { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: project.dir },
  });
  assert.deepEqual(stdout.match(/^::.*/gm), [
    '::error file=sub/a%2Cb.test.ts,line=3,title=running › x%3A y::50%25%0Asecond',
  ]);
});

test('--hold shows a failure once, and after it what goes wrong in the teardown', async () => {
  const source = testFile(
    '',
    `test.afterEach(() => assert.fail('in the teardown'));
    test('t', () => assert.fail('in the body'));`,
  );
  const run = new Project({ 'a.test.ts': source }).start(['--hold']);
  await run.waitForOutput('being held');
  run.child.stdin.write('\n');
  const { stdout } = await run.finish(1);
  assert.deepEqual(stdout.match(/(?<=^ {2})in the \w+$|being held/gm), [
    'in the body',
    'being held',
    'in the teardown',
  ]);
});
