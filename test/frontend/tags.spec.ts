import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, runFile, testFile } from '../support/project.js';
import { plan, starts } from './stand-ins.js';

const xml = (body) => ({ 'a.launch.xml': `<launch>${body}</launch>` });
const parameters = ({ actions }) => actions.find(({ details }) => details?.parameters).details.parameters;

test('for and for_each repeat their actions, and their values reach timers and includes', async () => {
  const { commands } = await plan({
    ...xml(`<arg name="robots" default="{name: a, gain: 1.0, on_duty: yes}; {name: b, gain: [1, x]};"/>
      <for_each values="$(var robots)">
        <for len="2" name="i"><include>b.launch.yaml</include></for>
        <timer period="1"><executable cmd="late $(for-var gain) $(for-var on_duty never)"/></timer>
      </for_each>
      <for len="0" name="i"><executable cmd="none"/></for>`),
    'b.launch.yaml': 'launch:\n- executable: {cmd: "run $(for-var name)$(index i)"}',
  });
  assert.deepEqual(commands, ['run|a0', 'run|a1', 'late|1.0|True', 'run|b0', 'run|b1', "late|[1, 'x']|never"]);
});

test('the newer substitutions and tags', async () => {
  const { actions, commands } = await plan(
    xml(`<bool_arg name="fast" default="True"/>
    <rep_env><env name="ONLY" value="$(var fast)"/></rep_env>
    <executable cmd="x $(any) $(all) $(any false 1) $(all true 0) $(is-empty '') $(string-strip ' a ') $(string-join - a b) $(env HOME none) $(equals $(log_dir) $(launch_log_dir))"/>`),
  );
  assert.deepEqual(commands, ['x|false|true|true|false|true|a|a-b|none|true']);
  assert.deepEqual(actions.at(-1).details.env, { ONLY: 'True' });
});

test("YAML's own types serve as text, conditions and lists", async () => {
  const result = await plan({
    'a.launch.yaml': `launch:
- arg: {name: version, default: 1.10, choice: [1.10, 2]}
- arg: {name: ids, default: [a, "1", $(var version)x]}
- executable: {cmd: never, if: false}
- executable: {cmd: never, unless: yes}
- for_each:
    values: [{id: 1}, {id: two}]
    children:
    - executable: {cmd: [run, two words, $(for-var id), $(var version)], respawn: no, respawn_delay: 2}
- node:
    exec: driver
    param:
    - {name: ids, value: $(var ids)}
    - {name: whole, value: 5, type: float}
    - {name: serial, value: 123E5}
    - {name: small, value: 5e-06}
    - {name: quoted, value: "5e-06"}
    - {name: tagged, value: !!str 5}
- reset_env:
`,
  });
  assert.deepEqual(result.commands.slice(0, 2), ['run|two words|1|1.10', 'run|two words|two|1.10']);
  assert.deepEqual(parameters(result), {
    ids: "['a', '1', '1.10x']",
    whole: '5.0',
    serial: '"123E5"',
    small: '5e-06',
    quoted: '"5e-06"',
    tagged: '"5"',
  });
});

test('if and unless work on the tags inside a tag', async () => {
  const result = await plan(
    xml(`<node exec="driver">
    <param name="a" value="1" if="$(var on)"/>
    <param name="b" unless="$(var on)"><param name="c" value="1" if="$(var undeclared)"/></param>
    <remap from="x" to="y" unless="$(var on)"/>
    <remap from="x" to="z" if="$(var on)"/>
  </node>`),
    ['on:=true'],
  );
  assert.deepEqual(parameters(result), { a: '1' });
  assert.match(result.commands[0], /yaml\|-r\|x:=z$/);
});

test('a quote may enclose a substitution, and a shell reads its value as script', async () => {
  const found = await starts(
    "new IncludeLaunchDescription('a.launch.xml', { launchArguments: { v: 'a; stand-in b' } })",
    {
      files: xml('<executable cmd="stand-in \'x $(var  v )\'"/><executable cmd="true $(var v)" shell="true"/>'),
    },
  );
  assert.deepEqual(found, [
    ['./bin/stand-in', 'x a; stand-in b'],
    ['./bin/stand-in', 'b'],
  ]);
});

test('a relative path starts at the including file, and scoped keeps an include to itself', async () => {
  const found = await starts("new IncludeLaunchDescription(new XMLLaunchDescriptionSource('one/top.launch'))", {
    files: {
      'one/top.launch':
        '<launch><include file="two/mid.yml" scoped="true"><let name="a" value="1"/></include><executable cmd="stand-in $(var a unset) $(dirname)"/></launch>',
      'one/two/mid.yml': 'launch:\n- include: ../leaf',
      'one/leaf': 'launch:\n- executable: {cmd: stand-in $(var a) $(filename)}',
    },
  });
  assert.deepEqual(found, [
    ['./bin/stand-in', '1', './one/leaf'],
    ['./bin/stand-in', 'unset', './one'],
  ]);
});

