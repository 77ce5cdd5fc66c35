import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ROOT } from '../support/project.js';

/** The source of an action that starts one of the programs in fixtures/ros. */
export const fixtureNode = (name, options = '', kind = 'Node') =>
  `new ${kind}({ executable: ${JSON.stringify(join(ROOT, 'fixtures/ros', `${name}.py`))}, ${options} })`;

/** The source of an action that starts a node of demo_nodes_cpp. */
export const demo = (executable, options = '') =>
  `new Node({ package: 'demo_nodes_cpp', executable: '${executable}', ${options} })`;

/** Checks that each named case failed with a message like its pattern, and that all others passed. */
export function assertFailures(run, expected) {
  for (const [name, pattern] of Object.entries(expected)) {
    assert.notEqual(run.case(name).status, 'passed', `'${name}' passed`);
    assert.match(run.case(name).text, pattern);
  }
  assert.deepEqual(
    run.report.cases
      .filter(({ name, status }) => status !== 'passed' && !(name in expected))
      .map(({ name, text }) => `${name}: ${text}`),
    [],
  );
}

/** The source of a file with one launch for each entry, and a test in each that does nothing. */
export function launches(descriptions) {
  return Object.entries(descriptions)
    .map(
      ([name, [actions, options = '{}']]) =>
        `export const ${name} = activeSuite({ launch: () => new LaunchDescription([${actions}], ${options}) }, (test) => test('${name}', () => {}));`,
    )
    .join('\n');
}

/** What went wrong in a launch of `launches`. */
export const launchError = (run, name) =>
  run.report.cases.find((each) => each.status === 'error' && `${each.classname} ${each.name}`.includes(name))?.text ??
  assert.fail(`${name} did not fail:\n${run.stdout}`);
