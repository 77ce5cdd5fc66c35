import assert from 'node:assert/strict';
import { appendFileSync, copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { findPackagePrefix } from '../../src/ros/workspace/ament-index.js';
import { CmakeProject, needsColcon } from '../cmake/cmake-project.js';
import { Project, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { waitsFor, watch } from './watching.js';

const manifest = (name, buildType, more = '') =>
  `<package format="3"><name>${name}</name><version>1.0.0</version><description>x</description>` +
  `<maintainer email="a@example.com">a</maintainer><license>MIT</license>${more}` +
  `<export><build_type>${buildType}</build_type></export></package>`;

const cmakeLists = (name, body) => `cmake_minimum_required(VERSION 3.16)\nproject(${name} C)\n${body}\n`;

test('colcon build reruns just the tests whose programs or libraries it has changed', needsColcon(), async (t) => {
  const workspace = new CmakeProject();
  const files = {
    'src/arm/package.xml': manifest('arm', 'cmake'),
    'src/arm/CMakeLists.txt': cmakeLists(
      'arm',
      'add_library(reach SHARED reach.c)\nadd_executable(arm arm.c)\ntarget_link_libraries(arm reach)\ninstall(TARGETS arm reach)',
    ),
    'src/arm/reach.c': 'int reach() { return 1; }',
    'src/arm/arm.c': '#include <stdio.h>\nint reach(); int main() { printf("up %d\\n", reach()); }',
    'src/base/package.xml': manifest('base', 'cmake', '<depend>arm</depend>'),
    'src/base/CMakeLists.txt': cmakeLists('base', 'add_executable(base base.c)\ninstall(TARGETS base)'),
    'src/base/base.c': '#include <stdio.h>\nint main() { puts("up 1"); }',
    'arm.test.ts': waitsFor("new ExecuteProcess({ cmd: ['install/arm/bin/arm'] })"),
    'base.test.ts': waitsFor("new ExecuteProcess({ cmd: ['install/base/bin/base'] })"),
  };
  for (const [name, text] of Object.entries(files)) workspace.write(name, text);
  const edit = (name, number) => workspace.write(name, files[name].replace('1', number));
  const build = () => workspace.exec(0, ['colcon', 'build']);
  await build();
  const session = watch(t, workspace, ['-v'], { env: { LD_LIBRARY_PATH: workspace.path('install/arm/lib') } });
  await session.expect(['arm.test.ts', 'base.test.ts']);

  edit('src/arm/reach.c', '2');
  await build();
  assert.match((await session.expect(['arm.test.ts'])).text, /up 2$/m);

  edit('src/arm/reach.c', '3');
  edit('src/base/base.c', '3');
  await build();
  await session.expect(['arm.test.ts', 'base.test.ts']);
  await session.quit();
});

const SETUP = `from setuptools import setup
setup(name='gauge', version='1.0.0', packages=['gauge'], entry_points={'console_scripts': ['gauge = gauge.node:main']},
      data_files=[('share/ament_index/resource_index/packages', ['resource/gauge']),
                  ('share/gauge', ['package.xml', 'gauge.launch.py', 'gauge.yaml', 'name.txt'])])`;
const NODE = `import rclpy
from gauge.units import UNIT
def main():
    rclpy.init()
    node = rclpy.create_node('gauge')
    print('up', node.get_name(), node.declare_parameter('level', 0).value, UNIT)`;
const LAUNCH = `from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch_ros.actions import Node
def generate_launch_description():
    share = get_package_share_path('gauge')
    name = (share / 'name.txt').read_text()
    return LaunchDescription([Node(package='gauge', executable='gauge', name=name, parameters=[share / 'gauge.yaml'])])`;
const parameters = (level) => `/**:\n  ros__parameters:\n    level: ${level}\n`;

test(
  "a Python node's modules, its parameters and what its launch file reads count",
  { ...needsColcon(), ...needsRos() },
  async (t) => {
    const workspace = new CmakeProject();
    const write = (name, text) => workspace.write(`src/gauge/${name}`, text);
    const files = {
      'package.xml': manifest('gauge', 'ament_python'),
      'setup.py': SETUP,
      'setup.cfg': '[develop]\nscript_dir=$base/lib/gauge\n[install]\ninstall_scripts=$base/lib/gauge\n',
      'resource/gauge': '',
      'gauge/__init__.py': '',
      'gauge/node.py': NODE,
      'gauge/units.py': 'UNIT = "l"',
      'gauge.launch.py': LAUNCH,
      'gauge.yaml': parameters(1),
      'name.txt': 'fuel',
    };
    for (const [name, text] of Object.entries(files)) write(name, text);
    const include = "new IncludeLaunchDescription(getPackageShareDirectory('gauge') + '/gauge.launch.py')";
    workspace.write('a.test.ts', waitsFor(include, 'up '));
    const build = (...flags) => workspace.exec(0, ['colcon', 'build', ...flags], process.env);
    const sourced = { prefix: ['bash', '-c', 'source install/local_setup.bash && exec "$@"', 'bash'] };
    const prints = async (session, text) => assert.match((await session.expect(['a.test.ts'])).text, text);

    await build();
    const copied = watch(t, workspace, ['-v'], sourced);
    await prints(copied, /up fuel 1 l$/m);
    // Each build also writes the node's script anew, as it was.
    write('gauge/units.py', 'UNIT = "ml"');
    await build();
    await prints(copied, /up fuel 1 ml$/m);
    write('gauge.yaml', parameters(2));
    write('name.txt', 'water');
    await build();
    await prints(copied, /\((?=.*gauge\.yaml)(?=.*name\.txt).* changed\)[^]*up water 2 ml$/m);
    await copied.quit();

    for (const folder of ['build', 'install']) rmSync(workspace.path(folder), { recursive: true });
    await build('--symlink-install');
    const linked = watch(t, workspace, ['-v'], sourced);
    await prints(linked, /up water 2 ml$/m);
    write('gauge/units.py', 'UNIT = "gal"');
    await prints(linked, /up water 2 gal$/m);
    await linked.quit();
  },
);

test("a component's library counts, also when it cannot be loaded", needsRos(), async (t) => {
  const container =
    "new ComposableNodeContainer({ name: 'box', package: 'rclcpp_components', executable: 'component_container', " +
    "composableNodeDescriptions: [new ComposableNode({ package: 'own', plugin: 'composition::Talker' })] })";
  const project = new Project({
    'a.test.ts': testFile(container, "test('loads', () => {});"),
    'install/share/ament_index/resource_index/packages/own': '',
    'install/share/ament_index/resource_index/rclcpp_components/own': 'composition::Talker;lib/libown.so\n',
  });
  const library = project.path('install/lib/libown.so');
  mkdirSync(project.path('install/lib'));
  project.write('install/lib/libown.so', 'half built');
  const env = { AMENT_PREFIX_PATH: `${project.path('install')}:${process.env.AMENT_PREFIX_PATH}` };
  const session = watch(t, project, [], { env });
  await session.expect(['a.test.ts'], '1 error, 1 not run');
  copyFileSync(`${findPackagePrefix('composition', process.env)}/lib/libtalker_component.so`, library);
  await session.expect(['a.test.ts']);
  appendFileSync(library, '\0');
  await session.expect(['a.test.ts']);
  await session.quit();
});
