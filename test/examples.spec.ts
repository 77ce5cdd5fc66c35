import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ROOT } from './support/project.js';

const examples = readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.test.ts'));

for (const name of examples) {
  test(`examples/${name} passes with no warning`, async () => {
    const run = await new Project().run(0, [`examples/${name}`], { cwd: ROOT });
    assert.deepEqual([...new Set(Object.values(run.statuses))], ['passed']);
    assert.doesNotMatch(run.stdout, /Warnings/);
  });
}

test('an argument reaches the process of examples/arguments.test.ts', async () => {
  const run = await new Project().run(0, ['examples/arguments.test.ts', 'label:=tick', '-v'], { cwd: ROOT });
  assert.match(run.stdout, /\[counter-1\] tick 1\n/);
  assert.doesNotMatch(run.stdout, /count 1/);
});
