import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project.js';
import { pipe, sh, sleeper, xml } from './support.js';

const include = (file) => `- launch_file: ${file}\n`;
const PARTS = { 'a.xml': xml(sleeper('a')), 'sub/b.xml': xml(sleeper('b')) };

test('- reads a launch file, whose lines are counted and whose paths start at the current directory', async () => {
  const run = await pipe(1, xml('<include file="sub/b.xml"/>', sh('quits', 'exit 3')), [], PARTS);
  assert.deepEqual(run.statuses, { b: 'passed', quits: 'failed' });
  assert.match(run.stdout, /^✗ smoke › quits +<stdin>:3$/m);
  assert.equal(run.case('b').classname, 'stdin.smoke');
});

test('node lists that have been joined are one launch, with or without document marks', async () => {
  for (const [before, after] of [
    ['', ''],
    ['---\n', ''],
    ['---\n# A list\n', '...\n'],
  ]) {
    const text = ['a.xml', 'sub/b.xml'].map((file) => before + include(file) + after).join('');
    assert.deepEqual((await pipe(0, text, [], PARTS)).statuses, { a: 'passed', b: 'passed' });
  }
});

test('launch files that have been joined are refused, and not cut down to one', async () => {
  const yaml = 'launch:\n- executable: {cmd: "true"}\n';
  assert.match((await pipe(1, yaml + yaml)).stdout, /<stdin>:3: A second launch file begins here/);
  assert.match((await pipe(1, `${include('a.xml')}---\n${yaml}`)).stdout, /<stdin>:2: This must be one YAML document/);
  assert.match((await pipe(1, PARTS['a.xml'].repeat(2))).stdout, /<stdin>:\d+: /);
});

test('--print-launch and --show-args read stdin too', async () => {
  const text = xml('<arg name="word" default="hello"/>', '<executable cmd="touch $(var word)"/>');
  const drawn = await pipe(0, text, ['--print-launch', 'word:=made']);
  assert.match(drawn.stdout, /^<stdin>\n[^]*\$ touch made/);
  assert.equal(drawn.project.has('made'), false);
  assert.match((await pipe(0, text, ['--show-args'])).stdout, /word +\(default: 'hello'\)/);
});

test('every repetition gets the text, and a file beside it stays itself', async () => {
  const run = await pipe(0, include('sub/b.xml'), ['a.xml', '--repeat', '2'], PARTS);
  assert.deepEqual(run.stdout.match(/(?<=✓ smoke › )\w/g), ['b', 'a', 'b', 'a']);
});

test('stdin that is empty, never ends, or is needed for --hold is wrong usage', async () => {
  assert.match((await pipe(2, '\n')).stderr, /stdin, which is empty/);
  assert.match((await pipe(2, PARTS['a.xml'], ['--hold'])).stderr, /cannot go with -/);
  assert.match((await new Project().run(2, ['-', '--run-timeout', '1'])).stderr, /stdin had not ended after 0.5 s/);
});
