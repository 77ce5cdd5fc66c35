import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fullTypeName } from '../../src/ros/messages/definition.js';
import { InstalledTypes } from '../../src/ros/messages/idl.js';
import { parseStructs } from '../../src/ros/messages/idl/structs.js';
import { Project } from '../support/project.js';
import { workspaceFiles } from '../support/workspace.js';

const struct = (members, before = '') =>
  parseStructs(`module p { module msg { ${before}\nstruct S { ${members} }; }; };`).get('S');
const defaultOf = (type, value, before) => struct(`@default (value=${value}) ${type} x;`, before).fields[0].default;

test('every way to declare a field is read', () => {
  const { fields } = struct(
    `short a, b[2], c; unsigned /* wide */ long long d; long double e;
     sequence<string<3>> f; sequence < wstring < LIMIT > , 4 > g; ::q::msg::T h; Pair i; sequence<Deep> j;
     @key @range (min=-1, max=(1 + 2)) @ns::mode(FAST) char k; string string; octet::msg::T module; long sequence[0x10];`,
    `#include <q/msg/T.idl>
     #include "octet/msg/T.idl"
     struct S; enum Unused { @value(1) A, B };
     typedef Deep Pair[2]; typedef Inner Deep; typedef q::msg::T Inner;
     module S_Constants { const uint8 LIMIT = 7; };`,
  );
  assert.deepEqual(fields, [
    { name: 'a', type: 'int16' },
    { name: 'b', type: 'int16', list: { length: 2 } },
    { name: 'c', type: 'int16' },
    { name: 'd', type: 'uint64' },
    { name: 'e', type: 'long double' },
    { name: 'f', type: 'string', stringBound: 3, list: {} },
    { name: 'g', type: 'wstring', stringBound: 7, list: { bound: 4 } },
    { name: 'h', type: 'q/msg/T' },
    { name: 'i', type: 'q/msg/T', list: { length: 2 } },
    { name: 'j', type: 'q/msg/T', list: {} },
    { name: 'k', type: 'char' },
    { name: 'string', type: 'string' },
    { name: 'module', type: 'octet/msg/T' },
    { name: 'sequence', type: 'int32', list: { length: 16 } },
  ]);
  assert.equal(struct('uint8 structure_needs_at_least_one_member, other;').fields.length, 2);
});

test('every way to spell a value is read', () => {
  for (const [type, spelling, value] of [
    ['double', '2.5e+3', 2500],
    ['double', '- .5', -0.5],
    ['double', '3.', 3],
    ['double', '+1.25d', 1.25],
    ['double', '7', 7],
    ['double', '-inf', -Infinity],
    ['int64', '-9223372036854775808', -(2n ** 63n)],
    ['uint64', '18446744073709551615', 2n ** 64n - 1n],
    ['octet', '017', 15],
    ['long', 'LIMIT', -7],
    ['boolean', 'FALSE', false],
    ['char', '"A"', 65],
    ['string', String.raw`"a)\"" "; // \x41\101\t\u00fc"`, 'a)"; // AA\t\\u00fc'],
    ['wstring', String.raw`L"\u00fc" L"ハ"`, 'üハ'],
    ['sequence<boolean>', '"(True, False)"', [true, false]],
    ['sequence<double>', '"(1e-05, -2.0,)"', [1e-5, -2]],
    ['sequence<long>', '"()"', []],
    ['sequence<string>', String.raw`"('', 'a, b', \"it's\", '\\x07')"`, ['', 'a, b', "it's", '\x07']],
  ]) {
    assert.deepEqual(defaultOf(type, spelling, 'const long LIMIT = -7;'), value, spelling);
  }
});

test('constants and comments belong to their struct', () => {
  const { constants, fields } = struct(
    '@verbatim (language="comment", text="How fast" "\\n" "it goes") @unit (value="m/s") double speed;',
    `module Other_Constants { const long NO = 1; };
     module S_Constants { @verbatim (language="comment", text="Why") const int64 BIG = 5; const string END = "};"; };`,
  );
  assert.deepEqual(constants, [
    { name: 'BIG', type: 'int64', value: 5n, comment: 'Why' },
    { name: 'END', type: 'string', value: '};' },
  ]);
  assert.equal(fields[0].comment, 'How fast\nit goes [m/s]');
});

test('what cannot be used is refused with its name and its line', () => {
  for (const [members, before, pattern] of [
    ['long grid[2][3];', '', /in line 2, grid is a list of lists/],
    ['sequence<Pair> pairs;', 'typedef long Pair[2];', /pairs is a list of lists/],
    ['long cells[2 * 3];', '', /cells has 2\*3, which is no plain uint32/],
    ['@default (value=~5) long mask;', '', /mask has ~5, which is no plain int32/],
    ['@default (value=1.5) long half;', '', /half has 1.5/],
    ['@default (value="(1, x)") sequence<long> ids;', '', /ids has "\(1, x\)", which is no plain list of int32/],
    ['Colour colour;', 'enum Colour { RED };', /colour is of type Colour, which is no primitive/],
    ['A loop;', 'typedef A B; typedef B A;', /loop is of type A/],
    ['fixed<5, 2> price;', '', /fixed-point type/],
    ['long a', '', /in line 2, ';' should come in place of '}'/],
    ['long a;', 'union U switch (long) { case 1: long a; };', /in line 1, .* in place of 'union'/],
  ]) {
    assert.throws(() => struct(members, before), pattern);
  }
  assert.throws(() => parseStructs('module p { const long A = (1;'), /the file ends too soon/);
});

test('a part is found in its file, whatever the name of its service, and an overlay hides what is below it', () => {
  const service = (field) =>
    `module p { module srv { struct Get_Map_Request { long ${field}; }; struct Get_Map_Response { long b; }; }; };`;
  const project = new Project({
    ...workspaceFiles('over', { 'p/srv/Get_Map': service('newer'), 'p/idl/Bad': 'struct Bad {' }),
    ...workspaceFiles('under', { 'p/srv/Get_Map': service('older'), 'p/msg/Gone': '' }),
  });
  const types = new InstalledTypes({ AMENT_PREFIX_PATH: `${project.path('over')}:${project.path('under')}` });
  assert.deepEqual(types.list(), ['p/idl/Bad', 'p/srv/Get_Map']);
  assert.equal(types.struct(fullTypeName('p/srv/Get_Map_Request', 'msg')).fields[0].name, 'newer');
  assert.throws(() => types.struct(fullTypeName('p/idl/Bad', 'msg')), /idl\/Bad.idl cannot be read: in line 1/);
  assert.throws(() => types.struct('p/srv/Get_Map'), /does not define Get_Map\./);
});
