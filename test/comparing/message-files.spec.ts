import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { expect } from '../../src/ros/comparing/expect.js';
import { messageFromFile, messagesFromFile } from '../../src/ros/comparing/message-file.js';
import { messageToYaml } from '../../src/ros/comparing/message-yaml.js';
import { plainInteger } from '../../src/ros/messages/primitives.js';
import { Project } from '../support/project.js';
import { failureOf, linesOf } from './support.js';

const project = new Project();
function file(text, name = 'm.yaml') {
  project.write(name, text);
  return project.path(name);
}
const read = (text, name) => messageFromFile(file(text, name));
const counting = (length) => Array.from({ length }, (_, index) => index);

// Users have committed such files. This text must be read in the same way for ever.
const STORED = `header:
  stamp:
    sec: 12
  frame_id: base_link
'on': true
floats:
- 0.1
- 2
- -0.0
- 1.0e-05
- 1.0e+21
- .nan
- -.inf
id: 18446744073709551615
texts:
- ''
- 'no'
- '2024-01-01'
- 'it''s: é'
- "a\\n\\x1B\\x85\\"b"
- !!str '...'
poses:
- x: 1
  tags: []
- {}
---
`;
const STORED_MESSAGE = {
  header: { stamp: { sec: 12 }, frame_id: 'base_link' },
  on: true,
  floats: [0.1, 2, -0, 1e-5, 1e21, NaN, -Infinity],
  id: 2n ** 64n - 1n,
  texts: ['', 'no', '2024-01-01', "it's: é", 'a\n\x1b\x85"b', '...'],
  poses: [{ x: 1, tags: [] }, {}],
};

test('the format of a message file is fixed', () => {
  assert.equal(messageToYaml(STORED_MESSAGE), STORED);
  assert.deepEqual(read(STORED), STORED_MESSAGE);
  assert.match(
    messageToYaml({ data: counting(129) }),
    /^data: \[\n {2}0, 1, 2, 3, 4, 5, 6, 7, 8, 9,\n[^]*127, 128\]\n---\n$/,
  );
  assert.match(messageToYaml({ data: Array(4097).fill(0) }), /^data: !!binary \|\n {2}A{76}\n/);
});

test('whatever is written is read back exactly', () => {
  const awkward = fc.constantFrom(
    '...',
    '---',
    '<<',
    '~',
    '1e5',
    '1:30',
    '0o7',
    ' a',
    '# a',
    '\n---\n',
    '<string length: <3>>',
    `${'é'.repeat(128)}...`,
    '1, '.repeat(99),
    '\u2028  a',
  );
  const number = fc.oneof(fc.double(), fc.integer(), fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n).map(plainInteger));
  const scalar = fc.oneof(
    number,
    fc.boolean(),
    awkward,
    fc.string({ unit: 'binary' }),
    fc.string({ unit: 'binary-ascii' }),
  );
  const long = fc
    .tuple(fc.constantFrom(128, 129, 5000), fc.oneof(fc.nat(255), number), number, fc.boolean())
    .map(([length, item, odd, mixed]) => counting(length).map((index) => (mixed && index === 100 ? odd : item)));
  const { message } = fc.letrec((tie) => ({
    message: fc.dictionary(
      fc.constantFrom('a', 'y', 'no', 'null', 'constructor'),
      fc.oneof(
        { maxDepth: 2 },
        scalar,
        fc.array(scalar),
        long,
        tie('message'),
        fc.array(tie('message'), { maxLength: 2 }),
      ),
      { noNullPrototype: true, maxKeys: 3 },
    ),
  }));
  fc.assert(
    fc.property(message, (written) => assert.deepEqual({ ...read(messageToYaml(written)) }, written)),
    { seed: 1, numRuns: 80 },
  );
});

test('the notices of ros2 topic echo are passed over, and several messages are not taken for one', () => {
  const text =
    'WARNING: topic [/a] does not appear to be published yet\ndata: 1\n---\n' +
    'A message was lost!!!\n\ttotal count change:2\n\ttotal count: 2---\n' +
    'publisher_gid:\n  data: !!binary |\n    AQI=\nreceived_timestamp: 2\nreception_sequence_number: null\nsource_timestamp: 1\n---\n{data: 2}\n---\n';
  assert.deepEqual(messagesFromFile(file(text)), [{ data: 1 }, { data: 2 }]);
  assert.throws(() => read(text), /holds 2 messages\. Read them with messagesFromFile/);
});

test('JSON is read by its own rules', () => {
  const text = '{\n\t"a": [1e-7, 1E3, -0, 9007199254740993, 100000000000000000000],\n\t"b": ["yes", "..."]\n}';
  assert.deepEqual(read(text, 'm.txt'), { a: [1e-7, 1000, -0, 9007199254740993n, 1e20], b: ['yes', '...'] });
  assert.deepEqual(messagesFromFile(file('[{"a": NaN}, {"a": -Infinity}]', 'm.json')), [{ a: NaN }, { a: -Infinity }]);
});

