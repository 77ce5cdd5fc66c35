import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { ROOT } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { PytestProject } from './pytest-project.js';

test("a test that talks to nodes runs under pytest, beside ROS's own plugins", needsRos(), async () => {
  const project = new PytestProject({
    'test/__init__.py': '',
    'test/service.test.ts': readFileSync(`${ROOT}/examples/ros/service.test.ts`, 'utf8'),
    'test/test_plain.py': 'def test_plain(): pass\n',
  });
  const { output, cases } = await project.pytest(0);
  assert.match(output, /^plugins: .*launch.testing/m);
  assert.deepEqual(
    cases.map(({ classname, status }) => `${classname} ${status}`),
    ['test.service.test.ts.adding passed', 'test.service.test.ts.adding passed', 'test.test_plain passed'],
  );
});
