import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { plan, refusal } from '../frontend/stand-ins.js';
import { Project, testFile } from '../support/project.js';
import { needs, needsRos, onPath } from '../support/requirements.js';

const SCOPE = "new PushROSNamespace('fleet'), new SetParameter('shared', 7), new SetRemap('odom', '/wheel/odom')";
const OPTIONS = `name: 'probe', namespace: 'a', parameters: ['p.yaml', { gain: 2.5 }], remappings: { scan: '/front' },
  rosArguments: ['-p', 'extra:=on']`;
const PARAMETER_FILE = '/fleet/a/probe:\n  ros__parameters:\n    frame: base\n';
/** What each program prints of its node. */
const SEEN = /\/fleet\/a\/probe 2.5 base 7 (?:1|True) \/front \/wheel\/odom/;

test('a test program gets --ros-args only if it has an option of a node', async () => {
  const { commands, actions } = await plan({
    'a.test.ts': testFile(
      `${SCOPE}, new GTest({ path: './plain', name: 'no node', arguments: ['x'] }), new PyTest({ path: 'plain.py' }),
      new GTest({ package: 'robot', path: 'driver', name: 'n', execName: 'suite' }),
      new PyTest({ package: 'robot', path: 'test', arguments: ['-x'] })`,
      '',
    ),
  });
  const scope = '-r|__ns:=/fleet|-p|shared:=7|-r|odom:=/wheel/odom';
  const pytest = 'REPORT|-o|junit_family=xunit1|-p|no:cacheprovider';
  assert.deepEqual(
    commands.map((command) =>
      command.replace(/--(?:gtest_output|junit-xml)=[^|]*/, 'REPORT').replace(/import[^|]*/, 'SCRIPT'),
    ),
    [
      './plain|REPORT|x',
      `python3|-m|pytest|plain.py|${pytest}`,
      `./install/lib/robot/driver|REPORT|--ros-args|-r|__node:=n|${scope}`,
      `python3|-c|SCRIPT|./install/share/robot/test|${pytest}|-x|--ros-args|${scope}`,
    ],
  );
  assert.deepEqual(
    actions.filter(({ details }) => details?.cmd).map(({ summary }) => summary),
    ['no node-1', 'plain.py-2', 'suite-3', 'test-4'],
  );
});

test('a GTest needs its program, once', async () => {
  const said = (options) => refusal({ 'a.test.ts': testFile(`new GTest({ ${options} })`, '') });
  assert.match(await said("package: 'robot'"), /GTest needs the option 'path'/);
  assert.match(await said("path: 'a', executable: 'b'"), /'path' or 'executable', .* but not both/);
});

const PYTEST = `import rclpy

def test_sees():
    rclpy.init()
    node = rclpy.create_node('own_name', automatically_declare_parameters_from_overrides=True)
    values = [node.get_parameter(name).value for name in ('gain', 'frame', 'shared', 'extra')]
    print(node.get_fully_qualified_name(), *values, *map(node.resolve_topic_name, ('scan', 'odom')))
`;

test('an rclpy node in pytest has its name, parameters and remappings', needsRos(), async () => {
  const project = new Project({
    'check.py': PYTEST,
    'p.yaml': PARAMETER_FILE,
    'a.test.ts': testFile(
      `${SCOPE}, new PyTest({ path: 'check.py', arguments: ['-s'], output: 'screen', ${OPTIONS} })`,
      '',
    ),
  });
  const run = await project.run(0, [], { env: { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1' } });
  assert.deepEqual(run.statuses, { test_sees: 'passed' });
  assert.match(run.stdout, SEEN);
});

const GTEST = `#include <gtest/gtest.h>
#include <rclcpp/node.hpp>
TEST(Probe, Sees) {
  rclcpp::Node node("own_name", rclcpp::NodeOptions().automatically_declare_parameters_from_overrides(true));
  auto topics = node.get_node_topics_interface();
  std::cout << node.get_fully_qualified_name() << ' ' << node.get_parameter("gain").as_double() << ' '
    << node.get_parameter("frame").as_string() << ' ' << node.get_parameter("shared").as_int() << ' '
    << node.get_parameter("extra").as_bool() << ' ' << topics->resolve_topic_name("scan") << ' '
    << topics->resolve_topic_name("odom") << std::endl;
}
int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  rclcpp::init(argc, argv);
  int code = RUN_ALL_TESTS();
  rclcpp::shutdown();
  return code;
}`;

/** A distribution has a folder of headers for each package. */
function rclcppFlags() {
  const prefixes = process.env.AMENT_PREFIX_PATH.split(':').filter((prefix) => existsSync(join(prefix, 'include')));
  return prefixes.flatMap((prefix) => [
    ...readdirSync(join(prefix, 'include')).map((name) => `-I${join(prefix, 'include', name)}`),
    `-L${join(prefix, 'lib')}`,
  ]);
}

test(
  'an rclcpp node in a gtest has its name, parameters and remappings',
  {
    ...needs('TOOLS', onPath('c++') && existsSync('/usr/include/gtest'), 'GoogleTest is not installed'),
    ...needsRos(),
  },
  async () => {
    const project = new Project({
      'probe.cpp': GTEST,
      'p.yaml': PARAMETER_FILE,
      'a.test.ts': testFile(`${SCOPE}, new GTest({ executable: './check', output: 'screen', ${OPTIONS} })`, ''),
    });
    const libraries = ['-lrclcpp', '-lrcutils', '-lgtest', '-pthread'];
    execFileSync('c++', ['-std=c++17', 'probe.cpp', '-o', 'check', ...rclcppFlags(), ...libraries], {
      cwd: project.dir,
    });
    const run = await project.run(0);
    assert.deepEqual([run.statuses, run.case('Sees').classname], [{ Sees: 'passed' }, 'a.probe.Probe']);
    assert.match(run.stdout, SEEN);
  },
);
