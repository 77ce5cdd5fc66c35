import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { describe, test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { INCLUDE, PASSES } from './python-files.js';

/** A launch file whose function is on line 3, with its body on line 4. */
const python = (body, after = '') =>
  'import launch; from launch import LaunchDescription; from launch.actions import *\n' +
  'from launch_ros.actions import *; from launch_ros.descriptions import *; from launch_ros.events.lifecycle import ChangeState\n' +
  `def generate_launch_description():\n    ${body}\n${after}`;
const LOAD =
  "LoadComposableNodes(target_container='absent', composable_node_descriptions=[ComposableNode(package='composition', plugin='composition::Talker')])";

describe('Python launch files', needsRos(), () => {
  test('global parameters keep their types in nodes, in components, and after the include', async () => {
    const values = {
      a: 'y',
      b: '123',
      c: '007',
      d: 'x # y',
      e: 'a: b',
      f: '',
      g: 'it\'s "a\\b"',
      h: ['1', 'a\\b', 'no'],
      i: 5e-6,
      j: 3,
      k: true,
      l: [0.5, 1e-7],
    };
    const board = "package: 'demo_nodes_cpp', executable: 'parameter_blackboard'";
    await runFile(
      0,
      `const VALUES = ${JSON.stringify(values)};\n${testFile(
        `Object.entries(VALUES).map((entry) => new SetParameter(...entry)), ${INCLUDE}, new Node({ ${board}, name: 'after' })`,
        `
      test.each(['/node', '/component', '/after'])('t', async ({ ros }, node) => expect(await ros.getParameters(node, Object.keys(VALUES))).toEqual(VALUES));`,
      )}`,
      {
        files: {
          'a.launch.py':
            python(`return LaunchDescription([GroupAction([Node(package='demo_nodes_cpp', executable='parameter_blackboard', name='node')]),
        ComposableNodeContainer(package='rclcpp_components', executable='component_container', name='box', namespace='',
          composable_node_descriptions=[ComposableNode(package='demo_nodes_cpp', plugin='demo_nodes_cpp::ParameterBlackboard', name='component')])])`),
        },
      },
    );
  });

  test('a LifecycleTransition takes a node through its states', async (t) => {
    const { stderr } = spawnSync('python3', ['-c', 'from launch_ros.actions import LifecycleTransition']);
    if (stderr.includes("cannot import name 'LifecycleTransition'")) return t.skip('this launch_ros is too old for it');
    // The first transition is asked for late, since launch_ros misses the event of a node that it has yet to discover.
    await runFile(
      0,
      testFile(
        INCLUDE,
        `test('is active', async ({ ros, launch, procOutput }) => {
      await ros.waitForNode('/lc');
      await launch.write('gate', '', { end: true });
      await procOutput.assertWaitFor('on_activate', { process: 'lc' });
    });`,
      ),
      {
        files: {
          'a.launch.py':
            python(`return LaunchDescription([LifecycleNode(package='lifecycle', executable='lifecycle_talker', name='lc', namespace=''),
      ExecuteProcess(name='gate', cmd=['cat'], on_exit=[LifecycleTransition(lifecycle_node_names=['/lc'], transition_ids=[1, 3])])])`),
        },
      },
    );
  });

  const ADDER = "ComposableNode(package='composition', plugin='composition::Server', name='adder')";
  const TALKER = "ComposableNode(package='composition', plugin='composition::Talker', name='talker')";
  const BOX = "package='rclcpp_components', executable='component_container', name='box', namespace='', respawn=True";
  const loading = (components) =>
    `LoadComposableNodes(target_container='box', composable_node_descriptions=[${components}])`;
  const NATIVE_BOX =
    "new ComposableNodeContainer({ package: 'rclcpp_components', executable: 'component_container', name: 'box', respawn: true }),";

  for (const [whose, before, actions, warned] of [
    [
      'its own',
      '',
      `ComposableNodeContainer(${BOX}, composable_node_descriptions=[${ADDER}]), ${loading(TALKER)}`,
      true,
    ],
    ["the test's", NATIVE_BOX, loading(`${ADDER}, ${TALKER}`), true],
    [
      'one that the file refills',
      '',
      `ComposableNodeContainer(${BOX}), RegisterEventHandler(launch.event_handlers.OnProcessStart(on_start=[${loading(`${ADDER}, ${TALKER}`)}]))`,
      false,
    ],
  ]) {
    test(`a respawned container has each component once: ${whose}`, async () => {
      const run = await runFile(
        0,
        testFile(
          before + INCLUDE,
          `test('respawns', async ({ ros, launch, procOutput }) => {
        await launch.signal('/box', 'SIGKILL');
        await procOutput.assertWaitFor(/Instantiate class.*Talker[^]*Instantiate class.*Talker[^]*Publishing/, { timeout: 60 });
        expect(await ros.callService('/add_two_ints', { a: 2, b: 2 }, { timeout: 30 })).toEqual({ sum: 4 });
      });`,
          "test('counts', ({ procOutput }) => expect(procOutput.text({ process: '/box' }).match(/Instantiate class/g)).toHaveLength(4));",
        ),
        { files: { 'a.launch.py': python(`return LaunchDescription([${actions}])`) } },
      );
      assert.equal(
        /The container \/box respawned, and launchtest loaded its components again/.test(run.stdout),
        warned,
        run.stdout,
      );
    });
  }

  test('a transition that fails, fails the launch', async () => {
    const run = await runFile(1, PASSES, {
      files: {
        'a.launch.py':
          python(`return LaunchDescription([LifecycleNode(package='lifecycle', executable='lifecycle_talker', name='lc', namespace=''),
      EmitEvent(event=ChangeState(lifecycle_node_matcher=lambda node: True, transition_id=3))])`),
      },
    });
    assert.match(run.stdout, /a\.launch\.py.*Failed to make transition 'TRANSITION_ACTIVATE' for LifecycleNode '\/lc'/);
  });

  test('a node that ends before its transition fails the launch at once', async () => {
    const run = await runFile(1, PASSES, {
      files: {
        'a.launch.py': python(`return LaunchDescription([LifecycleNode(executable='true', name='lc', namespace=''),
      EmitEvent(event=ChangeState(lifecycle_node_matcher=lambda node: True, transition_id=1))])`),
      },
    });
    assert.match(run.stdout, /The node \/lc ended before its lifecycle transition was done/);
  });

  test('an exception in a coroutine fails the launch, at its line', async () => {
    const run = await runFile(
      1,
      testFile(
        INCLUDE,
        "test('runs', ({ signal }) => new Promise((resolve) => signal.addEventListener('abort', resolve)));",
      ),
      {
        files: {
          'a.launch.py': python(
            'return LaunchDescription([OpaqueCoroutine(coroutine=work)])',
            "async def work(context): raise RuntimeError('boom')",
          ),
        },
      },
    );
    assert.match(run.stdout, /a\.launch\.py:5: RuntimeError: boom/);
  });

  test('a container that never comes is named, whether the tests wait for it or not', async () => {
    const waited = await runFile(1, PASSES.replace('])', '], { readyTimeout: 8 })'), {
      files: { 'a.launch.py': python(`return LaunchDescription([${LOAD}])`) },
    });
    assert.match(waited.stdout, /the loading of components into the container \/absent \(in a\.launch\.py\)/);
    const late = await runFile(
      0,
      testFile(
        INCLUDE,
        `test('runs', async ({ launch, procInfo }) => {
      await launch.write('gate', '', { end: true });
      await procInfo.assertWaitForShutdown('after');
    });`,
      ),
      {
        files: {
          'a.launch.py': python(
            `return LaunchDescription([ExecuteProcess(name='gate', cmd=['cat'], on_exit=[${LOAD}, TimerAction(period=0.1, actions=[ExecuteProcess(name='after', cmd=['true'])])])])`,
          ),
        },
      },
    );
    assert.match(
      late.stdout,
      /a\.launch\.py: the launch ended before the loading of components into the container \/absent/,
    );
    assert.doesNotMatch(waited.stdout + late.stdout, /InvalidHandle|Traceback/);
  });

  test('a function that returns no description is named, also in a nested include', async () => {
    const outer = python(
      "return LaunchDescription([IncludeLaunchDescription(launch.launch_description_sources.PythonLaunchDescriptionSource('b.launch.py'))])",
    );
    for (const [name, files] of [
      ['a', { 'a.launch.py': python('pass') }],
      ['b', { 'a.launch.py': outer, 'b.launch.py': python('pass') }],
    ]) {
      const { stdout } = await runFile(1, PASSES, { files });
      assert.ok(
        stdout.includes(
          `${name}.launch.py:3: generate_launch_description() must return a LaunchDescription, but returned None.`,
        ),
        stdout,
      );
      assert.doesNotMatch(stdout, /Traceback/);
    }
  });
});
