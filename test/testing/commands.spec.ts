import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { processesWith, runFile, testFile } from '../support/project.js';

const LAUNCH = "new SetEnvironmentVariable('ROBOT', 'rover'), sh('sleep 100')";

test("$ runs in the launch's environment, keeps values as text, and is not one of its processes", async () => {
  const run = await runFile(
    0,
    testFile(
      LAUNCH,
      `test('environment', async ({ $, launch }) => {
        expect((await $\`printenv ROBOT ROS_DOMAIN_ID\`).stdout).toBe('rover\\n' + launch.environment.ROS_DOMAIN_ID);
        expect((await $({ env: { A: 'a' } })({ env: { B: 'b' } })\`printenv A B ROBOT\`).stdout).toBe('a\\nb\\nrover');
        expect((await $('printenv', ['A'], { env: { A: 'c' } })).stdout).toBe('c');
        const bare = await $({ extendEnv: false })\`/usr/bin/env\`;
        expect(bare.stdout).toMatch(/^ROS_DOMAIN_ID=/m);
        expect(bare.stdout).not.toContain('rover');
      });
      test('text', async ({ $ }) => expect((await $\`echo \${'$(id); a  b'}\`).stdout).toBe('$(id); a  b'));
      test('pipe', async ({ $ }) => {
        const { stdout } = await $\`echo one\`.pipe('sh', ['-c', 'cat; echo $ROBOT']).pipe\`tr a-z A-Z\`;
        expect(stdout).toBe('ONE\\nROVER');
        await expect($\`false\`.pipe\`cat\`).rejects.toMatchObject({ exitCode: 1 });
      });
      test('lines', async ({ $ }) => {
        const lines = [];
        for await (const line of $\`seq 3\`) lines.push(line);
        expect(lines).toEqual(['1', '2', '3']);
      });
      test('exit code', async ({ $ }) => expect((await $({ reject: false })\`sh -c \${'exit 3'}\`).exitCode).toBe(3));`,
      `test('apart', async ({ $, procInfo }) => {
        expect((await $\`printenv ROBOT\`).stdout).toBe('rover');
        expect(procInfo.processNames()).toEqual(['sh-1']);
        assertExitCodes(procInfo);
      });`,
    ),
  );
  assert.doesNotMatch(run.stdout, /Warnings/);
});

test('a description function has $ too', async () => {
  await runFile(
    0,
    `export const generateTestDescription = async ({ $ }) => new LaunchDescription([sh((await $\`echo echo made\`).stdout)]);
    export const running = activeSuite((test) => test('made', ({ procOutput }) => procOutput.assertWaitFor('made')));`,
  );
});

test('a command that fails, is missing, or is not awaited fails its test at its line', async () => {
  const run = await runFile(
    1,
    testFile(
      LAUNCH,
      `test('fails', async ({ $ }) => {
        await $\`sh -c \${'echo no map >&2; exit 3'}\`;
      });
      test('missing', ({ $ }) => $\`no-such-program\`);
      test('forgotten', ({ $ }) => { $\`sleep 100\`; });
      test('forgotten failure', async ({ $ }) => { $\`false\`; await new Promise(() => {}); });
      test('late', { timeout: 0.2 }, ({ $ }) => $\`sleep 100\`);
      test('sync', ({ $ }) => $.sync\`true\`);`,
    ),
  );
  assert.match(run.case('fails').text, /exit code 3[^]*no map/);
  assert.match(run.stdout, /fails +a\.test\.ts:3/);
  assert.match(run.case('missing').text, /ENOENT: no-such-program/);
  assert.match(run.case('forgotten').message, /ended while \$`sleep 100` was still pending/);
  assert.match(run.case('forgotten failure').message, /Unhandled rejection.*exit code 1/);
  assert.match(run.case('late').message, /was waiting in \$`sleep 100`/);
  assert.match(run.case('sync').message, /Write await \$/);
});

test('what a command leaves behind is gone before the next test', async () => {
  const daemon = `setsid sh -c 'trap "" INT; exec sleep 4711' >/dev/null 2>&1 </dev/null & echo $!`;
  const run = await runFile(
    0,
    `let pid;\n${testFile(
      LAUNCH,
      `test('starts', async ({ $ }) => { pid = (await $\`sh -c \${${JSON.stringify(daemon)}}\`).stdout; process.kill(Number(pid), 0); });
      test('is gone', async ({ $ }) => expect((await $({ reject: false })\`cat /proc/\${pid}/cmdline\`).stdout).toBe(''));`,
    )}`,
  );
  assert.deepEqual(processesWith(run.id), []);
});

test('a command has a log, and shows in the terminal, in a failure and in both reports', async () => {
  const run = await runFile(
    1,
    testFile(LAUNCH, "test('asks', async ({ $ }) => { await $`expr 6 * 7`; expect(1).toBe(2); });"),
    { args: ['-v', '--log-dir', 'logs', '--html', 'report.html'] },
  );
  const log = readdirSync(run.project.path('logs/a')).find((name) => /^_expr-1\.log$/.test(name));
  assert.equal(run.project.read(`logs/a/${log}`), '42\n');
  assert.match(run.stdout, /\[\$expr-1\] started with pid \d+: expr 6 '\*' 7\n[^]*\[\$expr-1\] 42\n/);
  assert.match(run.case('asks').text, /\$expr-1, last lines.*\n +42/);
  assert.match(run.project.read('report.html'), /\$expr-1/);
});
