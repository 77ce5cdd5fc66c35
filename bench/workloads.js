// Each workload writes the same scenario for launchtest and for launch_testing.
// `size` is how much work it does, and `target` the most that the ratio of the two times should be.
import { join } from 'node:path';

const TEXT = 'of the output of a busy node';
/** A C program's stdout arrives in blocks, and an unbuffered one's in a write for each line. */
const IN_BLOCKS = (count) => ['awk', `BEGIN { for (n = 1; n <= ${count}; n++) print "line", n, "${TEXT}" }`];
const LINE_BY_LINE = (count) => [
  'awk',
  `BEGIN { for (n = 1; n <= ${count}; n++) { print "line", n, "${TEXT}"; fflush() } }`,
];

const ours = (processes, body) => `import { activeSuite, ExecuteProcess, LaunchDescription } from 'launchtest';
const processes = ${processes}.map((cmd) => new ExecuteProcess({ cmd }));
export const generateTestDescription = () => new LaunchDescription(processes);
export const running = activeSuite((test) => test('waits', async ({ procOutput }) => {
  ${body}
}));
`;

const peer = (processes, body) => `import unittest
from launch import LaunchDescription
from launch.actions import ExecuteProcess
from launch_testing.actions import ReadyToTest
from launch_testing.util import KeepAliveProc

def generate_test_description():
    processes = [ExecuteProcess(cmd=cmd) for cmd in ${processes}]
    return LaunchDescription([*processes, KeepAliveProc(), ReadyToTest()]), {'processes': processes}

class Running(unittest.TestCase):
    def test_waits(self, proc_output, processes):
        ${body}
`;

/** Starts the commands, and waits for the text from each. */
function waiting(commands, text, timeout = 600) {
  const list = JSON.stringify(commands);
  const ourWait = `await procOutput.assertWaitFor('${text}', { process, timeout: ${timeout} });`;
  const peerWait = `proc_output.assertWaitFor('${text}', process=process, stream='stdout', timeout=${timeout})`;
  return {
    files: {
      'a.test.ts': ours(list, `for (const process of processes) ${ourWait}`),
      'a_test.py': peer(list, `for process in processes: ${peerWait}`),
    },
    ours: ['a.test.ts', '--timeout', '3600'],
    peer: ['launch_test', 'a_test.py'],
  };
}

const echo = () => waiting([['echo', 'hello']], 'hello');

const oneCall = () => ({
  files: {},
  ours: [join(import.meta.dirname, 'ros/calls.bench.ts'), 'count:=1'],
  peer: ['launch_test', join(import.meta.dirname, 'ros/one_call.py')],
});

const lines = (producer) => (count) => ({
  ...waiting([producer(count)], `line ${count} of`),
  floor: ['sh', '-c', `"$@" | grep -q 'line ${count} of'`, 'sh', ...producer(count)],
  floorTitle: 'The same producer piped to `grep`',
});

const SLEEPER = ['sh', '-c', 'echo up; exec sleep 3600'];
const SPAWNER = `const [count, program, ...words] = process.argv.slice(1);
const start = () => require('node:child_process').spawn(program, words, { stdio: 'ignore', detached: true });
for (const child of Array.from({ length: count }, start)) child.kill();`;

const processes = (count) => ({
  ...waiting(Array(count).fill(SLEEPER), 'up'),
  floor: [process.execPath, '-e', SPAWNER, String(count), ...SLEEPER],
  floorTitle: 'A bare Node that only starts and kills them',
});

function smallFiles(count) {
  const { files } = echo();
  const numbers = Array.from({ length: count }, (_, index) => index);
  return {
    files: Object.fromEntries(
      numbers.flatMap((n) => [
        [`f${n}.test.ts`, files['a.test.ts']],
        [`f${n}_test.py`, files['a_test.py']],
      ]),
    ),
    ours: ['-j', '2'],
    peer: ['sh', '-c', 'for file in f*_test.py; do launch_test "$file" || exit; done'],
  };
}

// launch has no dry run, so this runs the file and stops each process just short of starting it.
const RESOLVER = `import sys
from launch import LaunchDescription, LaunchService
from launch.actions import ExecuteLocal, IncludeLaunchDescription
from launch.launch_description_sources import AnyLaunchDescriptionSource

def resolve(action, context):
    action.prepare(context)
    print(action.process_details['cmd'])

ExecuteLocal.execute = resolve
service = LaunchService()
root = IncludeLaunchDescription(AnyLaunchDescriptionSource('0.launch.xml'))
service.include_launch_description(LaunchDescription([root]))
sys.exit(service.run())
`;

