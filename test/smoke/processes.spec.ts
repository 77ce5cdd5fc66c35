import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, until } from '../support/project.js';
import { sh, sleeper, smoke, xml } from './support.js';

const smokeXml = (code, tags, args, options) => smoke(code, { 'a.launch.xml': xml(...tags) }, args, options);

test('each process is a case, and the launch runs for as long as it is told', async () => {
  const tags = [sleeper('driver'), sh('once', 'true'), sleeper('driver')];
  const run = await smokeXml(0, tags, ['--run-for', '1.2']);
  assert.deepEqual(run.statuses, { driver: 'passed', once: 'passed', 'driver[2]': 'passed' });
  const seconds = Number(/driver ([\d.]+) s/.exec(run.stdout)[1]);
  assert.ok(seconds >= 1.2, run.stdout);
});

test('a YAML launch file takes its arguments, and a missing one is wrong usage', async () => {
  const files = { 'a.yaml': 'launch:\n- arg: {name: word}\n- executable: {cmd: touch $(var word)}\n' };
  const run = await smoke(0, files, ['word:=made']);
  assert.deepEqual(run.statuses, { touch: 'passed' });
  assert.ok(run.project.has('made'));
  assert.doesNotMatch(run.stdout, /Warnings/);
  assert.match((await smoke(2, files)).case('smoke test').text, /word/);
});

test('a launch with nothing left to run does not sit out its time', async () => {
  const run = await smokeXml(0, [sh('once', 'true')], ['--run-for', '600']);
  assert.deepEqual(run.statuses, { once: 'passed' });
});

test('each way of ending badly fails the case of that process, and no other', async () => {
  const run = await smokeXml(1, [
    sh('quits', 'echo no map; exit 3'),
    sh('crashes', 'kill -SEGV $$'),
    sh(
      'deaf',
      'trap \\"\\" INT; trap \\"exit 0\\" TERM; while :; do sleep 0.05; done'.replaceAll('\\"', '&quot;'),
      'sigterm_timeout="0.3"',
    ),
    sh('untidy', 'trap &quot;exit 4&quot; INT; while :; do sleep 0.05; done'),
    sh('recovers', 'test -e seen || { touch seen; exit 1; }; exec sleep 600', 'respawn="true"'),
    sh('lacks', 'no-such-program'),
    sleeper('sound'),
  ]);
  const failing = ['quits', 'crashes', 'deaf', 'untidy', 'recovers', 'lacks'];
  assert.deepEqual(run.statuses, { ...Object.fromEntries(failing.map((name) => [name, 'failed'])), sound: 'passed' });
  assert.match(run.case('quits').text, /quits-1 exited with code 3 after [^]*a\.launch\.xml:2[^]*no map/);
  assert.match(run.case('crashes').text, /crashed with SIGSEGV/);
  assert.match(run.case('deaf').text, /did not stop on SIGINT in time, and after SIGTERM it exited with code 0/);
  assert.match(run.case('untidy').text, /exited with code 4 during its shutdown/);
  assert.match(run.case('recovers').text, /\(life 1 of 2\) exited with code 1/);
  assert.doesNotMatch(run.stdout, /mayCrash|assert|Warnings/);
});

test('a launch that starts nothing fails', async () => {
  for (const tags of [[], [sh('off', 'true', 'if="false"')]]) {
    assert.match((await smokeXml(1, tags)).case('smoke test').text, /started no process/);
  }
});

test('when a launch fails, the processes that it cut short do not pass', async () => {
  const run = await smokeXml(1, [sleeper('first'), '<executable cmd="no-such-program"/>']);
  assert.deepEqual(run.statuses, { first: 'skipped', 'no-such-program': 'failed' });
  assert.match(run.case('no-such-program').text, /could not be started[^]*a\.launch\.xml:3/);
  const broken = await smokeXml(1, [sleeper('first'), '<include file="absent.xml"/>']);
  assert.deepEqual(broken.statuses, { first: 'skipped', 'smoke test': 'error' });
});

