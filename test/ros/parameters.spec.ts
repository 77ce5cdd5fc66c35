import assert from 'node:assert/strict';
import { test } from 'node:test';
import { coerce } from '../../src/launch/input/typed-values.js';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

/** What the test file gives, what the parameter file must say, and what a Python node must then hold. */
const VALUES = [
  ...['y', 'OFF', '123E5', '007', 'null', '', 'a: b # c'].map((text) => [
    JSON.stringify(text),
    JSON.stringify(text),
    `'${text}'`,
  ]),
  [String.raw`'é\n"\\\u0085'`, String.raw`"é\n\"\\\u0085"`, String.raw`'\xe9\n"\\\x85'`],
  ['50', '50', '50'],
  ['double(50)', '50.0', '50.0'],
  ['5e-6', '5.0e-06', '5e-06'],
  ['double(1e21)', '1.0e+21', '1e+21'],
  ['-Infinity', '-.inf', '-inf'],
  ['2n ** 63n - 1n', '9223372036854775807', '9223372036854775807'],
  ['false', 'false', 'False'],
  ['[1, 2]', '[1, 2]', '[1, 2]'],
  ['[1, 2.5]', '[1.0, 2.5]', '[1.0, 2.5]'],
  ['double([1, 2])', '[1.0, 2.0]', '[1.0, 2.0]'],
  ["['on', '1']", '["on", "1"]', "['on', '1']"],
  ["text('0x10')", '16', '16'],
  ["text('y')", '"y"', "'y'"],
  ["text('[1.0, 2.5]')", '[1.0, 2.5]', '[1.0, 2.5]'],
  ["[text('1'), '0']", '10', '10'],
  ["[[text('1')], [text('2')]]", '[1, 2]', '[1, 2]'],
  ["new ParameterValue(text('OFF'), { valueType: 'str' })", '"OFF"', "'OFF'"],
  ["new ParameterValue(text('3'), { valueType: 'float' })", '3.0', '3.0'],
  ["() => 'no'", '"no"', "'no'"],
];
const PARAMETERS = `const text = (value) => new TextSubstitution({ text: value });
  const parameters = { ${VALUES.map(([given], index) => `p${index}: ${given}`)} };\n`;
const PRINT =
  "test('t', async ({ procOutput, procInfo }) => { await procInfo.assertWaitForShutdown('node', { timeout: 60 }); console.log(procOutput.text({ stream: 'stdout' })); assertExitCodes(procInfo); });";

test('parameters are written in forms that keep their types', async () => {
  const run = await runFile(
    0,
    PARAMETERS + testFile("new Node({ executable: './node', parameters: [parameters] })", PRINT),
    { files: { node: '#!/bin/sh\ncat "$3"' } },
  );
  assert.deepEqual(
    [...run.stdout.matchAll(/^ +"p\d+": (.*)/gm)].map(([, text]) => text),
    VALUES.map(([, written]) => written),
  );
});

const ROS_NODE = `#!/usr/bin/python3
import array, rclpy
rclpy.init()
node = rclpy.create_node('printer', automatically_declare_parameters_from_overrides=True)
for index in range(${VALUES.length}):
    value = node.get_parameter(f'p{index}').value
    print('value', ascii(list(value) if isinstance(value, array.array) else value))
`;

for (const [way, actions] of Object.entries({
  'its own parameters': "new Node({ executable: './node', parameters: [parameters] })",
  SetParameter:
    "Object.entries(parameters).map(([name, value]) => new SetParameter(name, value)), new Node({ executable: './node' })",
})) {
  test(`a real node receives every value and type through ${way}`, needsRos(), async () => {
    const run = await runFile(0, PARAMETERS + testFile(actions, PRINT), { files: { node: ROS_NODE } });
    assert.deepEqual(
      [...run.stdout.matchAll(/^value (.*)/gm)].map(([, text]) => text),
      VALUES.map(([, , held]) => held),
    );
  });
}

test('text is coerced as launch.utilities.type_utils does it', () => {
  for (const [text, type, value] of [
    ['1', undefined, 1n],
    ['010', undefined, 8n],
    ['1_000', undefined, 1000n],
    ['1:30', undefined, 90n],
    ['1.', undefined, 1],
    ['1e3', undefined, '1e3'],
    ['1.0e+3', undefined, 1000],
    ['On', undefined, true],
    ['n', undefined, 'n'],
    ["'1'", undefined, '1'],
    ['', undefined, ''],
    ['[a, b]', undefined, ['a', 'b']],
    ['[]', undefined, []],
    ['010', 'int', 10n],
    ['1e3', 'float', 1000],
    ['1', 'bool', true],
    ['no', 'bool', false],
    ["'1'", 'str', "'1'"],
    ['[1, 2]', 'list_of_int', [1n, 2n]],
  ]) {
    assert.deepEqual(coerce(text, type), value, `${text} as ${type}`);
  }
  for (const [text, type] of [
    ['[1, a]'],
    ['[1, 2.0]'],
    ['null'],
    ['{a: 1}'],
    ['1.5', 'int'],
    ['2', 'bool'],
    ['1', 'list_of_int'],
    ['[1]', 'list_of_str'],
  ]) {
    assert.throws(() => coerce(text, type), /is not of type|no scalar or uniform list/, `${text} as ${type}`);
  }
});
