import assert from 'node:assert/strict';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ROOT, testFile } from '../support/project.js';

test("a build that is installed in another folder tells the user's code from its own", async () => {
  const installed = new Project();
  for (const name of ['bin', 'dist', 'package.json']) {
    cpSync(join(ROOT, name), installed.path(name), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), installed.path('node_modules'));
  assert.ok(installed.has('dist/worker.bytecode'));

  const project = new Project({
    'launch/a.launch.xml': '<launch><executable cmd="echo up"/></launch>',
    'test/a.test.ts': testFile(
      "new IncludeLaunchDescription('../launch/a.launch.xml')",
      `test('includes', ({ procOutput }) => procOutput.assertWaitFor('up'));
       test('waits', ({ procOutput }) => procOutput.assertWaitFor('absent'));
       test('compares', () => expect(1).toBe(2));`,
    ),
  });
  const run = await project.run(1, [], { bin: installed.path('bin/launchtest.js') });
  assert.deepEqual(run.statuses, { includes: 'passed', waits: 'failed', compares: 'failed' });
  assert.match(run.stdout, /waits +test\/a\.test\.ts:3\n[^]*compares +test\/a\.test\.ts:4\n/);
  assert.doesNotMatch(run.stdout, /bundle\.js/);
});
