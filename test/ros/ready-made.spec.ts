import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { readInterfaceFile } from '../../src/ros/test-node/fixture/interface-file.js';
import { Project, ROOT, runFile } from '../support/project.js';
import { needsRos, needsTools } from '../support/requirements.js';

const ROBOT = JSON.stringify(join(ROOT, 'fixtures/ros/robot_node.py'));
const topic = (name, type) => `  - { name: "${name}", type: "${type}" }\n`;
const GOOD = `input_topics:\n${topic('input', 'std_msgs/Int32')}output_topics:\n${topic('~/status', 'std_msgs/msg/String')}${topic('/ns/scan', 'sensor_msgs::msg::LaserScan')}`;
const BAD = `input_topics:\n${topic('positive', 'std_msgs/Bool')}${topic('input', 'std_msgs/Int64')}output_topics:\n${topic('status', 'std_msgs/String')}${topic('scan', 'sensor_msgs/LaserScan')}`;

test('a wrong interface file is refused at its line', () => {
  for (const [text, pattern] of [
    ['', /:1: This file lists no topic/],
    ['input_topics:\noutput_topics: []\n', /lists no topic/],
    ['\noutput_topic: []', /:2: .*Did you mean 'output_topics'/],
    ['input_topics: /a', /must be a list/],
    ['input_topics:\n  - name: a\n', /:2: This topic needs a type/],
    ['input_topics:\n  - name: a\n    typ: b/C\n', /:3: .*Did you mean 'type'/],
    ['input_topics:\n  - name: a b\n    type: b/C\n', /:2: 'a b' is not a valid topic name/],
    ['input_topics:\n  - name: a\n    type: C\n', /:3: 'C' does not name a message type/],
    ['input_topics:\n  - name:\u00a0a\n    type: b/C\n', /Line 2 has a no-break space/],
    ['input_topics: [\n', /not valid YAML/],
  ]) {
    assert.throws(() => readInterfaceFile(new Project({ 'i.yaml': text }).path('i.yaml')), pattern);
  }
});

test('smoke and interface suites pass a good node, and say what is wrong with a bad one', needsRos(), async () => {
  const run = await runFile(
    1,
    `
    export const good = smokeSuite({ executable: ${ROBOT}, name: 'renamed', parameters: ['good.yaml'] });
    export const badParameter = smokeSuite({ executable: ${ROBOT}, parameters: ['bad.yaml'] });
    export const noNode = smokeSuite({ executable: 'sh', arguments: ['-c', 'exec sleep 60'], timeout: 0.5 });
    export const badExit = smokeSuite({ executable: 'sh', arguments: ['-c', 'trap "exit 4" TERM; ' + ${ROBOT} + ' & wait'], signal: 'SIGTERM' });
    export const fits = interfaceSuite({ executable: ${ROBOT}, namespace: 'ns', file: 'fits.yaml' });
    export const misfits = interfaceSuite({ executable: ${ROBOT}, namespace: 'ns', file: 'misfits.yaml', ready: { service: 'now' }, timeout: 0.3 });`,
    {
      files: {
        'good.yaml': '/**: {ros__parameters: {gain: 2.0}}',
        'bad.yaml': '/**: {ros__parameters: {gain: high}}',
        'fits.yaml': GOOD,
        'misfits.yaml': BAD,
      },
    },
  );
  const of = (suite) => run.report.cases.find(({ classname }) => classname.endsWith(`.${suite}`));
  assert.deepEqual([of('good').status, of('fits').status], ['passed', 'passed']);
  assert.match(of('badParameter').text, /exited with code 1[^]*InvalidParameterTypeException/);
  assert.match(of('noNode').text, /did not appear in the ROS graph within 0.5 s/);
  assert.match(of('badExit').text, /exited with code 4/);
  assert.ok(
    of('misfits')
      .text.replace(/^ +/gm, '')
      .includes(
        [
          'topic         expected type        fault',
          'input   /ns/positive  std_msgs/msg/Bool    missing (it is an output)',
          'input   /ns/input     std_msgs/msg/Int64   mistyped: std_msgs/msg/Int32',
          'output  /ns/status    std_msgs/msg/String  missing (it has /ns/robot/status)\n',
        ].join('\n'),
      ),
    of('misfits').text,
  );
});

