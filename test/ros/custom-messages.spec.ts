import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { Project, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { fixtureNode } from './support.js';

const PACKAGE = {
  'pkg/package.xml': `<package format="3"><name>demo_msgs</name><version>1.0.0</version><description>d</description>
    <maintainer email="a@example.com">a</maintainer><license>Apache-2.0</license><member_of_group>rosidl_interface_packages</member_of_group></package>`,
  'pkg/CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)
    project(demo_msgs)
    foreach(name ament_cmake rosidl_cmake rosidl_generator_c rosidl_typesupport_introspection_c rosidl_typesupport_c rosidl_generator_py)
      find_package(\${name} REQUIRED)
    endforeach()
    rosidl_generate_interfaces(demo_msgs msg/Reading.msg msg/String.msg)
    ament_package()`,
  'pkg/msg/Reading.msg': 'int32 value\n',
  // Its name is that of a primitive, and its lists are of every awkward kind.
  'pkg/msg/String.msg':
    'string text "it\'s ü"\nbool[2] flags\nstring[2] names\nint64[2] ids\nuint64[] counts\nfloat32[<=3] gains [0.1, 2]\nbyte[] raw\nchar letter\nbool[] votes\nint64 big\n',
};

const INNER =
  "{ text: 'x', flags: [true, false], names: ['a', 'ü'], ids: [-1, 2n ** 62n], counts: [2n ** 64n - 1n, 3], gains: [0.7], raw: [0, 255], letter: 200, votes: [false, true], big: -(2n ** 63n) }";

const echoes = (body) =>
  testFile(
    fixtureNode('echo_node', "arguments: ['demo_msgs/msg/Reading']"),
    `test('echoes', async ({ ros, procOutput }) => {
  await ros.watch('/out', { timeout: 30 });
  const echo = async (message) => (await ros.publish('/in', message), ros.assertMessagePublished('/out'));
  ${body}
});`,
  );

test('a custom message works on first use, and again in parallel after it has changed', needsRos(), async () => {
  const project = new Project({
    ...PACKAGE,
    'a.test.ts': echoes('expect(await echo({ value: 3 })).toEqual({ value: 3 });'),
  });
  const build = () => {
    // make cannot tell a change within the second of the last build.
    rmSync(project.path('build/rosidl_adapter'), { recursive: true, force: true });
    execFileSync(
      'sh',
      [
        '-c',
        'cmake -Spkg -Bbuild -DCMAKE_INSTALL_PREFIX=install -DBUILD_TESTING=OFF && cmake --build build -j2 && cmake --install build',
      ],
      { cwd: project.dir, stdio: 'pipe' },
    );
  };
  const sourced = { prefix: ['bash', '-c', '. install/share/demo_msgs/local_setup.bash && exec "$@"', 'bash'] };
  build();
  await project.run(0, ['a.test.ts'], sourced);

  project.write(
    'pkg/msg/Reading.msg',
    'string unit\nfloat64 value\nString inner\nString[] more\nString[1] one\nbool[2] flags\n',
  );
  build();
  for (const name of ['a', 'b', 'c']) {
    project.write(
      `${name}.test.ts`,
      echoes(`
      const full = { unit: 'm', value: 0.5, inner: ${INNER}, more: [${INNER}, ${INNER}], one: [${INNER}], flags: [false, true] };
      expect(await echo(full)).toStrictEqual(full);
      await procOutput.assertWaitFor("flags=[True, False], names=['a', 'ü']");
      expect((await echo({})).inner).toMatchObject({ text: "it's ü", gains: [0.1, 2], names: ['', ''] });`),
    );
  }
  await project.run(0, ['-j', '3', 'a.test.ts', 'b.test.ts', 'c.test.ts'], sourced);
});
