import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { localDiscovery } from '../../src/ros/middleware/isolation.js';
import { Project, runFile, testFile } from '../support/project.js';
import { needsNamespaces, needsRos, UNSHARE } from '../support/requirements.js';
import { demo } from './support.js';

const NAMES_LO =
  '<CycloneDDS><Domain><General><Interfaces><NetworkInterface name="lo"/></Interfaces></General></Domain></CycloneDDS>';
/** Loopback as a real machine has it. */
const NO_MULTICAST = [...UNSHARE, '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];

test("the shell's domain and peers are replaced, for the processes and the test alike, unless isolation is off", async () => {
  const source = testFile(
    'sh(\'echo "$ROS_DOMAIN_ID|$ROS_STATIC_PEERS|$ROS_DISCOVERY_SERVER|$ROS_AUTOMATIC_DISCOVERY_RANGE|"\')',
    `
    test('shows', async ({ procOutput }) => {
      await procOutput.assertWaitFor(new RegExp('^' + process.env.ROS_DOMAIN_ID + '[|]'));
      console.log('seen ' + procOutput.text());
    });`,
  );
  const env = {
    ROS_DOMAIN_ID: '200',
    ROS_STATIC_PEERS: 'localhost',
    ROS_DISCOVERY_SERVER: 'localhost:1',
    ROS_AUTOMATIC_DISCOVERY_RANGE: 'OFF',
  };
  assert.match((await runFile(0, source, { env })).stdout, /seen (?:100|[1-9]\d?)\|\|\|LOCALHOST\|/);
  for (const options of [{ env, args: ['--no-isolate'] }, { env: { ...env, DISABLE_ROS_ISOLATION: '1' } }]) {
    assert.match((await runFile(0, source, options)).stdout, /seen 200\|localhost\|localhost:1\|OFF\|/);
  }
});

test('no variable survives that would send Fast DDS to a server, or over other transports', async () => {
  const env = {
    ROS2_EASY_MODE: '127.0.0.1',
    ROS_SUPER_CLIENT: 'TRUE',
    FASTDDS_ENVIRONMENT_FILE: 'environment.json',
    FASTDDS_BUILTIN_TRANSPORTS: 'LARGE_DATA',
  };
  const active = `test('t', async ({ procOutput }) => {
    await procOutput.assertWaitFor('ROS_DOMAIN_ID=');
    assert.doesNotMatch(procOutput.text(), /${Object.keys(env).join('|')}/);
    assert.deepEqual(${JSON.stringify(Object.keys(env))}.filter((name) => name in process.env), []);
  });`;
  const shows = "sh('echo $(env | grep -e ^ROS -e ^FAST)', { additionalEnv: { ROS2_EASY_MODE: '127.0.0.2' } })";
  const { stdout } = await runFile(0, testFile(shows, active), { env });
  assert.match(stdout, /The launch sets ROS2_EASY_MODE to '127.0.0.2', which is ignored/);
});

test("a launch holds the port of its domain, as ament's domain_coordinator does", async () => {
  await runFile(
    0,
    `import { createServer } from 'node:net'; import { once } from 'node:events';\n${testFile(
      '',
      `
    test('held', () => assert.rejects(once(createServer().listen(32768 + Number(process.env.ROS_DOMAIN_ID), '0.0.0.0'), 'listening'), /EADDRINUSE/));`,
    )}`,
  );
});

test('domains that Python tests hold are passed over', needsRos(), async () => {
  const hold =
    'import contextlib, subprocess, sys, domain_coordinator\n' +
    'with contextlib.ExitStack() as stack:\n' +
    '    held = [stack.enter_context(domain_coordinator.domain_id()) for _ in range(99)]\n' +
    '    print("free", *set(range(1, 101)) - set(held), flush=True)\n' +
    '    sys.exit(subprocess.call(sys.argv[1:]))';
  const { stdout } = await runFile(
    0,
    testFile('', "test('shows', () => console.log('took ' + process.env.ROS_DOMAIN_ID));"),
    { prefix: [...NO_MULTICAST, 'python3', '-c', hold] },
  );
  assert.match(stdout, /free (\d+)\n[^]*took \1\n/);
});

/** Source for a test file in which, but for the domains given, other tests hold every domain. */
const leavingOnly = (...domains) => `import { createServer } from 'node:net'; import { once } from 'node:events';
  for (let domain = 1; domain <= 100; domain++) {
    if (![${domains}].includes(domain)) await once(createServer().listen(32768 + domain, '0.0.0.0'), 'listening');
  }`;

for (const [whose, setUp, env] of [
  ["that the user's ros2 daemon serves", "await once(createServer().listen(11511 + 7, '127.0.0.1'), 'listening');"],
  ["in which the user's nodes run", "await once(createSocket('udp4').bind(7400 + 250 * 7 + 10), 'listening');"],
  ["that the user's shell names", '', { ROS_DOMAIN_ID: '7' }],
]) {
  test(`a domain ${whose} is never drawn`, needsNamespaces(), async () => {
    const file = (...free) =>
      `import { createSocket } from 'node:dgram'; ${leavingOnly(...free)} ${setUp}\n` +
      testFile('', "test('shows', () => console.log('took ' + process.env.ROS_DOMAIN_ID));");
    const options = { prefix: NO_MULTICAST, env };
    assert.match((await runFile(0, file(7, 8), options)).stdout, /took 8\n/);
    assert.match((await runFile(1, file(7), options)).stdout, /All 100 ROS domains are reserved .* or in use/);
  });
}

test('a ros2 daemon that a launch or its test starts shows the launch, and ends with it', needsRos(), async () => {
  const source = `import { execSync, spawnSync } from 'node:child_process';
    const status = (domain) => execSync('ros2 daemon status', { env: { ...process.env, ROS_DOMAIN_ID: domain } }).toString();
    const domains = [];
    const launch = (...actions) => () => new LaunchDescription([${demo('talker', "ready: { node: 'talker' }")}, ...actions]);
    export const a = activeSuite({ launch: launch() }, (test) => test('started by the test', async () => {
      domains.push(process.env.ROS_DOMAIN_ID);
      execSync('ros2 daemon start');
      while (!execSync('ros2 node list').includes('/talker'));
    }));
    export const b = activeSuite({ launch: launch(sh('ros2 daemon start; echo up; exec sleep 100', { ready: { output: 'up' } })) }, (test) =>
      test('started by a process', () => {
        domains.push(process.env.ROS_DOMAIN_ID);
        assert.match(status(domains[1]), /is running/);
        if (domains[0] !== domains[1]) assert.match(status(domains[0]), /not running/);
      }));
    export const c = activeSuite({ launch: launch() }, (test) => test('gone', () => assert.match(status(domains[1]), /not running/)));`;
  const run = await runFile(0, source);
  assert.doesNotMatch(run.stdout, /Warnings/);
});

test('each distribution gets the variable that it reads', () => {
  assert.deepEqual(
    ['humble', 'jazzy', 'rolling'].map(
      (ROS_DISTRO) => localDiscovery({ ROS_DISTRO }, new Project().dir).ROS_LOCALHOST_ONLY,
    ),
    ['1', undefined, undefined],
  );
});

test('Cyclone DDS is given the loopback interface only where ROS does not give it, since twice is an error', () => {
  const uriOn = (ROS_DISTRO) =>
    localDiscovery({ ROS_DISTRO, CYCLONEDDS_URI: NAMES_LO }, new Project().dir).CYCLONEDDS_URI;
  assert.deepEqual(
    ['humble', 'jazzy'].map((distribution) => uriOn(distribution).match(/<NetworkInterface [^>]*>/g)),
    [null, ['<NetworkInterface address="127.0.0.1"/>']],
  );
});

test("the user's Cyclone DDS tuning is kept, and their interfaces and peers are not", () => {
  const tuning = '<Internal><Watermarks><WhcHigh>500kB</WhcHigh></Watermarks></Internal>';
  const project = new Project({
    'c.xml': `<?xml version="1.0"?><CycloneDDS><!-- <Peers> --><Discovery><Peers><Peer address="a>b"/></Peers></Discovery>${tuning}</CycloneDDS>`,
  });
  const { CYCLONEDDS_URI: uri } = localDiscovery(
    {
      CYCLONEDDS_URI: `file://${project.path('c.xml')}, ${NAMES_LO},/absent.xml,<Gen><Interf><Netw name="eth0"/></></>`,
    },
    project.dir,
  );
  const [, file, ...rest] = uri.split(',');
  assert.equal(
    readFileSync(new URL(file), 'utf8'),
    `<?xml version="1.0"?><CycloneDDS><!-- <Peers> --><Discovery></Discovery>${tuning}</CycloneDDS>`,
  );
  assert.deepEqual(rest, ['<CycloneDDS><Domain><General></General></Domain></CycloneDDS>', '/absent.xml', '<Gen></>']);
});

test('40 nodes find each other on a loopback without multicast', needsRos(), async () => {
  await runFile(
    0,
    testFile(
      `Array.from({ length: 40 }, (_, n) => ${demo('listener', "name: 'n' + n, ready: { node: 'n' + n, timeout: 120 }")})`,
      `
    test('all hear', async ({ ros, procOutput }) => {
      await ros.publish('/chatter', { data: 'everyone' }, { subscribers: 40, timeout: 40 });
      for (let n = 0; n < 40; n++) await procOutput.assertWaitFor('everyone', { process: 'n' + n });
    });`,
    ),
    { prefix: NO_MULTICAST, env: { ROS_LOCALHOST_ONLY: '1' } },
  );
});

test('the last three of 119 processes find each other', needsRos(), async () => {
  // Each middleware takes the first free pair of ports, so sockets can stand in for the first 116.
  const crowd = `new OpaqueFunction({ async function() {
    const first = 7400 + 250 * Number(process.env.ROS_DOMAIN_ID) + 10;
    for (let port = first; port < first + 2 * 116; port++) await once(createSocket('udp4').bind(port), 'listening');
  } })`;
  const active = `test('t', async ({ ros, procOutput }) => {
    await procOutput.assertWaitFor('I heard: [Hello World', { process: 'listener', timeout: 30 });
    await ros.publish('/chatter', { data: 'from the test' }, { timeout: 30 });
    await procOutput.assertWaitFor('from the test', { process: 'listener' });
  });`;
  await runFile(
    0,
    "import { createSocket } from 'node:dgram'; import { once } from 'node:events';\n" +
      testFile(`${crowd}, ${demo('talker')}, ${demo('listener')}`, active),
    { prefix: NO_MULTICAST },
  );
});

test('a CYCLONEDDS_URI that names lo works, inline and as a file', needsRos(), async () => {
  const source = testFile(
    demo('add_two_ints_server'),
    "test('adds', async ({ ros }) => expect(await ros.callService('/add_two_ints', { a: 1 })).toEqual({ sum: 1 }));",
  );
  for (const uri of [`${NAMES_LO},<General><Transport>udp6</Transport></General>`, 'file://c.xml']) {
    await runFile(0, source, { files: { 'c.xml': NAMES_LO }, env: { CYCLONEDDS_URI: uri } });
  }
});

test('launches that run side by side do not hear each other, and log into their own folders', needsRos(), async () => {
  const file = (own, other) =>
    `import { readdirSync, writeFileSync } from 'node:fs';\n${testFile(
      demo('talker', `name: '${own}', ready: { node: '${own}' }`),
      `
    test('up', () => writeFileSync('${own}.up', ''));
    test('alone', { preconditions: [{ file: '${other}.up', timeout: 50 }] }, async ({ ros, launch }) => {
      await expect(ros.waitForNode('${other}', { timeout: 1 })).rejects.toThrow('Nodes: /${own}.');
      expect(readdirSync(launch.environment.ROS_LOG_DIR)).toHaveLength(1);
    });`,
    )}`;
  await new Project({ 'a.test.ts': file('first', 'second'), 'b.test.ts': file('second', 'first') }).run(
    0,
    ['-j', '2'],
    { env: { ROS_DOMAIN_ID: '7', ROS_LOG_DIR: '', ROS_HOME: '' } },
  );
});

test('the description function and what it runs are isolated, even if it assigns to process.env', async () => {
  await runFile(
    0,
    `import { execSync } from 'node:child_process';
    const shown = () => execSync('echo $ROS_DOMAIN_ID').toString().trim();
    export function generateTestDescription() {
      const context = shown();
      process.env.ROS_DOMAIN_ID = '202';
      return { description: new LaunchDescription([]), context };
    }
    export const running = activeSuite((test) => test('t', ({ context, launch }) => {
      assert.ok(context <= 100, context);
      assert.deepEqual([shown(), launch.environment.ROS_DOMAIN_ID], [context, context]);
    }));`,
    { env: { ROS_DOMAIN_ID: '201' } },
  );
});

test(
  'what a launch file sets does not end the isolation of its processes, its tools or the test node',
  needsRos(),
  async () => {
    const files = {
      'a.launch.xml': `<launch>
      <set_env name="ROS_DOMAIN_ID" value="142"/><set_env name="ROS_LOCALHOST_ONLY" value="0"/><set_env name="CYCLONEDDS_URI" value="c.xml"/>
      <executable name="shows" cmd="./shows $(command 'printenv ROS_DOMAIN_ID')"/>
      <node pkg="demo_nodes_cpp" exec="add_two_ints_server"/></launch>`,
      shows: '#!/bin/sh\necho $1 $ROS_DOMAIN_ID $ROS_LOCALHOST_ONLY; cat "${CYCLONEDDS_URI##*file://}"; echo " end"',
      'c.xml': NAMES_LO.replace(
        '</General>',
        '</General><Internal><RetransmitMerging>never</RetransmitMerging></Internal>',
      ),
    };
    const run = await runFile(
      0,
      testFile(
        "new IncludeLaunchDescription('a.launch.xml')",
        `test('t', async ({ ros, launch, procOutput }) => {
    const own = process.env.ROS_DOMAIN_ID;
    assert.equal(launch.environment.ROS_DOMAIN_ID, own);
    await procOutput.assertWaitFor(' end', { process: 'shows' });
    const [variables, config] = procOutput.lines({ process: 'shows' });
    assert.equal(variables, [own, own, process.env.ROS_LOCALHOST_ONLY].join(' ').trim());
    assert.match(config, /<General><.General><Internal><RetransmitMerging>/);
    expect(await ros.callService('/add_two_ints', { a: 1 })).toEqual({ sum: 1 });
  });`,
      ),
      { files, prefix: NO_MULTICAST, env: { ROS_LOCALHOST_ONLY: undefined } },
    );
    assert.deepEqual(
      [...run.stdout.matchAll(/The launch sets (\w+).*--no-isolate/g)].map(([, name]) => name),
      ['ROS_DOMAIN_ID', 'ROS_LOCALHOST_ONLY', 'CYCLONEDDS_URI'],
    );
  },
);

test("a Python file's own ROS node and programs stay in the launch's domain", needsRos(), async () => {
  const run = await runFile(
    0,
    testFile(
      "new IncludeLaunchDescription('a.launch.py')",
      `test('t', async ({ ros, procOutput }) => {
    await ros.waitForNode('/loaded');
    await procOutput.assertWaitFor('ran in ' + process.env.ROS_DOMAIN_ID + '\\n');
  });`,
    ),
    {
      files: {
        'a.launch.py': `import launch
from launch.actions import ExecuteProcess, SetEnvironmentVariable
from launch_ros.actions import ComposableNodeContainer
from launch_ros.descriptions import ComposableNode
def generate_launch_description():
    return launch.LaunchDescription([
        SetEnvironmentVariable('ROS_DOMAIN_ID', '142'),
        ExecuteProcess(cmd=['echo', 'ran in', launch.substitutions.Command('printenv ROS_DOMAIN_ID')]),
        ComposableNodeContainer(package='rclcpp_components', executable='component_container', name='box', namespace='',
            composable_node_descriptions=[ComposableNode(package='composition', plugin='composition::Listener', name='loaded')])])
`,
      },
    },
  );
  assert.match(run.stdout, /sets ROS_DOMAIN_ID to '142'/);
});
