import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { plan, refusal } from './stand-ins.js';

const xml = (line) => ['a.launch.xml', `<launch>\n${line}\n</launch>`];
const yaml = (lines) => ['a.launch.yaml', `launch:\n${lines}`];
const param = (attributes) => xml(`<node exec="x"><param name="p" ${attributes}/></node>`);
const tenfold = (make) => [...Array(9).keys()].map((level) => make(level + 1, level)).join('');

/** Each mistake is on line 2. */
const MISTAKES = [
  [xml('<node pkg="a" type="b"/>'), 'write exec= instead of type='],
  [xml('<log message="$(arg x)"/>'), 'In ROS 2, write $(var x).'],
  [xml('<log message="$(find nav)/map"/>'), 'In ROS 2, write $(find-pkg-share nav).'],
  [xml('<log message="$(optenv A)"/>'), "write $(env A '')"],
  [xml('<group ns="a"/>'), 'push_ros_namespace'],
  [xml('<arg name="a" value="1"/>'), 'write <let name='],
  [xml('<node exec="x"><rosparam file="a"/></node>'), '<param from='],
  [xml('<remap from="a" to="b"/>'), '<set_remap>'],
  [param('value="1" type="double"'), 'write type="float"'],
  [
    xml('<nod exec="x"/>'),
    "Did you mean 'node'?\n  If another package adds it, include the file with { usePython: true }",
  ],
  [xml('<node exec="x" namspace="a"/>'), "Did you mean 'namespace'?"],
  [xml('<node pkg="a"/>'), "<node> needs the attribute 'exec'"],
  [xml('<composable_node pkg="a" plugin="b"/>'), 'belongs inside node_container'],
  [xml('<log message="a" if="1" unless="0"/>'), "both 'if' and 'unless'"],
  [xml('<log message="a" if="maybe"/>'), 'must be true, false, 1 or 0'],
  [xml('<group scoped="maybe"/>'), 'must be true or false'],
  [xml('<executable cmd="echo \'a"/>'), 'is not closed'],
  [xml('<executable cmd="a" on_exit="restart"/>'), "can only be 'shutdown'"],
  [xml('<log message="$(var a"/>'), 'Add the missing )'],
  [xml('<log message="$(eval 1 == 1)"/>'), 'Put an argument that holds spaces in quotes'],
  [xml('<log message="$(eval \'sim == 1\')"/>'), 'NameError'],
  [xml('<log message="$(constructor)"/>'), 'There is no substitution $(constructor)'],
  [xml('<log message="$(index i)"/>'), "No enclosing for or for_each gives 'i'"],
  [xml('<include file="absent.xml"/>'), 'absent.xml does not exist'],
  [param('value="a: b"'), "give it the type 'str'"],
  [param('value="[1, 2.5]"'), 'must be of one type'],
  [param('value="[010]" type="list_of_str"'), 'Put each item in quotes'],
  [param('value="x" type="int"'), 'is not of type int'],
  [xml('<node exec="x"><param from="absent.yaml"/></node>'), 'absent.yaml does not exist'],
  [xml('<group>'), 'the <group> of line 2 is not closed'],
  [xml('<executable cmd="a && b"/>'), 'Write a plain & as &amp;'],
  [xml('<log message=a/>'), 'Put each value in quotes'],
  [['a.xml', '\n<robot/>'], 'must be <launch>'],
  [['a.xml', Buffer.from('<launch>\n<log message="caf\xe9"/></launch>', 'latin1')], 'is not valid UTF-8'],
  [yaml('\t- log: {message: a}'), 'Indent with spaces'],
  [['a.yaml', 'launch:\n- {node: , exec: x}'], "'exec' stands beside 'node'"],
  [yaml('- let: {name: a, value: }'), "For empty text, write ''"],
  [xml('<log message="$(var\u00A0a)"/>'), 'has a no-break space'],
  [yaml('- log: {message: *absent}'), 'No anchor &absent'],
  [yaml('- log: !include other.yaml'), 'The YAML tag !include is not known'],
  [yaml('- &self {group: [*self]}'), 'inside its own anchor'],
  [['a.yaml', '\n/**: {ros__parameters: {a: 1}}'], 'This looks like a parameter file'],
  [['a.yaml', '\n- node: {exec: x}'], "Put 'launch:' on a line above"],
  [['a.yaml', '\n- {executable: x, remapings: []}'], "Did you mean 'remappings'?"],
  [['a.yaml', '\n- {executable: x, arguments: [//PKGSHARE:absent/a]}'], "The package 'absent' was not found"],
  [['a.json', '[\n{"package": "robot"}]'], "An entry needs 'executable'"],
  [xml('<include file="$(filename)"/>'), 'limit of 100, because of a cycle: a.launch.xml → a.launch.xml'],
  [xml('<group>'.repeat(100_000)), 'deeper than the limit of 200'],
  [yaml(`  ${'['.repeat(100_000)}`), 'deeper than the limit of 200'],
  [xml(`<log message="${'$(var '.repeat(100_000)}"/>`), 'deeper than the limit of 50'],
  [xml('<for len="1e12" name="i"/>'), 'limit of 100000'],
  [xml('<for len="1000" name="i"><for len="99999" name="j"/></for>'), 'limit of 100000'],
  [
    yaml(`  [&a0 x${tenfold((level, below) => `, &a${level} [${`*a${below},`.repeat(10)}]`)}]`),
    'Aliases expand to more than the limit of 100000',
  ],
  [
    [
      'a.xml',
      `<!DOCTYPE launch [<!ENTITY a0 "x">${tenfold((level, below) => `<!ENTITY a${level} "${`&a${below};`.repeat(10)}">`)}]>\n<launch a="&a9;"/>`,
    ],
    'limit of 1000000 characters',
  ],
  [
    ['a.xml', '\n<!DOCTYPE launch [<!ENTITY word SYSTEM "parts/word.txt">]><launch>&word;</launch>'],
    'external entities are never read',
  ],
];

