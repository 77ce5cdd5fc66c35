// Follows docs/tutorial.md as a reader would: writes its files, runs its commands, and looks for the output that it shows.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CMAKE_DIR, CmakeProject, needsColcon } from './cmake/cmake-project.js';
import { blocks, samples } from './support/manual.js';
import { BIN, ROOT } from './support/project.js';
import { needsRos } from './support/requirements.js';

/** A workspace in which this checkout stands in for the launchtest that the README has a reader build there. */
class Workspace extends CmakeProject {
  constructor() {
    super({ '.bin/launchtest': '#!/bin/sh\nexec "$SPEC_NODE" "$SPEC_BIN" "$@"\n', '.shell': '' });
  }

  /** Runs commands as if in one terminal: what they export, by sourcing a file, holds for the next ones. */
  type(commands, expectedCode = 0) {
    const script = `PATH=$PWD/.bin:$PATH\n. ./.shell\nset -e\n${commands}\nexport -p > .shell`;
    const env = { launchtest_DIR: CMAKE_DIR, SPEC_NODE: process.execPath, SPEC_BIN: BIN };
    return this.exec(expectedCode, ['bash', '-c', script], env);
  }
}

/** The page leaves out times, and lines that do not matter. */
function assertShows(output, shown) {
  const lines = output.split('\n').map((line) => line.trim());
  for (const expected of shown.trim().split('\n')) {
    const found = lines.some((line) => `${line} `.startsWith(`${expected.trim()} `));
    assert.ok(found, `The page shows '${expected}', but the commands printed:\n${output}`);
  }
}

test('the tutorial', { ...needsColcon(), ...needsRos() }, async (t) => {
  const workspace = new Workspace();

  await t.test('leads from nothing to a green colcon test', async () => {
    let output = '';
    for (const { path, language, code } of blocks('docs/tutorial.md')) {
      if (path) workspace.write(path, code);
      else if (language === 'sh') output = await workspace.type(code, code.includes('# fails') ? 1 : 0);
      else assertShows(output, code);
    }
    assert.match(output, /^Summary: [1-9]\d* tests, 0 errors, 0 failures, 0 skipped$/m);
    assert.ok(workspace.has('report.html'));
  });

  await t.test("makes the package in which the README's test file passes as it stands", async () => {
    workspace.write('limiter.test.ts', samples('README.md', 'ts')[0]);
    assertShows(await workspace.type('launchtest limiter.test.ts'), '✓ limiter › caps the speed\n1 passed');
  });

  await t.test('gives both test files their types, and the compiler refuses a field that a Twist lacks', async () => {
    workspace.write('slip.ts', workspace.read('limiter.test.ts').replace('twist.linear.x', 'twist.linear.w'));
    const output = await workspace.exec(2, [process.execPath, `${ROOT}/node_modules/typescript/bin/tsc`]);
    assert.deepEqual(output.match(/^\S+(?=\(\d+,\d+\): error)/gm), ['slip.ts']);
  });
});
