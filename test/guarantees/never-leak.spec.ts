import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { BIN, processesWith, Project, runFile, testFile, until } from '../support/project.js';

/** A number of seconds that no other process sleeps for, to find a process that has cleared its environment. */
const uniqueSeconds = () => `100.${process.pid}${String(process.hrtime.bigint())}`;

test('a process that ignores SIGINT and SIGTERM is killed after its timeouts, and the summary says so', async () => {
  const deaf =
    'sh(\'trap "echo INT" INT; trap "echo TERM" TERM; echo up; while :; do sleep 1; done 2>/dev/null\', { ready: { output: \'up\' }, sigtermTimeout: 0.5, sigkillTimeout: 0.5 })';
  const run = await runFile(
    0,
    testFile(
      deaf,
      '',
      `test('t', ({ procInfo, procOutput }) => {
    const { signal, startedAt, endedAt } = procInfo.get('sh');
    assert.deepEqual([procOutput.lines(), signal, endedAt - startedAt >= 1], [['up', 'INT', 'TERM'], 'SIGKILL', true]);
  });`,
    ),
  );
  assert.match(
    run.stdout,
    /Warnings\n {2}sh-1 did not stop on SIGINT or SIGTERM in time, and after SIGKILL it was killed by SIGKILL/,
  );
});

for (const [how, script] of Object.entries({
  'in its group, holding its pipes': 'sleep N &',
  'in its group, with its pipes closed': 'sleep N >/dev/null 2>&1 &',
  'after setsid': 'setsid sleep N &',
  'after a double fork': '(setsid sh -c "sleep N &" &) >/dev/null 2>&1;',
  'that ignores SIGINT and SIGTERM': '(trap "" INT TERM; exec setsid sleep N) &',
  'with no environment, pipes, group or parent': '(env -i setsid sleep N </dev/null >/dev/null 2>&1 &);',
})) {
  for (const ending of ['exit 0', 'exec sleep 100']) {
    test(`a child ${how} is ended and named, when its parent does ${ending}`, async () => {
      const seconds = uniqueSeconds();
      const actions = `sh('${script.replace('sleep N', `sleep ${seconds}`)} ${ending}', { sigtermTimeout: 3600, sigkillTimeout: 3600 })`;
      const run = new Project({
        'a.test.ts': testFile(
          actions,
          "test('t', async ({ launch }) => { await launch.start(sh('sleep 100', { ready: { file: 'go' } })); });",
        ),
      }).start();
      await until(() => processesWith(seconds).some(({ command }) => command === `sleep ${seconds}`));
      run.project.write('go', '');
      await run.finish(0);
      assert.deepEqual(processesWith(seconds), []);
      assert.ok(run.stdout.includes(`behind, which launchtest ended: sleep ${seconds} (pid `), run.stdout);
    });
  }
}

test('the children of a shell: true process are stopped with it, and get their time', async () => {
  const files = {
    'slow.js':
      "process.on('SIGINT', () => setTimeout(() => { console.log('saved'); process.exit(); }, 300)); console.log('up'); setInterval(() => {}, 1000);",
  };
  const run = await runFile(
    0,
    testFile(
      "new ExecuteProcess({ cmd: [process.execPath, 'slow.js & wait'], shell: true, ready: { output: 'up' } })",
      '',
      "test('t', ({ procOutput }) => assertInStdout(procOutput, 'saved'));",
    ),
    { files },
  );
  assert.doesNotMatch(run.stdout, /Warnings/);
});

test('a stopped process is continued, so that it can end', async () => {
  await runFile(
    0,
    testFile(
      "sh('exec sleep 100', { sigtermTimeout: 3600 })",
      "test('t', ({ launch }) => launch.signal('sh', 'SIGSTOP'));",
      "test('u', ({ procInfo }) => assertExitCodes(procInfo));",
    ),
  );
});