const pythonFile = (n) => `from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

def node(name):
    return Node(package='robot', executable='driver', name=name, parameters=[{'rate': LaunchConfiguration('rate')}],
                remappings=[('in', ['/', LaunchConfiguration('side'), '/in'])])

def generate_launch_description():
    arguments = [DeclareLaunchArgument('rate', default_value='10'), DeclareLaunchArgument('side', default_value='left')]
    return LaunchDescription([*arguments, node('a${n}'), node('b${n}')])
`;

/**
 * A tree in which each file starts two nodes and includes up to three more files. As in Autoware's planning
 * simulator, one file in six is in Python, and there are three `$(eval)` to four includes.
 */
function xmlTree(count) {
  const childrenOf = (n) => [1, 2, 3].map((k) => 3 * n + k).filter((child) => child < count);
  // Two files in three include no other.
  const isPython = (n) => childrenOf(n).length === 0 && n % 4 === 0;
  const nameOf = (n) => `${n}.launch.${isPython(n) ? 'py' : 'xml'}`;
  const node = (name, rate) =>
    `<node pkg="robot" exec="driver" name="${name}">` +
    `<param name="rate" value="${rate}"/><remap from="in" to="/$(var side)/in"/></node>`;
  const include = (n) =>
    `<group><push-ros-namespace namespace="n${n}"/>` +
    `<include file="$(find-pkg-share robot)/../../${nameOf(n)}">` +
    `<arg name="side" value="s${n}"/></include></group>`;
  const xmlFile = (n) =>
    [
      '<launch>',
      '<arg name="rate" default="10"/>',
      '<arg name="side" default="left"/>',
      node(`a${n}`, n % 10 === 9 ? '$(var rate)' : `$(eval '$(var rate) + ${n}')`),
      node(`b${n}`, '$(var rate)'),
      ...childrenOf(n).map(include),
      '</launch>',
    ].join('\n');
  const file = (n) => [nameOf(n), isPython(n) ? pythonFile(n) : xmlFile(n)];
  return {
    files: {
      ...Object.fromEntries(Array.from({ length: count }, (_, n) => file(n))),
      'share/ament_index/resource_index/packages/robot': '',
      'share/robot/package.xml': '',
      'lib/robot/driver': '#!/bin/sh\n',
      'resolve.py': RESOLVER,
    },
    ours: ['--print-launch', '0.launch.xml'],
    peer: ['python3', 'resolve.py'],
    check: (output) => output.match(/__node:=/g)?.length === 2 * count,
  };
}

export const WORKLOADS = [
  { id: 'echo', title: () => 'One `echo`, one test', target: 0.7, write: echo },
  { id: 'server', title: () => 'Start a C++ server and call it once', target: 0.7, needsRos: true, write: oneCall },
  { id: 'lines-100k', title: (n) => `The last of ${n} lines`, size: 100_000, target: 0.25, write: lines(IN_BLOCKS) },
  { id: 'lines-1m', title: (n) => `The last of ${n} lines`, size: 1_000_000, target: 0.01, write: lines(IN_BLOCKS) },
  {
    id: 'lines-flushed',
    title: (n) => `The last of ${n} lines, each flushed`,
    size: 1_000_000,
    write: lines(LINE_BY_LINE),
  },
  {
    id: 'processes',
    title: (n) => `${n} processes, each awaited`,
    size: 200,
    target: 0.08,
    write: processes,
  },
  {
    id: 'dead',
    title: () => 'A wait on a process that has died',
    target: 0.1,
    write: () => ({ ...waiting([['false']], 'never', 10), exitCode: 1 }),
  },
  { id: 'files', title: (n) => `${n} small files, with \`-j 2\``, size: 40, target: 0.5, write: smallFiles },
  {
    id: 'xml',
    title: (n) => `Resolve a tree of ${n} XML and Python files, two nodes each`,
    size: 100,
    target: 0.2,
    write: xmlTree,
  },
];

/** The child prints the monotonic clock when asked, and the test compares it with its own on waking. */
export const LATENCY_FILES = {
  'clock.js': "process.stdin.on('data', () => setTimeout(() => console.log(`at ${process.hrtime.bigint()}`), 2));",
  'a.test.ts': `import { activeSuite, ExecuteProcess, LaunchDescription } from 'launchtest';
const clock = new ExecuteProcess({ name: 'clock', cmd: [process.execPath, 'clock.js'] });
export const generateTestDescription = () => new LaunchDescription([clock]);
export const running = activeSuite((test) => test('measures', async ({ launch, procOutput }) => {
  for (let round = 0; round < 500; round++) {
    const since = procOutput.mark();
    await launch.write('clock', '\\n');
    const [, written] = await procOutput.assertWaitFor(/at (\\d+)/, { since });
    console.log('delay', Number(process.hrtime.bigint() - BigInt(written)) / 1e6);
  }
}));
`,
};
