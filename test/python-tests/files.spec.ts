import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TestStream } from '../../src/frontend/python/test-stream.js';
import { isPythonTest } from '../../src/text/python-file.js';
import { Project, testFile } from '../support/project.js';
import { runPython, STAYS } from './support.js';

test('a test file is told from a launch file by its code, not by its comments and strings', () => {
  const launchFile = 'def generate_launch_description(): pass\n';
  for (const [text, expected] of [
    ['def generate_test_description(): pass', true],
    [`from common import (\n  other,\n  generate_test_description,\n)\n${launchFile}`, true],
    ['generate_test_description = make("#")', true],
    ['import pytest\ndef test_style(): pass', true],
    [launchFile, false],
    [`import launch_testing\n${launchFile}`, false],
    [`# generate_test_description\n${launchFile}`, false],
    [`"""Like\ngenerate_test_description's."""\n${launchFile}`, false],
    [`import other\n${launchFile}x = other.generate_test_description()`, false],
    ['from other import generate_test_description as generate_launch_description', false],
  ]) {
    assert.equal(isPythonTest(text), expected, text);
  }
});

test('messages and what is printed come out in their order, however the two pipes deliver them', () => {
  const printed = 'one\0launchtest\0two\0\0launchtest\0three';
  for (let cut = 0; cut <= printed.length; cut++) {
    for (const messagesFirst of [true, false]) {
      const stream = new TestStream();
      let seen = '';
      const addMessages = () => ['<a>', '<b>'].forEach((type) => stream.addMessage({ type }));
      const steps = [() => stream.addPrinted(printed.slice(0, cut)), () => stream.addPrinted(printed.slice(cut))];
      for (const step of messagesFirst ? [addMessages, ...steps] : [...steps, addMessages]) {
        step();
        for (let event = stream.shift(); event; event = stream.shift()) seen += event.text ?? event.type;
      }
      assert.equal(seen, 'one<a>two\0<b>three');
    }
  }
});

test('a folder gives no Python file', async () => {
  const project = new Project({ 'a.test.ts': testFile('', "test('runs', () => {});"), 'test_a.py': STAYS });
  assert.deepEqual((await project.run(0)).statuses, { runs: 'passed' });
});

test('a file of launch_pytest or of plain pytest is refused, and is not imported', async () => {
  const imported = "open('imported', 'w')\n";
  const project = new Project({
    'test_a.py': `${imported}import launch_pytest\n@launch_pytest.fixture\ndef generate_test_description(): pass`,
    'test_b.py': `${imported}import pytest\ndef test_style(): pass`,
  });
  const run = await project.run(2, ['test_*.py']);
  assert.match(run.stdout, /test_a\.py[^]*written for launch_pytest[^]*python3 -m pytest[^]*test_b\.py/);
  assert.match(run.stdout, /test_b\.py[^]*has no generate_test_description/);
  project.write('a.test.ts', testFile("new IncludeLaunchDescription('test_a.py')", "test('a', () => {});"));
  assert.match((await project.run(1)).stdout, /test_a\.py:1: The file is written for launch_pytest/);
  assert.ok(!project.has('imported'));
});

test('without launch_testing, the error says how to get it', async () => {
  const run = await runPython(2, `\n${STAYS}`, {
    files: { 'hidden/launch_testing.py': 'raise ImportError("absent")' },
    env: { PYTHONPATH: 'hidden' },
  });
  assert.match(run.stdout, /cannot import ROS 2's launch_testing package[^]*LAUNCHTEST_PYTHON/);
});

test('a Python that is missing is named', async () => {
  const run = await runPython(2, `\n${STAYS}`, { env: { LAUNCHTEST_PYTHON: '/absent/python3' } });
  assert.match(run.stdout, /\/absent\/python3 could not be started/);
});
