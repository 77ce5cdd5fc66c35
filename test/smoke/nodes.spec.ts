import assert from 'node:assert/strict';
import { test } from 'node:test';
import { needsRos } from '../support/requirements.js';
import { pipe, python, smoke, xml } from './support.js';

const ros = needsRos();
const demo = (executable, attributes = '') => `<node pkg="demo_nodes_cpp" exec="${executable}" ${attributes}/>`;
const IDLE = '#!/bin/sh\nexec sleep 600\n';
const TALKER = "Node(package='demo_nodes_cpp', executable='talker', name='talker', namespace='robot')";
const container = (plugin) =>
  '<node_container pkg="rclcpp_components" exec="component_container" name="box" namespace="">' +
  `<composable_node pkg="composition" plugin="${plugin}" name="part"/></node_container>`;

test('nodes pass once they are in the graph: named, unnamed, moved by their arguments, or slow', ros, async () => {
  const run = await smoke(0, {
    'a.xml': xml(
      demo('talker', 'name="left" namespace="/robot"'),
      demo('listener'),
      demo('talker', 'name="right" args="--ros-args -r __ns:=/moved"'),
      '<node exec="./slow" name="slow"/>',
      container('composition::Talker'),
    ),
    slow: '#!/bin/sh\nsleep 2\nexec "$(ros2 pkg prefix demo_nodes_cpp)/lib/demo_nodes_cpp/listener" "$@"\n',
  });
  const names = ['talker', 'listener', 'talker[2]', 'slow', 'component_container'];
  assert.deepEqual(run.statuses, Object.fromEntries(names.map((name) => [name, 'passed'])));
});

test('a named node that never joins the graph fails, and what was never seen does not pass', ros, async () => {
  const tags = [
    demo('talker', 'name="talker"'),
    '<node exec="./idle" name="ghost"/>',
    '<node exec="./idle" exec_name="nameless"/>',
    demo('listener'),
    '<node exec="true" name="brief"/>',
  ];
  const run = await smoke(1, { 'a.xml': xml(...tags), idle: IDLE }, ['--up-within', '6']);
  assert.deepEqual(run.statuses, {
    talker: 'passed',
    idle: 'failed',
    nameless: 'skipped',
    listener: 'skipped',
    true: 'skipped',
  });
  assert.match(run.case('idle').text, /idle-2 was not in the ROS graph after 6 s\.\s+There is no node \/ghost/);
});

test('a component that does not load fails the case of its container', ros, async () => {
  const run = await smoke(1, { 'a.xml': xml(container('composition::Absent'), demo('talker')) });
  assert.deepEqual(run.statuses, { component_container: 'failed', talker: 'skipped' });
  assert.match(run.case('component_container').text, /composition::Absent of composition was not loaded into \/box/);
});

test('a launch that ends itself at once has not failed, and its nodes have not passed', ros, async () => {
  const tags = ['<node exec="./idle" name="server"/>', '<executable cmd="true" on_exit="shutdown"/>'];
  const run = await smoke(0, { 'a.xml': xml(...tags), idle: IDLE });
  assert.deepEqual(run.statuses, { idle: 'skipped', true: 'passed' });
});

test('a node list from stdin', ros, async () => {
  const entry = (executable) => `- package: demo_nodes_cpp\n  executable: ${executable}\n`;
  const run = await pipe(0, entry('talker') + entry('listener'));
  assert.deepEqual(run.statuses, { talker: 'passed', listener: 'passed' });
});

test("a Python file's timers are waited for, and a process whose turn never came is shown", ros, async () => {
  const text = python(
    `TimerAction(period=1.5, actions=[${TALKER}])`,
    "TimerAction(period=600.0, actions=[LogInfo(msg='no process')])",
    "ExecuteProcess(cmd=['sleep', '600'], on_exit=[ExecuteProcess(cmd=['true'], name='next')])",
  );
  const run = await smoke(0, { 'a.launch.py': text });
  assert.deepEqual(run.statuses, { sleep: 'passed', talker: 'passed', next: 'skipped' });
});

test('a Python file from stdin fails for a timer that is too late, at its line', ros, async () => {
  const text = python("ExecuteProcess(cmd=['sleep', '600'])", `TimerAction(period=600.0, actions=[${TALKER}])`);
  const run = await pipe(1, text, ['--up-within', '6']);
  assert.match(run.case('smoke test').text, /not up after 6 s: a timer[^]*<stdin>:9/);
});

test("a Python file's component that does not load fails", ros, async () => {
  const text = python(
    "ComposableNodeContainer(package='rclcpp_components', executable='component_container', name='box', namespace='', " +
      "composable_node_descriptions=[ComposableNode(package='composition', plugin='composition::Absent')])",
  );
  const run = await smoke(1, { 'a.launch.py': text });
  assert.match(run.stdout, /composition::Absent/);
  assert.ok(!Object.values(run.statuses).includes('passed'), run.stdout);
});
