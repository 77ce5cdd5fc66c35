import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import pty from '@lydell/node-pty';
import { BIN, processesWith, Project, testFile, until } from '../support/project.js';
import { needsTools } from '../support/requirements.js';
import { runsIn, TRIVIAL, waitsFor, watch } from './watching.js';

const HANGS = testFile(
  'sh(\'trap "echo stopped > ending; exit" INT; echo $$ > pid; while :; do sleep 0.05; done\')',
  "test('hangs', () => { console.log('hanging'); return new Promise(() => {}); });",
);
const MIXED = testFile('', "test('steers', () => {}); test('brakes', () => assert.fail('no'));");

test('a stale run is torn down in order, fails nothing, and is run again with what it had not come to', async (t) => {
  const project = new Project({ 'a.test.ts': TRIVIAL, 'b.test.ts': HANGS, 'c.test.ts': TRIVIAL });
  const session = watch(t, project, [], { report: true });
  await session.run.waitForOutput('hanging');
  await until(() => project.has('pid'));
  project.write('b.test.ts', TRIVIAL);
  const stale = await session.next();
  assert.match(stale.text, /Cancelled, because b\.test\.ts changed/);
  assert.doesNotMatch(stale.text, /✗|Interrupted/);
  await session.expect(['b.test.ts', 'c.test.ts']);
  assert.equal(project.read('ending'), 'stopped\n');
  assert.deepEqual(
    session.run.report.cases.map(({ status }) => status),
    ['passed', 'passed'],
  );
  await session.quit();
});

test('a change to a file that has run lets the others finish first', async (t) => {
  const project = new Project({
    'a.test.ts': TRIVIAL,
    'b.test.ts': waitsFor("sh('touch waiting; until [ -e go ]; do sleep 0.05; done; sleep 0.5; echo up')"),
  });
  const session = watch(t, project);
  await until(() => project.has('waiting'));
  project.write('a.test.ts', `${TRIVIAL}// edited`);
  project.write('go', '');
  await session.expect(['a.test.ts', 'b.test.ts']);
  await session.expect(['a.test.ts']);
  await session.quit();
});

test('the changes of a build make one run, when it has ended', needsTools('make'), async (t) => {
  const project = new Project({
    'a.test.ts': waitsFor("new ExecuteProcess({ cmd: ['./first'] })"),
    'b.test.ts': waitsFor("new ExecuteProcess({ cmd: ['./second'] })"),
    first: '#!/bin/sh\necho up\n',
    second: '#!/bin/sh\necho up\n',
    Makefile: 'all:\n\techo true >> first\n\tread line\n\techo true >> second\n',
  });
  const session = watch(t, project);
  const build = () => {
    const make = spawn('make', { cwd: project.dir });
    t.after(() => make.stdin.end('\n'));
    return make;
  };
  await session.expect(['a.test.ts', 'b.test.ts']);
  const make = build();
  await session.run.waitForOutput(`Waiting for make (pid ${make.pid}) to end`);
  make.stdin.write('\n');
  await once(make, 'exit');
  await session.expect(['a.test.ts', 'b.test.ts']);

  await session.run.waitForOutput(`Waiting for make (pid ${build().pid}) to end`);
  session.press('\n');
  await session.expect(['a.test.ts']);
  await session.quit();
});

/** Runs the command in a shell in a real terminal, which then says how the command has left it. */
function inTerminal(t, project, ...args) {
  const env = { ...process.env, NODE_TEST_CONTEXT: '', XDG_CACHE_HOME: project.path('.cache'), SPEC: project.dir };
  const words = ['-c', '"$@"; echo "exit $?"; stty -a', 'sh', process.execPath, BIN, '--watch', ...args];
  const terminal = pty.spawn('sh', words, { cwd: project.dir, env: { ...env, CI: '1' }, cols: 200 });
  t.after(() => terminal.kill());
  let raw = '';
  terminal.onData((text) => (raw += text));
  const screen = () => stripVTControlCharacters(raw).replaceAll('\r\n', '\n');
  const shows = (text) => until(() => screen().includes(text), text);
  return {
    ...runsIn(screen),
    shows,
    press: (keys) => terminal.write(keys),
    async ends(exitCode) {
      await shows('icanon');
      assert.match(screen(), new RegExp(`exit ${exitCode}\n[^]* icanon .* echo `));
      await until(() => processesWith(`SPEC=${project.dir}`).length === 0);
    },
  };
}