test('what is not a whole message is refused, with its line and the remedy', () => {
  const lines = (length) =>
    counting(length)
      .map((item) => `- ${item}\n`)
      .join('');
  const cases = [
    [
      `a: 1\ndata:\n${lines(128)}- '...'\n---\n`,
      /m\.yaml:131: data was cut short by ros2 topic echo\. Run that with --full-length/,
    ],
    [`{scan: {ranges: [${counting(128).join(', ')}, '...']}}`, /:1: scan\.ranges was cut short/],
    [
      `rows:\n- data:\n${lines(9000).replace(/^-/gm, '  -')}  text: ${'x'.repeat(128)}...\n`,
      /:9003: rows\[0\]\.text was cut short/,
    ],
    [`a: [\n ${counting(200).join(',\n ')}]\nb:\n`, /:202: b has no value/],
    ["data: '<sequence type: uint8, length: 3>'", /data was left out .* without --no-arr/],
    ["k: '<array type: double[9]>'", /k was left out .* without --no-arr/],
    ["names:\n- '<string length: <3>>'", /names\[0\] was left out .* without --no-str/],
    ["array('B', [1, 2])\n---\n", /:1: This is not a message.*--field/],
    ['[0. 0. 0.]\n---\n', /This is not a message/],
    ['a: 1\nb: 2\na: 3\n', /:3: a is given twice/],
    ['data: !!binary |\n  AQI\n', /data is marked !!binary, but is not base64/],
    ['a: !!python/name:os.getcwd', /has the tag/],
    ['# nothing\n---\n', /holds no message/],
    ['a: [1', /not valid YAML/],
  ];
  for (const [text, pattern] of cases) assert.throws(() => read(text), pattern);
  assert.throws(() => messageFromFile(project.path('n.yaml')), /does not exist\. Did you mean 'm\.yaml'/);
});

test('long runs of numbers are read as the parser would', () => {
  const row = counting(100).join(', ');
  const block = counting(100)
    .map((item) => `  - ${item}\n`)
    .join('');
  assert.deepEqual(read(`a: '[${row}]'\nb: |\n${block}# ${row}\nc: [${row}, 010, 1_0]\n`), {
    a: `[${row}]`,
    b: block.replaceAll('  ', ''),
    c: [...counting(100), 8, 10],
  });
  assert.deepEqual(read(`a: &a\n${block}b: *a\n`), { a: counting(100), b: counting(100) });
  // One run is used twice, and the other is no run at all.
  assert.deepEqual(read(`a: &a\n${block}b: *a\nc: '[${row}]'`).c, `[${row}]`);
  assert.deepEqual(read('a: &a {x: 1, y: 2}\nb:\n  <<: *a\n  y: 3\n').b, { x: 1, y: 3 });
  const before = process.cpuUsage();
  assert.equal(read(`data:\n${'- 7\n'.repeat(640 * 480 * 3)}---\n`).data.length, 640 * 480 * 3);
  assert.ok(process.cpuUsage(before).user < 3e6);
});

test('a message must have exactly the fields of its file, but for those that are ignored', () => {
  const path = file(
    'header: {stamp: 1}\nposes:\n- {stamp: 1, x: 0.10000000149011612}\n- {stamp: 1, x: 2.0}\nlevel: "\\x01"\n---\n',
  );
  const plan = {
    header: { stamp: 5 },
    poses: [
      { stamp: 5, x: 0.1 },
      { stamp: 6, x: 2 },
    ],
    level: 1,
  };
  const ignore = ['header', 'poses.stamp'];
  expect(plan).toMatchMessageFile(path, { ignore });
  expect([plan]).toMatchMessageFile(path, { ignore });
  expect(plan).toMatchMessageFile(path, { tolerance: 5 });
  expect(plan).not.toMatchMessageFile(path, { ignore: 'header.stamp' });
  assert.equal(
    linesOf(() => expect({ ...plan, more: 1 }).toMatchMessageFile(path, { ignore }))[1],
    'more: expected no such field, received 1',
  );
  assert.match(
    failureOf(() => expect([plan, plan]).toMatchMessageFile(path, { ignore })),
    /messages: expected 1 item, received 2/,
  );
  const cases = [
    ['header.stmp', /cannot ignore 'header\.stmp'\. header has no field 'stmp'\. Did you mean 'stamp'/],
    ['poses.x.y', /poses\.x has no fields/],
    ['poses[0].x', /Write a path with no index/],
    ['', /has no field ''/],
    [['header.stamp', 'poses', 'level'], /nothing to compare: every field is ignored/],
  ];
  for (const [ignore, pattern] of cases) {
    assert.throws(() => expect(plan).not.toMatchMessageFile(path, { ignore }), pattern);
  }
  assert.throws(() => expect([]).toMatchMessageFile(path), /needs a message, or a list of one or more/);
  assert.throws(() => expect(plan).not.toMatchMessageFile(file('')), {
    name: 'UsageError',
    message: /holds no message/,
  });
});
