import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

const run = (code, body, files) =>
  runFile(
    code,
    testFile(
      "new IncludeLaunchDescription('a.launch.xml')",
      `test('holds', async ({ ros, procInfo, procOutput }) => { ${body} });`,
    ),
    { files },
  );

describe('launch files on real ROS', needsRos(), () => {
  test('a node gets each parameter with its type', async () => {
    await run(
      0,
      "assert.deepEqual(await ros.getParameters('/ns/board', ['rate', 'letter', 'small', 'ids', 'shared']), { rate: 50, letter: 'y', small: 0.000005, ids: ['1', 'a'], shared: true });",
      {
        'a.launch.xml': `<launch><set_parameter name="shared" value="on"/><node pkg="demo_nodes_cpp" exec="parameter_blackboard" name="board" namespace="ns">
        <param name="rate" value="50.0"/><param name="letter" value="y"/><param name="small" value="5e-06"/><param name="ids" value="['1', a]"/></node></launch>`,
      },
    );
  });

  test('lifecycle nodes, containers and ROS timers come alive, and XML loads into a container from Python', async () => {
    await run(
      0,
      `await procOutput.assertWaitFor('Lifecycle publisher is active', { process: 'managed' });
      await procOutput.assertWaitFor('I heard', { process: 'from_python' });
      await procOutput.assertWaitFor('timed', { process: 'echo' });`,
      {
        'a.launch.xml': `<launch>
        <lifecycle_node pkg="lifecycle" exec="lifecycle_talker" name="managed" autostart="true"/>
        <node_container pkg="rclcpp_components" exec="component_container" name="box" namespace="">
          <composable_node pkg="composition" plugin="composition::Talker" name="talker"><remap from="chatter" to="news"/></composable_node>
        </node_container>
        <include>container.launch.py</include>
        <load_composable_node target="from_python">
          <composable_node pkg="composition" plugin="composition::Listener" name="listener"><remap from="chatter" to="news"/></composable_node>
        </load_composable_node>
        <ros_timer period="0.01"><executable cmd="echo timed"/></ros_timer>
      </launch>`,
        'container.launch.py': `import launch, launch_ros
def generate_launch_description():
    return launch.LaunchDescription([launch_ros.actions.Node(package='rclcpp_components', executable='component_container', name='from_python')])`,
      },
    );
  });

  test('a component that does not load is reported at its place in the file', async () => {
    const { stdout } = await run(1, '', {
      'a.launch.xml': `<launch>
      <node_container pkg="rclcpp_components" exec="component_container" name="box"><composable_node pkg="composition" plugin="composition::Absent"/></node_container></launch>`,
    });
    assert.match(stdout, /a.launch.xml:2[^]*composition::Absent/);
  });
});
