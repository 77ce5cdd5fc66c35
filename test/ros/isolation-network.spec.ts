// A developer's machine and a robot, as two network namespaces. Each is set up to call the other.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT, runFile, testFile } from '../support/project.js';
import { needsRos, UNSHARE } from '../support/requirements.js';
import { demo } from './support.js';

const WITH_NEIGHBOUR = [...UNSHARE, '--net', join(ROOT, 'fixtures/ros/with_neighbour.py')];

const fastDds = (peer, name = 'lan') => `<profiles>
  <transport_descriptors><transport_descriptor><transport_id>lan</transport_id><type>UDPv4</type></transport_descriptor></transport_descriptors>
  <participant profile_name="${name}" is_default_profile="true"><rtps>
    <userTransports><transport_id>lan</transport_id></userTransports><useBuiltinTransports>false</useBuiltinTransports>
    <builtin><initialPeersList>
      ${[peer, '239.255.0.1'].map((address) => `<locator><udpv4><address>${address}</address></udpv4></locator>`).join('')}
    </initialPeersList></builtin>
  </rtps></participant></profiles>`;
const cyclone = (device, peer) =>
  `<CycloneDDS><Domain><General><Interfaces><NetworkInterface name="${device}"/></Interfaces></General><Discovery>` +
  `<ParticipantIndex>auto</ParticipantIndex><Peers><Peer address="${peer}"/></Peers></Discovery></Domain></CycloneDDS>`;

/** Its talker is in the launch's domain, as a real robot's is once in a hundred launches. */
const ROBOT = `#!/bin/sh
  export ROS_LOCALHOST_ONLY=0 ROS_AUTOMATIC_DISCOVERY_RANGE=SYSTEM_DEFAULT SKIP_DEFAULT_XML_FILE=1
  export CYCLONEDDS_URI='${cyclone('far', '192.0.2.1')}'
  export FASTRTPS_DEFAULT_PROFILES_FILE=robot.xml FASTDDS_DEFAULT_PROFILES_FILE=robot.xml
  exec nsenter --net=$NEIGHBOUR "$@" --ros-args -r __node:=robot`;

const SOURCE = testFile(
  demo('listener', "ready: { node: 'listener', timeout: 30 }"),
  `test('t', async ({ ros, launch, procOutput }) => {
    await launch.start(${demo('talker', "prefix: './robot'")});
    await procOutput.assertWaitFor('Hello World: 2', { process: 'talker', timeout: 30 });
    const timeout = Number(process.env.PATIENCE);
    console.log(await ros.waitForNode('/robot', { timeout }).then(() => 'robot seen', () => 'robot unseen'));
    console.log(procOutput.text({ process: 'listener' }).includes('I heard') ? 'robot heard' : 'robot unheard');
  });`,
);

const CALLS_ROBOT = {
  CYCLONEDDS_URI: cyclone('near', '192.0.2.2'),
  FASTRTPS_DEFAULT_PROFILES_FILE: 'desk.xml',
  ROS_STATIC_PEERS: '192.0.2.2',
  ROS_LOCALHOST_ONLY: undefined,
};

function runNextToRobot({ files, env, args }) {
  return runFile(0, SOURCE, {
    prefix: WITH_NEIGHBOUR,
    files: { robot: ROBOT, 'robot.xml': fastDds('192.0.2.1'), 'desk.xml': fastDds('192.0.2.2'), ...files },
    env: { PATIENCE: '0', ...env },
    args,
  });
}

test('without isolation, the robot is seen', needsRos(), async () => {
  const { stdout } = await runNextToRobot({ env: { ...CALLS_ROBOT, PATIENCE: '30' }, args: ['--no-isolate'] });
  assert.match(stdout, /robot seen\n[^]*\n[1-9]\d* packets left/);
});

for (const [settings, options] of Object.entries({
  'no settings': {},
  'settings that call the robot': {
    env: CALLS_ROBOT,
    files: { 'DEFAULT_FASTRTPS_PROFILES.xml': fastDds('192.0.2.2', 'nearby') },
  },
})) {
  test(`with ${settings}, a robot that calls is not heard, and nothing leaves the machine`, needsRos(), async () => {
    const { stdout } = await runNextToRobot(options);
    assert.match(stdout, /robot unseen\nrobot unheard\n[^]*\n0 packets left/);
  });
}
