import assert from 'node:assert/strict';
import { cpSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { BIN, Project, ROOT, testFile, until } from '../support/project.js';

/** Prints what a launched process has inherited, and when the worker has started. */
const LOOKS = testFile(
  "new ExecuteProcess({ name: 'env', cmd: ['env', '-0'] })",
  '',
  `test('looks', async ({ procOutput }) => {
    const { readFileSync, readdirSync, statSync } = await import('node:fs');
    const stat = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
    console.log('sees', JSON.stringify({
      isEarly: statSync('/proc/self/fd/3').isFIFO(),
      leadsSession: Number(stat[3]) === process.pid,
      ignoredSignals: stat[30],
      lockLimit: /file locks +(\\w+)/.exec(readFileSync('/proc/self/limits', 'utf8'))[1],
      marks: process.env.LAUNCHTEST_MARKS,
      parentsFiles: readdirSync('/proc/' + process.ppid + '/fd').filter((fd) => statSync('/proc/' + process.ppid + '/fd/' + fd).isFile()),
      variables: procOutput.text().split('\\0').sort(),
    }));
  });`,
);
const sight = ({ stdout }) => JSON.parse(/sees (\{.*\})/.exec(stdout)[1]);
const look = async (options, files = {}) =>
  sight(await new Project({ 'a.test.ts': LOOKS, ...files }).run(0, [], options));
const namesOf = ({ variables }) =>
  variables.map((each) => each.split('=')[0]).filter((name) => !SHELLS_OWN.includes(name));
const SHELLS_OWN = ['PWD', 'OLDPWD', 'SHLVL', '_'];

for (const shell of [[], ['bash', '--posix']]) {
  test(`the worker that ${shell[0] ?? 'sh'} starts is like the one that Node.js starts`, async () => {
    const env = { LAUNCHTEST_MARKS: 'outer' };
    const early = await look({ prefix: shell, env });
    const plain = await look({ prefix: [process.execPath], env });
    assert.deepEqual([early.isEarly, plain.isEarly], [true, false]);
    assert.ok(early.leadsSession);
    assert.equal(early.ignoredSignals, plain.ignoredSignals);
    assert.match(early.lockLimit, /^[1-8]\d{11}000001$/);
    assert.equal(early.marks, `outer ${early.lockLimit}`);
    assert.deepEqual(namesOf(early), namesOf(plain));
  });
}

const ODD = { 'robot.side': 'left=1\nright=2', 'BASH_FUNC_greet%%': '() { echo hello; }' };
const ODD_ENTRIES = Object.entries(ODD).map((entry) => entry.join('='));
/** Runs shell commands first, and sets those variables only afterwards. */
const after = (commands) => ['sh', '-c', `${commands}; exec "$@"`, 'sh', 'env', ...ODD_ENTRIES];
const shim = (script) => ({ 'shims/node': `#!/bin/bash\n${script.replace('NODE', `'${process.execPath}' "$@"`)}\n` });

for (const [situation, commands, files] of [
  ['in a plain run', ':'],
  ['while the caller holds a lock', 'exec 3>lock 9>lock'],
  ['behind a version manager that stays', 'PATH=$PWD/shims:$PATH', shim('NODE\nexit $?')],
]) {
  test(`variables that a shell cannot spell reach the processes ${situation}`, async () => {
    const { variables } = await look({ prefix: after(commands) }, files);
    assert.ok(variables.includes(ODD_ENTRIES[0]));
    assert.ok(variables.some((each) => each.startsWith('BASH_FUNC_greet%%=')));
  });
}

test("a descriptor of the caller's stays open", async () => {
  const { parentsFiles } = await look({ prefix: ['sh', '-c', 'exec 9>lock; exec "$@"', 'sh'] });
  assert.ok(parentsFiles.includes('9'));
});

test('a run works under a hard limit on file locks, and behind a version manager', async () => {
  assert.equal((await look({ prefix: ['prlimit', '--locks=100'] })).lockLimit, '100');

  const prefix = ['sh', '-c', 'PATH=$PWD/shims:$PATH exec "$@"', 'sh'];
  for (const script of ['NODE\nexit $?', 'exec NODE 3>&- 4>&- 5>&- 9>&-']) {
    assert.equal((await look({ prefix }, shim(script))).isEarly, false);
  }
});

test('the command needs only node on PATH', async () => {
  const project = new Project({ 'a.test.ts': testFile('', "test('runs', () => {});") });
  symlinkSync(process.execPath, project.path('node'));
  await project.run(0, [], { prefix: ['env', `PATH=${project.dir}`] });
});

test('too low a limit on open files is named, however early it is met', async () => {
  for (let limit = 23; limit <= 27; limit++) {
    const project = new Project({ 'a.test.ts': testFile('', "test('runs', () => {});") });
    const { stdout, stderr } = await project.run(undefined, [], { prefix: ['prlimit', `--nofile=${limit}`] });
    assert.doesNotMatch(stderr, /Unhandled 'error'/);
    assert.match(stdout + stderr, /ulimit -n|EMFILE|1 passed/);
  }
});

test('the command works through a link, from a folder with a space, and keeps each word whole', async () => {
  const project = new Project({
    'a.test.ts': testFile('', "test('says', ({ testArgs }) => console.log(JSON.stringify(testArgs.text)));"),
  });
  for (const name of ['bin', 'dist', 'package.json']) {
    cpSync(`${ROOT}/${name}`, project.path(`my tools/${name}`), { recursive: true });
  }
  symlinkSync(`${ROOT}/node_modules`, project.path('my tools/node_modules'));
  symlinkSync('my tools/bin/launchtest.js', project.path('command'));
  const text = `a  b * $(touch made) "'`;
  const { stdout } = await project.run(0, ['a.test.ts', `text:=${text}`], { bin: './command' });
  assert.ok(stdout.includes(JSON.stringify(text)), stdout);
});

test('a worker that dies as it boots is reported with its exit code and its words', async () => {
  const project = new Project({
    'a.test.ts': testFile('', "test('runs', () => {});"),
    'die.cjs': "if (process.argv[1].endsWith('worker.cjs')) { console.error('last words'); process.exit(7); }",
  });
  const { stdout } = await project.run(2, [], { env: { NODE_OPTIONS: '--require ./die.cjs' } });
  assert.match(stdout, /The worker that ran this file exited with code 7[^]*last words/);
});

test('nothing is left if the coordinator is killed before it has taken the worker over', async () => {
  const project = new Project({
    'wait.cjs': `if (process.argv[1] === ${JSON.stringify(BIN)}) {
      require('node:fs').writeFileSync('waiting', '');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    }`,
  });
  const run = project.start([], { env: { NODE_OPTIONS: '--require ./wait.cjs' } });
  await until(() => project.has('waiting') && run.processes().some(({ command }) => command.includes('worker.cjs')));
  run.child.kill('SIGKILL');
  assert.equal((await run.finish()).signal, 'SIGKILL');
});
