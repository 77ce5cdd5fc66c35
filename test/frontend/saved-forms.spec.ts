import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project.js';
import { plan } from './stand-ins.js';

const XML = '<launch>\n  <executable cmd="echo café €"/>\n</launch>\n';
const YAML = 'launch:\n  - executable:\n      cmd: echo café €\n';
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

test('a file gives the same result however it was saved', async () => {
  const files = {
    'bom.xml': `\uFEFF${XML}`,
    'crlf.xml': XML.replaceAll('\n', '\r\n'),
    'utf16le.xml': utf16(`<?xml version="1.0" encoding="UTF-16"?>\n${XML}`),
    'utf16be.launch': utf16(XML).swap16(),
    'legacy.xml': Buffer.from(`<?xml version="1.0" encoding="windows-1252"?>\n${XML.replace('€', '\x80')}`, 'latin1'),
    'decorated.xml': `<?xml-model href="launch.xsd"?><!-- a & b --><launch xmlns:xsi="x" xsi:schemaLocation="y" version="0.1.0"><!-- <node/> -->
      <executable cmd='echo caf&#233; &#x20AC;'></executable></launch>`,
    'entities.xml':
      '<!DOCTYPE launch [<!ENTITY e "&#233;"><!ENTITY word "caf&e;">]><launch><executable cmd="echo &word; €"/></launch>',
    'bom.yaml': `\uFEFF${YAML}`,
    'crlf.yaml': YAML.replaceAll('\n', '\r\n'),
    'utf16.yaml': utf16(YAML),
    'decorated.yaml': `%YAML 1.1\n---\n# a comment\n${YAML.replace('€', '€  # another')}...\n`,
    'aliases.yaml':
      'launch:\n- executable: &base {cmd: &text echo café €, if: false}\n- executable: {<<: [*base], if: true, name: *text}\n',
    'flow.yaml': 'launch: [\n  {executable: {\n    cmd: "echo café €"\n  }}\n]\n',
    'tabs.json': JSON.stringify({ launch: [{ executable: { cmd: 'echo café €' } }] }, undefined, '\t'),
  };
  const { stdout } = await new Project(files).run(0, ['--print-launch', '--json', ...Object.keys(files)]);
  const commands = JSON.parse(stdout).files.map(({ launches }) =>
    launches[0].actions[0].children.flatMap(({ details }) => details?.cmd ?? []),
  );
  assert.deepEqual(
    commands,
    Object.keys(files).map(() => ['echo', 'café', '€']),
  );
});

test('inf and nan are doubles as C and JSON writers spell them, unless they are marked as text', async () => {
  const parameters = async (files) =>
    (await plan(files)).actions.find(({ details }) => details?.cmd).details.parameters;
  const expected = { a: 'inf', b: '[-inf, nan]', c: '"inf"', d: '"info"' };
  const json = '[{"executable": "x", "parameters": {"a": Infinity, "b": [-Infinity, NaN], "c": "inf", "d": "info"}}]';
  const xml = `<launch><node exec="x"><param name="a" value="$(var a inf)"/><param name="b" value="[-inf, nan]"/>
    <param name="c" value="inf" type="str"/><param name="d" value="info"/></node></launch>`;
  assert.deepEqual([await parameters({ 'a.json': json }), await parameters({ 'a.xml': xml })], [expected, expected]);
});
