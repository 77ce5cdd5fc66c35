// Where releases of ROS's launch differ, a launch file follows the one that is sourced.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { plan, starts } from './stand-ins.js';

/** The stand-ins' workspace comes before any real ROS. */
const sourced = (name, version) => ({
  [`install/share/${name}/package.xml`]: `<package><version>${version}</version></package>`,
});

const TIMER = `<launch><let name="a" value="early"/><set_env name="LT_A" value="early"/>
  <timer period="0"><executable cmd="stand-in $(var a)"/></timer>
  <let name="a" value="late"/><set_env name="LT_A" value="late"/></launch>`;

for (const [version, configuration, variable] of [
  ['1.0.14', 'late', 'late'],
  ['3.4.11', 'early', 'late'],
  ['3.10.0', 'early', 'early'],
]) {
  test(`a timer's actions see what they see under launch ${version}`, async () => {
    const actions =
      "new IncludeLaunchDescription('timer.xml'), new TimerAction({ period: 0.05, actions: new ReadyToTest() })";
    const files = { 'timer.xml': TIMER, ...sourced('launch', version) };
    assert.deepEqual(await starts(actions, { files }), [['./bin/stand-in', configuration, `(LT_A=${variable})`]]);
  });
}

test('an exponent that ros2 launch would pass as text gives a warning', async () => {
  const file = `<launch><let name="late" value="2e-3"/>
    <node exec="x"><param name="a" value="1e-3"/><param name="b" value="$(var late)"/>
      <param name="c" value="3e-3" type="float"/><param name="d" value="4.0e-3"/></node>
    <node_container exec="x" name="box"><composable_node pkg="p" plugin="C" name="c">
      <param name="group"><param name="e" value="[5e-3]"/></param></composable_node></node_container></launch>`;
  const warned = async (version) => {
    const { stderr } = await plan({ 'a.xml': file, ...sourced('launch_ros', version) });
    return [...stderr.matchAll(/a.xml:(\d): Under `ros2 launch`, .* Write (\S+)\./g)].map(([, ...found]) =>
      found.join(' '),
    );
  };
  assert.deepEqual(await warned('0.26.12'), ['5 [5.0e-3]']);
  assert.deepEqual(await warned('0.30.1'), ['2 1.0e-3', '2 2.0e-3', '5 [5.0e-3]']);
});