function configure(lines, files = {}) {
  const project = new Project({
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)\nproject(demo NONE)\nfind_package(launchtest REQUIRED)\n${lines}\n`,
    ...files,
  });
  const run = (program, ...args) => {
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd: project.dir,
      encoding: 'utf8',
      env: { ...process.env, XDG_CACHE_HOME: project.path('.cache') },
    });
    return { status, output: stdout + stderr };
  };
  return { project, run, ...run('cmake', '-S.', '-Bbuild', `-Dlaunchtest_DIR=${join(ROOT, 'cmake')}`) };
}

test("the CMake functions keep the user's words as text, and refuse wrong ones", needsTools('cmake'), async () => {
  const { project, status, output } = configure(
    String.raw`launchtest_add_smoke_test(pkg exe EXECUTABLE_ARGUMENTS "a;b" "[" "\"\\" NODE_NAME n)`,
    {
      'ros/share/ament_index/resource_index/packages/pkg': '',
      'ros/lib/pkg/exe': '#!/bin/sh\n',
    },
  );
  assert.equal(status, 0, output);
  const run = await project.run(0, ['--print-launch', '--json', 'build/launchtest/exe_smoke.test.ts'], {
    report: false,
    env: { AMENT_PREFIX_PATH: project.path('ros') },
  });
  assert.deepEqual(JSON.parse(run.stdout).files[0].launches[0].actions[0].details.cmd.slice(1), [
    'a;b',
    '[',
    '"\\',
    '--ros-args',
    '-r',
    '__node:=n',
  ]);
  assert.match(configure('launchtest_add_smoke_test(pkg exe PARAM_FILE a)').output, /'PARAM_FILE' is not an option/);
  assert.match(configure('launchtest_add_smoke_test(pkg exe SIGNALS SIGHUP)').output, /not 'SIGHUP'/);
  assert.match(
    configure('launchtest_add_interface_test(pkg exe absent.yaml)').output,
    /no interface file 'absent.yaml'/,
  );
});

test('one line of CMake adds a smoke or an interface test to CTest', needsRos(), () => {
  const { run, status, output } = configure(
    `
    launchtest_add_smoke_test(demo_nodes_cpp talker PARAM_FILES p.yaml SIGNALS SIGINT SIGTERM TIMEOUT 100)
    launchtest_add_interface_test(demo_nodes_cpp talker i.yaml NAMESPACE ns TARGET topics)`,
    {
      'p.yaml': '/**: {ros__parameters: {use_sim_time: true}}',
      'i.yaml': `output_topics:\n${topic('/ns/chatter', 'std_msgs/String')}`,
    },
  );
  assert.equal(status, 0, output);
  const tested = run('ctest', '--test-dir', 'build', '-V');
  assert.equal(tested.status, 0, tested.output);
  assert.match(tested.output, /stops on SIGTERM[^]*talker_smoke \.+ +Passed[^]*topics \.+ +Passed/);
});

test(
  'a smoke suite fails a node that never finishes starting, unless it is said not to spin, and tests one life',
  needsRos(),
  async () => {
    const slow = `executable: ${JSON.stringify(join(ROOT, 'fixtures/ros/slow_node.py'))}`;
    const run = await runFile(
      1,
      `
    export const late = smokeSuite({ ${slow}, arguments: ['4'], timeout: 30 });
    export const stuck = smokeSuite({ ${slow}, timeout: 6 });
    export const unspun = smokeSuite({ ${slow}, spins: false, allowableExitCodes: [0, 1, 'SIGINT'] });
    export const respawning = smokeSuite({ package: 'demo_nodes_cpp', executable: 'talker', respawn: true, required: true });`,
    );
    const of = (suite) => run.report.cases.find(({ classname }) => classname.endsWith(`.${suite}`));
    assert.match(of('late').text, /exited with code 1 before it had finished starting[^]*bad model file/);
    assert.match(
      of('stuck').text,
      /did not finish starting within 6 s: \/slow is in the ROS graph, but does not answer[^]*spins: false/,
    );
    assert.deepEqual([of('unspun').status, of('respawning').status], ['passed', 'passed']);
  },
);