test("only the run's own processes are signalled", async () => {
  const waiting = testFile(
    "sh('setsid sleep 100 & exec sleep 100')",
    `test('t', async ({ launch, procInfo }) => {
    console.log('begun');
    await launch.start(sh('sleep 100', { name: 'gate', ready: { file: 'go' } }));
    assert.ok(procInfo.get('sh').running);
  });`,
  );
  const first = new Project({ 'a.test.ts': waiting }).start();
  await first.waitForOutput('begun');
  const second = new Project({ 'a.test.ts': waiting }).start();
  await second.waitForOutput('begun');
  const bystander = spawn('sleep', ['100'], { detached: true, stdio: 'ignore' });
  const others = await until(
    () => second.processes().filter(({ command }) => command === 'sleep 100').length === 3 && second.processes(),
  );
  first.project.write('go', '');
  await first.finish(0);
  assert.deepEqual(second.processes(), others);
  second.project.write('go', '');
  await second.finish(0);
  bystander.kill('SIGUSR1');
  assert.deepEqual(await once(bystander, 'exit'), [null, 'SIGUSR1']);
});

test("a file fixture's daemon outlives one launch, but not the run", async () => {
  await runFile(
    0,
    `import { execSync } from 'node:child_process'; import { readFileSync } from 'node:fs';
    const daemon = fixture(async function* () { yield Number(execSync('setsid sleep 100 >/dev/null 2>&1 & echo $!')); }, { scope: 'file' });
    export const generateTestDescription = () => new LaunchDescription([sh('true')]);
    export const s = activeSuite({ scope: 'test' }, (test) => test.each([1, 2])('t', async ({ use }) => {
      assert.doesNotMatch(readFileSync('/proc/' + await use(daemon) + '/stat', 'utf8'), /\\) Z/);
    }));`,
  );
});

for (const victim of ['runner', 'worker', 'group', 'runner and worker']) {
  test(`SIGKILL to the ${victim} leaves no process after 2 s, and a report that is not green`, async () => {
    const seconds = uniqueSeconds();
    const actions = `sh('trap "" INT TERM; (env -i setsid sleep ${seconds} &); echo up; sleep 100', { ready: { output: 'up' } })`;
    const project = new Project({ 'a.test.ts': testFile('', "test('green', () => {});"), 'tmp/keep': '' });
    await project.run(0);
    project.write(
      'a.test.ts',
      testFile(actions, "test('hangs', () => { console.log('worker', process.pid, 'begun'); for (;;); });"),
    );
    const run = project.start([], { env: { TMPDIR: project.path('tmp') } });
    await run.waitForOutput('begun');
    const worker = Number(/worker (\d+)/.exec(run.stdout)[1]);
    for (const pid of {
      runner: [run.child.pid],
      worker: [worker],
      group: [-run.child.pid],
      'runner and worker': [run.child.pid, -worker],
    }[victim]) {
      process.kill(pid, 'SIGKILL');
    }
    await until(() => run.processes().length + processesWith(seconds).length === 0, 'every process to end', 2);
    await run.finish();
    assert.deepEqual(
      run.report.cases.map(({ status }) => status),
      ['error'],
    );
    assert.match(run.report.cases[0].message, victim === 'worker' ? /was killed by SIGKILL/ : /The run did not finish/);
    assert.deepEqual(readdirSync(project.path('tmp')), ['keep']);
  });
}

test('a run that launches launchtest still ends what the inner run started', async () => {
  const inner = testFile(
    'sh(\'trap "" INT TERM; sleep 100\')',
    "test('t', () => { console.log('begun'); return new Promise(() => {}); });",
  );
  await runFile(
    0,
    testFile(
      `new ExecuteProcess({ cmd: [process.execPath, ${JSON.stringify(BIN)}, 'inner.test.ts'], ready: { output: 'begun' }, sigtermTimeout: 0, sigkillTimeout: 0 })`,
      "test('t', () => {});",
    ),
    { args: ['a.test.ts'], files: { 'inner.test.ts': inner } },
  );
});