describe('a mistake is refused with its place and its fix', { concurrency: 2 }, () => {
  for (const [[name, content], fix] of MISTAKES) {
    test(fix.split('\n')[0], async () => {
      const said = await refusal({ [name]: content });
      assert.ok(said.includes(`${name}:2`) && said.includes(fix), said.slice(0, 2000));
    });
  }
});

test('an error names the line of its substitution and each include that led there', async () => {
  const run = await runFile(1, testFile("new IncludeLaunchDescription('a.launch.xml')", "test('runs', () => {});"), {
    files: {
      'a.launch.xml': '<launch>\n<arg name="speed" default="1"/>\n<include file="b.launch.yaml"/></launch>',
      'b.launch.yaml': 'launch:\n- node:\n    exec: x\n    param:\n    - name: a\n      value: $(var sped)',
    },
  });
  assert.match(
    run.stdout,
    /b.launch.yaml:6: .*'sped' is not set. Did you mean 'speed'\?[^]*included from a.launch.xml:3\s+included from a.test.ts:1/,
  );
});

test('an error in reading a file names the includes too', async () => {
  const said = await refusal({
    'a.xml': '<launch>\n<include>b.xml</include></launch>',
    'b.xml': '<launch>\n\n<include>c.xml</include></launch>',
    'c.xml': '<launch><nod/></launch>',
  });
  assert.match(said, /c.xml:1: There is no action[^]*included from b.xml:3\s+included from a.xml:2/);
});

test('an error in a parameter file names its line there', async () => {
  const said = await refusal({
    'a.xml': '<launch><node exec="x"><param from="p.yaml" allow_substs="true"/></node></launch>',
    'p.yaml': '/**:\n  ros__parameters:\n    a: $(var absent)',
  });
  assert.match(said, /p.yaml:3: The launch configuration 'absent' is not set/);
});

test('an error in inline text names the line of the test file, or else of the text', async () => {
  const inline = (text) =>
    runFile(1, testFile(`new IncludeLaunchDescription({ text: ${text} })`, "test('runs', () => {});"));
  assert.match((await inline('`<launch>\n\n<nod/></launch>`')).stdout, /a.test.ts:3: There is no action <nod>/);
  assert.match(
    (await inline("['<launch>', '<nod/></launch>'].join('\\n')")).stdout,
    /a.test.ts:1, line 2 of the inline text: There is no action <nod>/,
  );
});

test('includes that multiply are refused, while a recursion that ends is not', async () => {
  const doubling = Object.fromEntries(
    [...Array(30).keys()].map((level) => [
      `${level}.xml`,
      `<launch>${`<include>${level + 1}.xml</include>`.repeat(2)}</launch>`,
    ]),
  );
  assert.match(await refusal({ ...doubling, '30.xml': '<launch/>' }), /more includes than the limit of 10000/);
  const { commands } = await plan(
    {
      'a.xml': `<launch><executable cmd="run $(var n)"/>
    <include file="a.xml" if="$(eval '$(var n) > 1')"><arg name="n" value="$(eval '$(var n) - 1')"/></include></launch>`,
    },
    ['n:=3'],
  );
  assert.deepEqual(commands, ['run|3', 'run|2', 'run|1']);
});
