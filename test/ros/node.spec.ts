import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, testFile } from '../support/project.js';

/** Prints its arguments, with the content of each parameter file in place of its path. */
const STAND_IN =
  '#!/bin/sh\nfor word; do case "$word" in *.yaml) printf "<%s> " "$(cat "$word")";; *) printf "%s " "$word";; esac; done';

async function launch(exitCode, actions, { args = [], files = {} } = {}) {
  const project = new Project({
    'prefix/share/ament_index/resource_index/packages/demo_nodes': '',
    'prefix/share/demo_nodes/base.yaml': 'base',
    'prefix/lib/demo_nodes/talker': STAND_IN,
    'a.test.ts':
      "const talker = (options) => new Node({ package: 'demo_nodes', executable: 'talker', ...options });\n" +
      testFile(
        actions,
        '',
        `
      test('t', ({ procOutput, procInfo }) => console.log(JSON.stringify([...procInfo].map((process) => procOutput.text({ process }).trim()))));`,
      ),
    ...files,
  });
  const run = await project.run(exitCode, args, { env: { AMENT_PREFIX_PATH: `/nowhere:${project.path('prefix')}` } });
  return exitCode === 0
    ? JSON.parse(/^\[".*/m.exec(run.stdout)[0].replaceAll(project.dir, '.'))
    : run.case('generateTestDescription').message;
}

test('a node gets its arguments in the order that launch_ros gives them', async () => {
  assert.deepEqual(
    await launch(
      0,
      `talker({}), talker({
    name: 'n', namespace: 'robot/', arguments: ['-x', 1], rosArguments: ['--log-level', 'debug'], remappings: { a: 'b' },
    parameters: [new PathJoinSubstitution([new FindPackageShare('demo_nodes'), 'base.yaml']), { rate: 5 }],
  }), talker({ name: 'n', parameters: [{ a: { b: true } }], remappings: [['c', ['d', 1]]] })`,
    ),
    [
      '--ros-args',
      '-x 1 --ros-args --log-level debug --ros-args -r __node:=n -r __ns:=/robot --params-file <base> --params-file <"/robot/n":\n  ros__parameters:\n    "rate": 5> -r a:=b',
      '--ros-args -r __node:=n --params-file <"/**":\n  ros__parameters:\n    "a.b": true> -r c:=d1',
    ],
  );
});

test('namespaces, parameters and remappings are pushed for a scope', async () => {
  assert.deepEqual(
    await launch(
      0,
      `new SetParameter('outer', 1), new PushROSNamespace('a'),
    new GroupAction([
      new PushROSNamespace('b'), new SetParameter('use_sim_time', true), new SetParametersFromFile(getPackageShareDirectory('demo_nodes') + '/base.yaml'), new SetRemap('x', 'y'),
      talker({ namespace: 'c', remappings: { p: 'q' }, arguments: [new Parameter('use_sim_time'), new Parameter('unset', { default: 'd' })] }), talker({ namespace: '/abs' }),
    ]), new SetUseSimTime(true), talker({}), new GroupAction([talker({})], { forwarding: false })`,
    ),
    [
      'True d --ros-args -r __ns:=/a/b/c -p outer:=1 -p use_sim_time:=True --params-file <base> -r x:=y -r p:=q',
      '--ros-args -r __ns:=/abs -p outer:=1 -p use_sim_time:=True --params-file <base> -r x:=y',
      '--ros-args -r __ns:=/a -p outer:=1',
      '--ros-args',
    ],
  );
});

test('package substitutions read the ament index', async () => {
  assert.deepEqual(
    await launch(
      0,
      "new Node({ executable: new ExecutableInPackage('talker', 'demo_nodes'), arguments: [new FindPackagePrefix('demo_nodes'), new FindPackageShare('demo_nodes')] })",
    ),
    ['./prefix ./prefix/share/demo_nodes --ros-args'],
  );
});

test('substitutions in a parameter file are performed on request', async () => {
  assert.deepEqual(
    await launch(0, "talker({ parameters: ['p.yaml', new ParameterFile('p.yaml', { allowSubsts: true })] })", {
      files: { 'p.yaml': 'rate: $(var rate)' },
      args: ['rate:=7'],
    }),
    ['--ros-args --params-file <rate: $(var rate)> --params-file <rate: 7>'],
  );
});

for (const [options, message] of [
  [
    "package: 'demo_node'",
    /'demo_node' was not found. Near matches: demo_nodes.\n.*Prefixes searched.*\/nowhere, .*prefix/,
  ],
  ["executable: 'tlaker'", /no executable 'tlaker'. Near matches: talker.\nSearched .*lib\/demo_nodes/],
  ["name: 'my-node'", /not a valid ROS node name/],
  ["namespace: 'a//1b'", /not a valid ROS namespace/],
  ["parameters: ['absent.yaml']", /parameter file .*absent.yaml does not exist/],
  ['parameters: [{ a: { list: [] } }]', /parameter 'a.list' cannot be passed.*empty list/],
  ["parameters: [{ mixed: [1, 'a'] }]", /'mixed'.*int and str/],
  ['parameters: [{ nested: [[1], [2]] }]', /'nested'.*cannot hold another list/],
  ['parameters: [{ nothing: null }]', /'nothing'.*null is not/],
  ['parameters: [{ huge: 2n ** 63n }]', /'huge'.*64-bit/],
  ['parameters: [{ inexact: 1e20 }]', /'inexact'.*double\(/],
  ["parameters: [{ urdf: new TextSubstitution({ text: 'a: b' }) }]", /'urdf'.*mapping[^]*valueType: 'str'/],
  ["parameters: [{ rate: new ParameterValue('fast', { valueType: 'float' }) }]", /'rate'.*'fast' is not of type float/],
]) {
  test(`a node with ${options} is refused before it starts`, async () => {
    assert.match(await launch(1, `talker({ ${options} })`), message);
  });
}
