import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import { test } from 'node:test';
import { Project, runFile, testFile } from '../support/project.js';

const SLEEPER = "sh('echo up; sleep 100', { ready: { output: 'up' } })";

for (const [code, body] of [
  [0, ''],
  [1, 'assert.fail();'],
]) {
  test(`with stdout closed early, the run still ends tidily with its true exit code ${code}`, async () => {
    const run = new Project({
      'a.test.ts': testFile(SLEEPER, `test('t', () => { for (let n = 0; n < 1000; n++) console.log(n); ${body} });`),
    }).start();
    run.child.stdout.destroy();
    await run.finish(code);
    assert.match(run.stderr, /stdout cannot be written \(EPIPE\)/);
    assert.equal(run.case('t').status, code ? 'failed' : 'passed');
  });
}

test('a stdout that nobody reads does not hold up the deadlines or the report', async () => {
  const project = new Project({
    'a.test.ts': testFile("new ExecuteProcess({ cmd: ['yes'] })", "test('t', () => new Promise(() => {}));"),
  });
  // The reader takes nothing until the final report is there.
  const reader = '"$@" | { until grep -q "run timeout" results/report.xml 2>/dev/null; do sleep 0.1; done; }';
  const run = await project.run(0, ['-v', '--run-timeout', '4'], { prefix: ['sh', '-c', reader, 'sh'] });
  assert.equal(run.case('t').status, 'error');
});

const ownMounts = ['unshare', process.getuid() === 0 ? '--mount' : '-rm'];
const canMount = spawnSync(ownMounts[0], [ownMounts[1], 'true']).status === 0;

test(
  'a full log disk fails the launch, with teardown and a report',
  { skip: !canMount && 'no mount namespace can be made' },
  async () => {
    const prefix = [...ownMounts, 'sh', '-c', 'mkdir logs && mount -t tmpfs -o size=64k none logs && exec "$@"', 'sh'];
    const run = await runFile(
      1,
      testFile(
        "sh('seq 1000000; sleep 100')",
        "test('t', ({ procOutput }) => procOutput.assertNoOutput('1000000', { timeSpan: 3600 }));",
      ),
      { prefix, args: ['--log-dir', 'logs'] },
    );
    assert.match(run.case('generateTestDescription').message, /log of sh-1 cannot be written.*ENOSPC[^]*--log-dir/);
    assert.notEqual(run.case('t').status, 'passed');
  },
);

test('a log folder that cannot be made fails the launch', async () => {
  const run = await runFile(1, testFile(SLEEPER, "test('t', () => {});"), { args: ['--log-dir', 'a.test.ts/logs'] });
  assert.match(run.case('generateTestDescription').message, /cannot be written.*ENOTDIR/);
});

test('a report path that cannot be written is refused before anything starts', async () => {
  const run = await runFile(2, testFile("sh('touch started')", "test('t', () => {});"), {
    args: ['--junit-xml', 'a.test.ts/report.xml'],
  });
  assert.match(run.stderr, /The report a.test.ts\/report.xml cannot be written/);
  assert.equal(run.project.has('started'), false);
});

test('a report path that goes bad during the run fails it', async () => {
  const run = await runFile(
    1,
    testFile(
      SLEEPER,
      "test('t', async () => { const fs = await import('node:fs'); fs.rmSync('results', { recursive: true }); fs.writeFileSync('results', ''); });",
    ),
  );
  assert.match(run.stdout, /Failed\n {2}The report .* cannot be written/);
});

const GIB = 2 ** 30;

for (const [shape, source] of [
  ['in lines', 'yes 0123456789012345678901234567890'],
  ['as one line', 'cat /dev/zero | tr "\\\\0" x'],
]) {
  test(`1 GiB ${shape} is logged whole and searched in under 256 MiB`, async () => {
    const run = await runFile(
      1,
      testFile(
        `sh('${source} | head -c ${GIB}; printf "done 42"; sleep 100')`,
        `
      test('finds', async ({ procOutput }) => {
        assert.equal((await procOutput.assertWaitFor(/done (\\d+)/, { timeout: 300 }))[1], '42');
        await procOutput.assertWaitFor('done 42', { timeout: 300 });
      });
      test('refuses', ({ procOutput }) => procOutput.text());
      test('is small', async () => {
        const { readFileSync } = await import('node:fs');
        for (const pid of [process.pid, process.ppid]) {
          const peak = /VmHWM:\\s+(\\d+)/.exec(readFileSync('/proc/' + pid + '/status', 'utf8'))[1] / 1024;
          assert.ok(peak < 256, peak + ' MiB');
        }
      });`,
      ),
      { args: ['--log-dir', 'logs', '--timeout', '600'] },
    );
    const { size } = statSync(run.project.path('logs/a/sh-1.log'));
    rmSync(run.project.path('logs'), { recursive: true });
    assert.deepEqual(run.statuses, { finds: 'passed', refuses: 'error', 'is small': 'passed' }, run.stdout);
    assert.equal(size, GIB + 'done 42'.length);
    assert.ok(run.report.xml.length < 10_000);
  });
}

const MANY =
  "Array.from({ length: 500 }, (_, n) => sh('echo up; exec sleep 100', { ready: { output: 'up', timeout: 120 } }))";

test('500 processes all run and stop', async () => {
  const run = await runFile(
    0,
    testFile(
      MANY,
      "test('up', ({ procInfo }) => assert.equal([...procInfo].filter(({ running }) => running).length, 500));",
      "test('down', ({ procInfo }) => assertExitCodes(procInfo));",
    ),
  );
  assert.doesNotMatch(run.stdout, /Warnings/);
});

test('past the limit on open files there is a clear error, and all that started is stopped', async () => {
  for (const limit of [200, 201, 202]) {
    const run = await runFile(1, testFile(MANY, "test('t', () => {});"), {
      prefix: ['sh', '-c', `ulimit -n ${limit} && exec "$@"`, 'sh'],
    });
    assert.match(run.case('generateTestDescription').message, /ulimit -n/);
    assert.doesNotMatch(run.stdout, /left .* behind/);
  }
});

test('a handler that cannot keep up with a flood fails the launch, and does not fill the memory', async () => {
  const handler =
    'new RegisterEventHandler(new OnProcessIO({ onStdout: () => new Promise((done) => setTimeout(done, 50)) }))';
  const run = await runFile(
    1,
    testFile(`${handler}, new ExecuteProcess({ cmd: ['yes'] })`, "test('t', () => new Promise(() => {}));"),
  );
  assert.match(run.case('generateTestDescription').message, /cannot keep up with the output of yes-1/);
});
