import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { Source } from '../../src/launch/input/source.js';
import { pythonText, typeOf } from '../../src/launch/input/typed-values.js';
import { readYamlDocuments } from '../../src/launch/input/yaml-reader.js';
import { knowsAllWildcards, readAsLaunchRos, Refusal } from '../../src/ros/parameters/launch-ros-reading.js';
import { readParameterFile } from '../../src/ros/parameters/parameter-file-reader.js';
import { Project, ROOT, runFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { demo } from './support.js';

const section = (name, body) => `${name}:\n  ros__parameters:\n${body.replace(/^/gm, '    ')}\n`;
const forAll = (body) => section('/**', body);

function read(text, { node = '/ns/one', environment = {} } = {}) {
  const warnings = [];
  const path = new Project({ 'p.yaml': text }).path('p.yaml');
  const values = readParameterFile(path, node ?? undefined, { environment, warn: (each) => warnings.push(each) });
  return { values: Object.fromEntries(values), warning: warnings.join('\n') };
}

/** As it is written, and what a node makes of it. */
const SCALARS = [
  ['.inf', Infinity],
  ['-.Inf', -Infinity],
  ['+.INF', Infinity],
  ['.nan', NaN],
  ['-.nan', '-.nan'],
  ['inf', Infinity],
  ['-Infinity', -Infinity],
  ['NaN', NaN],
  ['nan(1)', NaN],
  ['info', 'info'],
  ['1e3', 1000],
  ['123E5', 12300000],
  ['5e-06', 5e-6],
  ['-.5', -0.5],
  ['2.', 2],
  ['-0.0', -0],
  ['0x1.8p1', 3],
  ['1e999', '1e999'],
  ['1e-320', '1e-320'],
  ['0e-999', 0],
  ['+7', 7n],
  ['010', 8n],
  ['08', 8],
  ['-0X1f', -31n],
  ['0b11', '0b11'],
  ['0o7', '0o7'],
  ['1_000', '1_000'],
  ['1:30', '1:30'],
  ['-9223372036854775808', -(2n ** 63n)],
  ['9223372036854775808', 2 ** 63],
  ['y', true],
  ['N', false],
  ['OFF', false],
  ['tRUE', 'tRUE'],
  ['~', '~'],
  ['null', 'null'],
  ['2024-01-31', '2024-01-31'],
  ['"5"', '5'],
  ["'.inf'", '.inf'],
  ["''", ''],
  ['!!float 5', 5n],
  ['!!int "5"', '5'],
  ['!mine 5', 5n],
  ['|-\n  5', 5n],
  ['>\n  5', '5\n'],
  ['[inf, -.inf, 1e3]', [Infinity, -Infinity, 1000]],
  ['[y, off]', [true, false]],
  ['[0x10, 010]', [16n, 8n]],
  ['["1", b]', ['1', 'b']],
];
const SCALAR_FILE = forAll(SCALARS.map(([text], index) => `p${index}: ${text}`).join('\n'));

/** Files that a node reads too. The node is /ns/one. */
const NODE_FILES = {
  scalars: SCALAR_FILE,
  tagged: forAll('tagged: !!str 5'),
  wildcards: ['/**', '/*', '/*/*', '/ns/**', '/**/one', '/*/two', '/ns/*', 'ns/one', 'one']
    .map((name, index) => section(`"${name}"`, `last: ${index}\nw${index}: true`))
    .join(''),
  // Before 5.3.11, rcl misplaces a section that follows its parent's parameters.
  nested:
    '/**:\n  one:\n    ros__parameters: {n1: 1}\nns:\n  one:\n    ros__parameters: {n3: 3}\n  ros__parameters: {n2: 2}\n',
  groups: forAll('limits: {turn: 1, speed: 2}') + section('/ns/one', 'limits: {turn: 3}\nlimits.stop: 4'),
  repeated: forAll('r1: 1\nr2: 1\nr2: 2\ng: {a: 1}\ng: {b: 2}') + forAll('r3: 3'),
  spellings: section('/ns/one', 's1: 1') + section('ns/one', 's2: 2'),
  names: forAll('1: a\non: b'),
  documents: `${forAll('d1: 1')}---\n${forAll('d2: 2')}`,
  tab: forAll('tabbed: 1\t# a comment'),
  empty: '# nothing yet\n',
};

/** Files that only a component can be given. */
const COMPONENT_FILES = {
  flat: 'gain: 2.5\nframe: base\nlimits:\n  turn: 3\n',
  aliases: `base: &base {a: 1, b: 2}\nrate: &rate 5\n${forAll('<<: *base\nb: 3\nc: *rate')}`,
  lists: forAll('axes: [x, y, z]\ngains: [1, 2.5]'),
  noItems: forAll('a: 1\nnone: []'),
};

test('scalars are typed as a node types them', () => {
  const { values } = read(SCALAR_FILE);
  assert.deepEqual(
    SCALARS.map(([text], index) => [text, values[`p${index}`]]),
    SCALARS,
  );
  const tagged = (ROS_DISTRO) => read(NODE_FILES.tagged, { environment: { ROS_DISTRO } }).values.tagged;
  assert.deepEqual([tagged('humble'), tagged('jazzy')], [5n, '5']);
});

test('what only a component can be given loads with no warning', () => {
  assert.deepEqual(
    [read(COMPONENT_FILES.flat, { node: null }), read(COMPONENT_FILES.aliases), read(COMPONENT_FILES.lists)],
    [
      { values: { gain: 2.5, frame: 'base', 'limits.turn': 3n }, warning: '' },
      { values: { a: 1n, b: 3n, c: 5n }, warning: '' },
      { values: { axes: ['x', 'y', 'z'], gains: [1, 2.5] }, warning: '' },
    ],
  );
});

test('a slip in a file is refused or pointed out, and does not make it a flat one', () => {
  for (const [text, error] of [
    ['one:\n  ros_parameters: {a: 1}', /p.yaml:2: Write ros__parameters in place of 'ros_parameters'/],
    ['/**:\n  a: 1', /p.yaml:1: \/\*\* has no ros__parameters/],
    ['- a', /p.yaml:1: A parameter file maps/],
    [forAll('a:'), /p.yaml:3: The parameter 'a' has no value/],
    [forAll('a: [[1]]'), /p.yaml:3: The parameter 'a' must be a scalar or a list of scalars/],
    ['/**:\n  ros__parameters:', /p.yaml:2: ros__parameters must be a mapping/],
  ]) {
    assert.throws(() => read(text), error);
  }
  assert.match(read('ros__parameters: {a: 1}').warning, /p.yaml:1: No node's name is above ros__parameters/);
  assert.match(read(`${forAll('a: 1')}  b: 2`).warning, /p.yaml:4: 'b' is outside ros__parameters/);
});

test("a section that follows its parent's parameters is still inside the parent", () => {
  assert.deepEqual(read('ns:\n  ros__parameters: {a: 2}\n  one:\n    ros__parameters: {b: 3}\n').values, { b: 3n });
});

test('a warning tells what ros2 launch would do otherwise', () => {
  for (const [text, warning] of [
    [
      forAll('a: 1\nb: 1e-3'),
      /p.yaml:4: .* \/ns\/one would get other .*\nline 4: b is 0.001 here, but would be "1e-3"/,
    ],
    [NODE_FILES.groups, /line 3: limits.speed is 2 here, but would be unset. Set it in the component's own section/],
    [NODE_FILES.documents, /p.yaml:5: `ros2 launch` could not give this file .* a second YAML document/],
    [COMPONENT_FILES.noItems, /p.yaml:4: .* an empty list has no type/],
  ]) {
    assert.match(read(text).warning, warning);
  }
  assert.match(read(forAll('a: 1'), { node: null }).warning, /would be unset. Give the component a name/);
});

test('wildcards besides /** give a warning where the sourced launch_ros is too old for them', () => {
  const warns = (version) => {
    const prefix = new Project({ 'share/launch_ros/package.xml': `<package><version>${version}</version></package>` });
    const { values, warning } = read(section('/**/one', 'a: 1'), { environment: { AMENT_PREFIX_PATH: prefix.dir } });
    assert.deepEqual(values, { a: 1n });
    return warning.includes('a is 1 here, but would be unset');
  };
  const versions = ['0.19.9', '0.19.10', '0.24.2', '0.26.7', '0.26.8', '0.28.1', '0.28.2', '0.29.0', '0.30.0'];
  assert.deepEqual(versions.filter(warns), ['0.19.9', '0.24.2', '0.26.7', '0.28.1', '0.29.0']);
});

test('the warnings rest on what the installed launch_ros does', needsRos(), () => {
  const texts = [
    ...Object.values({ ...NODE_FILES, ...COMPONENT_FILES }),
    ...[...SCALARS.map(([text]) => text), '=', '!!binary aGk=', '[1, a]'].map((text) => forAll(`p: ${text}`)),
  ];
  const project = new Project(Object.fromEntries(texts.map((text, index) => [`${index}.yaml`, text])));
  const cases = texts.flatMap((_, index) => ['/ns/one', null].map((node) => [project.path(`${index}.yaml`), node]));
  const program = join(ROOT, 'fixtures/ros/launch_ros_parameters.py');
  const actual = JSON.parse(execFileSync(program, { input: JSON.stringify(cases), stdio: 'pipe' }));

  const typeNumber = (value) =>
    Array.isArray(value) ? typeNumber(value[0]) + 5 : ['bool', 'int', 'float', 'str'].indexOf(typeOf(value)) + 1;
  const predict = (path, node) => {
    const source = Source.ofFile(path, 'parameter file');
    const file = { source, documents: readYamlDocuments(source, (scalar) => scalar) };
    try {
      const settings = [...readAsLaunchRos(file, node ?? undefined, knowsAllWildcards(process.env))];
      return Object.fromEntries(
        settings.map(([name, { value }]) => [name, `${typeNumber(value)} ${pythonText(value)}`]),
      );
    } catch (error) {
      if (error instanceof Refusal) return 'refused';
      throw error;
    }
  };
  const labelled = (results) => results.map((result, index) => [texts[index >> 1], cases[index][1], result]);
  assert.deepEqual(labelled(cases.map(([path, node]) => predict(path, node))), labelled(actual));
});

test('a real component gets what a real node gets from the same files', needsRos(), async () => {
  // Both are /ns/one, so each has a launch of its own.
  const settings = `name: 'one', namespace: 'ns', parameters: ${JSON.stringify(Object.keys(NODE_FILES))}`;
  const component = (options) =>
    `new ComposableNode({ package: 'demo_nodes_cpp', plugin: 'demo_nodes_cpp::ParameterBlackboard', ${options} })`;
  const container = `new ComposableNodeContainer({ package: 'rclcpp_components', executable: 'component_container', name: 'box',
    composableNodeDescriptions: [${component(settings)}, ${component("name: 'plain', parameters: ['flat']")}] })`;
  const run = await runFile(
    0,
    `import { writeFileSync } from 'node:fs';
    import { inspect } from 'node:util';
    const dump = (file, action, more) => activeSuite({ launch: () => new LaunchDescription([action]) }, (test) => {
      test(file, async ({ ros }) => {
        const { result } = await ros.callService('/ns/one/list_parameters', {});
        const names = result.names.filter((name) => !name.startsWith('qos_overrides')).sort();
        const { values } = await ros.callService('/ns/one/get_parameters', { names });
        writeFileSync(file, names.map((name, index) => name + inspect(values[index], { breakLength: Infinity, compact: true })).join('\\n'));
        await more?.(ros);
      });
    });
    export const node = dump('node.txt', ${demo('parameter_blackboard', settings)});
    export const component = dump('component.txt', ${container}, async (ros) =>
      expect(await ros.getParameters('/plain', ['gain', 'limits.turn'])).toEqual({ gain: 2.5, 'limits.turn': 3 }));`,
    { files: { ...NODE_FILES, ...COMPONENT_FILES } },
  );
  const lines = (file) => run.project.read(file).split('\n');
  assert.deepEqual(lines('component.txt'), lines('node.txt'));
  assert.ok(lines('node.txt').length > SCALARS.length);
  assert.match(run.stdout + run.stderr, /groups:3: Under `ros2 launch`, the component \/ns\/one would get other/);
});
