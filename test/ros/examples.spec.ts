import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BIN, Project, ROOT } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

test('the ROS examples pass side by side, with no warning', needsRos(), async () => {
  const run = await new Project().run(0, ['examples/ros/*.test.ts', '-j', '4'], { cwd: ROOT });
  assert.deepEqual([...new Set(Object.values(run.statuses))], ['passed']);
  // Humble's action server now and then throws on SIGINT, which launchtest rightly mentions.
  const output = (run.stdout + run.stderr).replace(
    /Warnings\n.*fibonacci_action_server-1 crashed with SIGABRT during its shutdown.*\n\n/,
    '',
  );
  assert.doesNotMatch(output, /Warnings|rcutils/);
});

test("the ROS examples compile with no cast, and a package's own type is checked and works", needsRos(), async () => {
  const project = new Project();
  cpSync(join(ROOT, 'examples/ros'), project.dir, { recursive: true });
  const shell = (script, ...args) =>
    execFileSync('bash', ['-ec', script, 'bash', ...args], { cwd: project.dir, encoding: 'utf8', stdio: 'pipe' });
  shell('colcon build --cmake-args -Dlaunchtest_DIR="$1"', join(ROOT, 'cmake'));
  shell('. install/setup.bash; node "$1" --types', BIN);
  assert.equal(shell('grep -rE --include=*.test.ts " as [A-Za-z{]|<any>|@ts-" . | grep -v "//" || true'), '');

  const source = project.read('tank_gauge/test/gauge.test.ts');
  project.write('slip.ts', source.replace('{ state: LOW }', '{ stat: LOW }'));
  const errors = shell('node "$1" || true', join(ROOT, 'node_modules/typescript/bin/tsc')).match(
    /^\S+(?=\(\d+,\d+\): error)/gm,
  );
  assert.deepEqual([...new Set(errors)], ['slip.ts']);

  const prefix = ['bash', '-c', '. install/setup.bash && exec "$@"', 'bash'];
  const run = await project.run(0, ['tank_gauge'], { prefix });
  assert.deepEqual(run.statuses, { 'warns of a low tank': 'passed' });
});
