// Runs the real command in watch mode, and reads its runs off its output.
import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { testFile, until } from '../support/project.js';

/** A test file that launches these actions, waits until they have printed `text`, and passes. */
export const waitsFor = (actions, text = 'up') =>
  testFile(actions, `test('prints', ({ procOutput }) => procOutput.assertWaitFor('${text}', { timeout: 30 }));`);

export const TRIVIAL = testFile('', "test('passes', () => {});");

/** Saves a file as many editors do. */
export function replaceByRename(project, name, content) {
  project.write(`${name}.new`, content);
  renameSync(project.path(`${name}.new`), project.path(name));
}

function parseRun(text) {
  return {
    text,
    cause: /\((.*)\)/.exec(text)[1],
    files: text.match(/^\S+\.(?:ts|py|xml)$/gm) ?? [],
    summary: /^(\d+ .*) in [\d.]+ m?s$/m.exec(text)?.[1],
    cancelled: /^Cancelled, because/m.test(text),
  };
}

/** Follows the text that a session prints. */
export function runsIn(output) {
  let taken = 0;
  const all = () =>
    output()
      .split(/^(?=Run \d+ \()/m)
      .filter((text) => text.startsWith('Run '));
  return {
    all: () => all().map(parseRun),
    /** Waits until the next run has ended, and the session is idle or has gone on. */
    async next() {
      const isOver = () => all().length > taken + 1 || all()[taken]?.includes('Waiting for changes');
      await until(isOver, 'a run', 120).catch(() => assert.fail(`Run ${taken + 1} did not come in:\n${output()}`));
      return parseRun(all()[taken++]);
    },
    /** The next run must be of just these files, and end so. */
    async expect(files, summary = `${files.length} passed`) {
      const run = await this.next();
      assert.deepEqual({ files: run.files, summary: run.summary }, { files, summary }, output());
      return run;
    },
  };
}

export const watch = (t, project, args = [], options = {}) => startSession(t, project, ['--watch', ...args], options);

export function startSession(t, project, args, options) {
  const run = project.start(args, { report: false, ...options });
  t.after(() => run.child.kill('SIGTERM'));
  const press = (keys) => run.child.stdin.write(keys);
  return {
    ...runsIn(() => run.stdout + run.stderr),
    run,
    press,
    quit(exitCode = 0) {
      press('q');
      return run.finish(exitCode);
    },
  };
}