test('a process behind a timer is waited for, and gets the whole time', async () => {
  const late = `<timer period="1">${sh('late', 'sleep 0.2; exit 3')}</timer>`;
  const idle = '<timer period="600"><log message="no process"/></timer>';
  const run = await smokeXml(1, [sleeper('early'), late, idle], ['--run-for', '0.9']);
  assert.deepEqual(run.statuses, { early: 'passed', late: 'failed' });
});

test('a timer that is later than --up-within fails the launch', async () => {
  const run = await smokeXml(
    1,
    [sleeper('early'), `<timer period="600">${sleeper('late')}</timer>`],
    ['--up-within', '1'],
  );
  assert.match(run.case('smoke test').text, /not up after 1 s: a timer of 600 s[^]*--up-within[^]*launch\.xml:3/);
});

test('a launch may end itself, but not before its timers', async () => {
  const job = sh('job', 'true', 'on_exit="shutdown"');
  const done = await smokeXml(0, [sleeper('server'), job], ['--run-for', '600']);
  assert.deepEqual(done.statuses, { server: 'passed', job: 'passed' });
  assert.match(done.stdout, /ended by itself, because job-2 exited with code 0/);
  const early = await smokeXml(1, [`<timer period="20">${sleeper('late')}</timer>`, job]);
  assert.match(early.case('smoke test').text, /ended before a timer of 20 s had fired, because job-1 exited/);
});

test('Ctrl-C leaves no process passed', async () => {
  const project = new Project({ 'a.launch.xml': xml(sh('server', 'touch up; exec sleep 600')) });
  const run = project.start(['a.launch.xml', '--run-for', '600']);
  await until(() => project.has('up'));
  run.child.kill('SIGINT');
  await run.finish(130);
  assert.equal(run.case('server').status, 'skipped');
});

test('--hold keeps the rest of the launch up after a failure', async () => {
  const project = new Project({ 'a.launch.xml': xml(sleeper('server'), sh('quits', 'exit 3')) });
  const run = project.start(['a.launch.xml', '--hold', '--run-for', '0.5']);
  await run.waitForOutput('being held');
  assert.ok(run.processes().some(({ command }) => command === 'sleep 600'));
  run.child.stdin.write('\n');
  assert.deepEqual((await run.finish(1)).statuses, { server: 'passed', quits: 'failed' });
});

test('--retries reports a process that fails once as flaky', async () => {
  const run = await smokeXml(0, [sh('shaky', 'test -e seen || { touch seen; exit 1; }')], ['--retries', '1']);
  assert.match(run.stdout, /smoke › shaky flaky/);
});

test('--list gives the cases, and a selection takes a launch file whole', async () => {
  const project = new Project({
    'robot.xml': xml(sh('a', 'touch ran'), sh('a', 'exit 1')),
    'arm.xml': xml(sh('b', 'true')),
  });
  const listed = await project.run(0, ['robot.xml', '--list']);
  assert.equal(listed.stdout, 'robot.xml::smoke::a\nrobot.xml::smoke::a[2]\n');
  assert.equal(project.has('ran'), false);
  assert.deepEqual((await project.run(0, ['*.xml', '-k', 'arm'])).statuses, { b: 'passed' });
  const whole = { a: 'passed', 'a[2]': 'failed' };
  assert.deepEqual((await project.run(1, ['robot.xml::smoke::a[2]'])).statuses, whole);
  assert.deepEqual((await project.run(1, ['*.xml', '--last-failed'])).statuses, whole);
  assert.match((await project.run(2, ['robot.xml::running'])).stdout, /has only the suite 'smoke'/);
});

test('without ROS, a named node does not pass, and the error says what is missing', async () => {
  const files = {
    'a.xml': xml('<node exec="./idle" name="idle"/>', sleeper('plain')),
    idle: '#!/bin/sh\nexec sleep 600',
  };
  const run = await smoke(1, files, [], { env: { ROS_DISTRO: undefined } });
  assert.deepEqual(run.statuses, { idle: 'skipped', plain: 'passed', 'smoke test': 'error' });
  assert.match(run.case('smoke test').text, /could not be looked for in the ROS graph[^]*no ROS 2 is sourced/);
});