test('inline text works in each native format', async () => {
  const found = await starts(`new IncludeLaunchDescription({ text: \`
      <?xml version="1.0"?>
      <launch><executable cmd="stand-in $(var a) $(dirname)"/></launch>\` }, { launchArguments: { a: 'xml' } }),
    new IncludeLaunchDescription({ text: \`
      launch:
        - executable: {cmd: stand-in yaml}\` }),
    new IncludeLaunchDescription({ text: JSON.stringify([{ executable: 'stand-in', name: 'json' }]) })`);
  assert.deepEqual(found, [
    ['./bin/stand-in', 'xml', '.'],
    ['./bin/stand-in', 'yaml'],
    ['./bin/stand-in', '--ros-args', '-r', '__node:=json'],
  ]);
});

test('logs, timers, respawn and shutdown act in a run', async () => {
  const run = await runFile(
    1,
    testFile(
      "new IncludeLaunchDescription('a.launch.xml')",
      `
    test('respawns', async ({ procInfo, procOutput }) => {
      await procOutput.assertWaitFor(/(life\\s+){3}/, { process: 'flaky' });
      await procInfo.assertWaitForStartup('critical');
    });
    test('is cut off', async ({ launch, procOutput }) => {
      await launch.signal('critical', 'SIGTERM');
      await procOutput.assertWaitFor('never', { process: 'idle' });
    });`,
    ),
    {
      files:
        xml(`<log message="plain"/><log level="error" message="one"/><log_warning message="two"/><log_debug message="hidden"/>
    <shutdown if="false"/>
    <executable name="idle" cmd="sleep 600"/>
    <executable name="flaky" cmd="echo life" respawn="true" respawn_max_retries="2"/>
    <timer period="0.01"><executable name="critical" cmd="sleep 600" on_exit="shutdown"/></timer>`),
    },
  );
  assert.equal(run.statuses.respawns, 'passed');
  assert.match(run.stdout, /plain[^]*ERROR: one[^]*WARNING: two[^]*shut down because critical-3/);
  assert.doesNotMatch(run.stdout, /hidden/);
});

test('what ROS accepts but ignores is warned of', async () => {
  const { stderr } = await plan({
    'a.launch.xml': '<launch deprecated="use b">\n<executable cmd="x" shell="$(var a)"/></launch>',
  });
  assert.match(
    stderr,
    /a.launch.xml:1: This launch file is deprecated: use b\na.launch.xml:2: ROS performs no substitution in 'shell'/,
  );
});

test('lifecycle, component and ROS-time tags become their actions', async () => {
  const { actions } = await plan(
    xml(`<set_use_sim_time value="true"/><set_ros_log_dir new_log_dir="/logs"/>
    <lifecycle_node pkg="robot" exec="driver" name="managed" autostart="$(not false)"/>
    <node_container pkg="robot" exec="driver" name="box" namespace="">
      <composable_node pkg="robot" plugin="robot::A" name="a"><param name="p" value="1.0"/><extra_arg name="use_intra_process_comms" value="true"/></composable_node>
      <composable_node pkg="robot" plugin="robot::B" name="b" if="false"/>
    </node_container>
    <ros_timer period="2"><load_composable_node target="box">
      <composable_lifecycle_node pkg="robot" plugin="robot::C" name="c" namespace="ns" autostart="true"><remap from="x" to="y"/></composable_lifecycle_node>
    </load_composable_node></ros_timer>`),
  );
  assert.deepEqual(
    actions.slice(1).map(({ action }) => action),
    [
      'SetUseSimTime',
      'SetROSLogDir',
      'LifecycleNode',
      'ComposableNodeContainer',
      'Component',
      'ROSTimer',
      'LoadComposableNodes',
      'Component',
    ],
  );
  const [managed, a, c] = ['/managed', '/a', '/ns/c'].map(
    (name) => actions.find(({ details }) => details?.node === name).details,
  );
  assert.deepEqual(
    [managed.autostart, a.parameters, a.extraArguments, c.autostart, c.remappings],
    [true, { p: '1.0' }, { use_intra_process_comms: 'True' }, true, [['x', 'y']]],
  );
});

test('--show-args lists the arguments of a file and of what it includes', async () => {
  const project = new Project({
    'a.launch.xml': `<launch><arg name="map" description="The map"/><arg name="mode" default="sim"><choice value="sim"/><choice value="real"/></arg>
      <include file="b.launch.yaml" if="$(var map)"><arg name="x" value="$(var map)"/></include>
      <include file="$(find-pkg-share absent)/c.xml"/><include file="a.launch.xml" if="false"/></launch>`,
    'b.launch.yaml': 'launch:\n- arg: {name: speed, default: $(var mode)}',
    'broken.launch.xml': '<launch><arg/></launch>',
  });
  const { stdout, stderr } = await project.run(0, ['--show-args', 'a.launch.xml']);
  assert.match(
    stdout,
    /map {2}\(required\)\s+The map\s+mode {2}\(default: 'sim'\)\s+One of: sim, real\s+speed {2}\(default: '\$\(var mode\)'\) {2}\(under a condition\)/,
  );
  assert.match(stderr, /The arguments of .*c.xml are not listed: .*'absent' was not found/);
  assert.match((await project.run(1, ['--show-args', 'broken.launch.xml'])).stderr, /<arg> needs the attribute 'name'/);
});
