import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { plan, starts } from './stand-ins.js';

const LIST = `
- &namespace __ns:=/\${FLEET:-none}
- name: left_\${SIDE:-front}
  package: robot
  executable: driver
  arguments: [//PKGSHARE/map.pgm, 2.50, '$(not a substitution)', '\${UNSET}', --ros-args, -r, *namespace]
  parameters: {gain: 2.0, count: 2, id: '007', pid: {on_duty: yes}, maps: ['//PKGSHARE:robot/a']}
  remappings: [[in, '\${FLEET}/in']]
  prefix: env FROM_PREFIX=1
  output: log
- name: right
  package: robot
  executable: driver
  parameters: [parts/templated.yaml, {a: 1}]
  remappings: {out: /all}
- launch_file: {package_name: robot, launch_name: arm.launch.xml}
  launch_args: {model: //PKGSHARE/arm.urdf, joints: 6}
  launch_ns: /\${FLEET}
- launch_file: parts/child.launch.xml
  launch_args: {given: path}
`;

test('a node list starts its nodes and includes', async () => {
  const found = await starts(
    "new IncludeLaunchDescription('list.yaml', { launchArguments: { config_nodes: 'parts/plain.yaml' } })",
    {
      env: { FLEET: 'blue' },
      files: {
        'list.yaml': LIST,
        'install/share/robot/launch/arm.launch.xml':
          '<launch><node exec="stand-in" args="$(var model) $(var joints)"/></launch>',
      },
    },
  );
  const driver = './install/lib/robot/driver';
  assert.deepEqual(found, [
    [
      driver,
      './install/share/robot/map.pgm',
      '2.50',
      '$(not a substitution)',
      '',
      '--ros-args',
      '-r',
      '__ns:=/blue',
      '--ros-args',
      '-r',
      '__node:=left_front',
      '--params-file',
      './parts/plain.yaml',
      '--params-file',
      '/** gain: float 2; /** count: int 2; /** id: string 007; /** pid.on_duty: boolean true; /** maps: [string ./install/share/robot/a]',
      '-r',
      'in:=blue/in',
      '(FROM_PREFIX=1)',
    ],
    [
      driver,
      '--ros-args',
      '-r',
      '__node:=right',
      '--params-file',
      './parts/plain.yaml',
      '--params-file',
      './parts/templated.yaml',
      '--params-file',
      '/** a: int 1',
      '-r',
      'out:=/all',
    ],
    ['./bin/stand-in', './install/share/robot/arm.urdf', '6', '--ros-args', '-r', '__ns:=/blue'],
    ['./bin/stand-in', 'path', 'default of path'],
  ]);
});

test('in JSON, numbers are as JSON reads them, and nodes without a name get different ones', async () => {
  const entry = '{"package": "robot", "executable": "driver", "parameters": {"a": 1E5, "b": 5, "c": 5.0}}';
  const nodes = (await plan({ 'list.json': `[${entry}, ${entry}]` })).actions
    .filter(({ action }) => action === 'Node')
    .map(({ details }) => details);
  assert.deepEqual(nodes[0].parameters, { a: '100000.0', b: '5', c: '5.0' });
  assert.match(nodes[0].node, /^\/driver_\w{8}$/);
  assert.notEqual(nodes[0].node, nodes[1].node);
});

test('a node respawns, and with auto_abort an exit ends the launch', async () => {
  const files = {
    'list.yaml':
      '- {name: flaky, executable: ./brief, respawn: true, respawn_delay: 0.01}\n- {name: critical, executable: ./lasting}\n- {name: other, executable: ./lasting}',
    brief: '#!/bin/sh\necho life',
    lasting: '#!/bin/sh\nexec sleep 600',
  };
  const source = testFile(
    "new IncludeLaunchDescription('list.yaml')",
    `test('goes on', async ({ launch, procInfo, procOutput }) => {
    await procOutput.assertWaitFor(/(life\\s+){2}/, { process: 'flaky' });
    await launch.signal('critical', 'SIGTERM');
    await procInfo.assertWaitForShutdown('critical');
    const lives = procOutput.lines({ process: 'flaky' }).length;
    await procOutput.assertWaitFor(new RegExp('(life\\\\s+){' + (lives + 3) + '}'), { process: 'flaky' });
  });`,
  );
  await runFile(0, source, { files });
  assert.match((await runFile(1, source, { files, args: ['auto_abort:=true'] })).stdout, /lasting-2.*auto_abort is on/);
});