test('the keys run all, the failed and the filtered tests, and quit', async (t) => {
  const project = new Project({ 'arm.test.ts': TRIVIAL, 'base.test.ts': MIXED });
  const both = ['arm.test.ts', 'base.test.ts'];
  const terminal = inTerminal(t, project);
  await terminal.expect(both, '2 passed, 1 failed');
  terminal.press('h');
  await terminal.shows('repeat the last run');
  terminal.press('f');
  await terminal.expect(['base.test.ts'], '1 failed, 1 deselected');
  terminal.press('\r');
  await terminal.expect(['base.test.ts'], '1 failed, 1 deselected');

  terminal.press('pARMq\x7f\r');
  assert.match((await terminal.expect(['arm.test.ts'])).text, /Failing: base\.test\.ts/);
  project.write('base.test.ts', `${MIXED}// edited`);
  project.write('arm.test.ts', `${TRIVIAL}// edited`);
  await terminal.expect(['arm.test.ts']);
  terminal.press('a');
  await terminal.expect(both, '2 passed, 1 failed');

  terminal.press('tsteers and\r');
  await terminal.shows('nothing for all: steers and');
  terminal.press('\x15steers\r');
  await terminal.expect(['base.test.ts'], '1 passed, 2 deselected');
  terminal.press('q');
  await terminal.ends(1);
});

test('c cancels a run, and Ctrl-C ends a run and the session', async (t) => {
  const project = new Project({ 'a.test.ts': HANGS });
  const terminal = inTerminal(t, project);
  await terminal.shows('hanging');
  await until(() => project.has('pid'));
  terminal.press('c');
  assert.ok((await terminal.next()).cancelled);
  for (const name of ['pid', 'ending']) rmSync(project.path(name));
  terminal.press('r');
  await until(() => project.has('pid'));
  terminal.press('\x03');
  await terminal.ends(130);
  assert.equal(project.read('ending'), 'stopped\n');
});

test('u updates the snapshots of what failed, and an edit to one reruns its test', async (t) => {
  const matches = "test('matches', () => expect({ data: 1 }).toMatchMessageFile('expected.yaml'));";
  const project = new Project({ 'a.test.ts': testFile('', matches), 'expected.yaml': 'data: 2\n' });
  const session = watch(t, project);
  await session.expect(['a.test.ts'], '1 failed');
  session.press('u');
  await session.expect(['a.test.ts']);
  project.write('expected.yaml', 'data: 3\n');
  await session.expect(['a.test.ts'], '1 failed');
  await session.quit(1);
});

test('with --hold, Enter lets a launch go, and a change cancels it', async (t) => {
  const project = new Project({ 'a.test.ts': MIXED });
  const session = watch(t, project, ['--hold']);
  await session.run.waitForOutput('being held');
  session.press('\n');
  await session.expect(['a.test.ts'], '1 passed, 1 failed');
  session.press('a');
  await until(() => session.all()[1]?.text.includes('being held'));
  project.write('a.test.ts', TRIVIAL);
  assert.ok((await session.next()).cancelled);
  await session.expect(['a.test.ts']);
  await session.quit();
});

test('a file that is deleted no longer fails the session, and one without stdin goes on until a signal', async (t) => {
  const project = new Project({ 'a.test.ts': MIXED });
  const session = watch(t, project);
  session.run.child.stdin.end();
  await session.expect(['a.test.ts'], '1 passed, 1 failed');
  rmSync(project.path('a.test.ts'));
  project.write('b.test.ts', TRIVIAL);
  const { text, files } = await session.next();
  assert.deepEqual(files, ['b.test.ts']);
  assert.doesNotMatch(text, /Failing/);
  session.run.child.kill('SIGTERM');
  await session.run.finish(143);
});

