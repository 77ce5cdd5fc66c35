import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

/** A launch file whose function is on line 3, with its body on line 4. */
const python = (body, after = '') =>
  'import launch; from launch import LaunchDescription; from launch.actions import *\n' +
  'from launch_ros.actions import *; from launch_ros.descriptions import *; from launch_ros.events.lifecycle import ChangeState\n' +
  `def generate_launch_description():\n    ${body}\n${after}`;
const INCLUDE = "new IncludeLaunchDescription('a.launch.py')";
const PASSES = testFile(INCLUDE, "test('runs', () => {});");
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