test('quitting before the tests have run is not a pass', async (t) => {
  const session = watch(t, new Project({ 'a.test.ts': HANGS }));
  await session.run.waitForOutput('hanging');
  await session.quit(130);
  const empty = watch(t, new Project());
  assert.match((await empty.next()).text, /No test file was found/);
  await empty.quit(5);
});

test('a rerun of what failed does not make up for the tests that a cancelled run has left out', async (t) => {
  const project = new Project({
    'a.test.ts': testFile(
      '',
      `test('fails once', ({ $ }) => $\`test -e mended\`);
       test('hangs', () => { console.log('hanging'); return new Promise(() => {}); });`,
    ),
  });
  const session = watch(t, project);
  await session.run.waitForOutput('hanging');
  session.press('c');
  assert.ok((await session.next()).cancelled);
  project.write('mended', '');
  session.press('f');
  assert.match((await session.expect(['a.test.ts'], '1 passed, 1 deselected')).text, /Unfinished: a\.test\.ts/);
  await session.quit(130);
});

test('files that -x has left out are named, and are not a pass either', async (t) => {
  const project = new Project({ 'a.test.ts': MIXED, 'b.test.ts': TRIVIAL });
  const session = watch(t, project, ['-x']);
  await session.expect(['a.test.ts'], '1 passed, 1 failed');
  project.write('a.test.ts', TRIVIAL);
  assert.match((await session.expect(['a.test.ts'])).text, /Unfinished: b\.test\.ts/);
  await session.quit(130);
});

test('the time of a hold is no part of the time of its test', async (t) => {
  const fails = testFile("sh('sleep 2; touch late; exec sleep 100')", "test('fails', () => assert.fail('no'));");
  const project = new Project({ 'a.test.ts': fails });
  const session = watch(t, project, ['--hold'], { report: true });
  await session.run.waitForOutput('being held');
  await until(() => project.has('late'));
  session.press('\n');
  await session.expect(['a.test.ts'], '1 failed');
  assert.ok(Number(/<testcase[^>]* time="([\d.]+)"/.exec(project.read('results/report.xml'))[1]) < 1.5);
  await session.quit(1);
});

test('what does not go with --watch is refused', async () => {
  const project = new Project({ 'a.test.ts': TRIVIAL });
  assert.match((await project.run(2, ['--watch', '--list'])).stderr, /'--watch' cannot be used with option '--list'/);
  assert.match((await project.run(2, ['--watch', 'b.test.ts'])).stderr, /no file or directory 'b\.test\.ts'/);
});

test('reruns leave no descriptor, process, scratch folder, compilation or log behind', async (t) => {
  const source = waitsFor("sh('echo up')");
  const project = new Project({ 'a.test.ts': source, 'tmp/.keep': '' });
  const session = watch(t, project, ['--log-dir', 'logs'], { env: { TMPDIR: project.path('tmp') } });
  const count = (folder) => readdirSync(folder).length;
  const holdings = () => ({
    descriptors: count(`/proc/${session.run.child.pid}/fd`),
    processes: session.run.processes().length,
    scratch: count(project.path('tmp')),
    compilations: count(project.path('.cache/launchtest/compiled')),
  });
  const rerun = async (round) => {
    project.write('a.test.ts', `${source}// ${round}`);
    await session.expect(['a.test.ts']);
  };
  await session.expect(['a.test.ts']);
  await rerun(0);
  // The session prints its summary first, and then prepares the next run.
  await until(() => {
    const commands = session.run.processes().map(({ command }) => command);
    const guarded = readdirSync(project.path('tmp')).filter((name) => commands.some((each) => each.endsWith(name)));
    return guarded.length === 2 && commands.some((each) => each.includes('worker.cjs'));
  });
  const before = holdings();
  for (let round = 1; round <= 6; round++) await rerun(round);
  await until(() => Object.entries(holdings()).every(([name, count]) => count <= before[name]), 'no leak', 10);
  assert.deepEqual(readdirSync(project.path('logs')), ['run-4', 'run-5', 'run-6', 'run-7', 'run-8']);
  await session.quit();
  assert.deepEqual(readdirSync(project.path('tmp')), ['.keep']);
});
