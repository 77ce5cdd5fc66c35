import { nextTurn, now } from '../process/clock.js';
import type { FileKind } from '../protocol/events.js';
import { FILE_CASE, type CaseInfo } from '../protocol/results.js';
import type { FileRun } from './file-run.js';
import { loadTypeScript } from './load-suites.js';
import { RunScope } from './run-scope.js';
import { select } from './select.js';
import { testsOf, type GroupOutline, type Loader, type TestFile } from './test-file.js';

const LOADERS: Readonly<Record<FileKind, Loader>> = {
  test: loadTypeScript,
  'python-test': async (...args) => (await import('./python-tests/load.js')).loadPythonTests(...args),
  launch: async (...args) => (await import('./smoke/launch-file.js')).loadLaunchFile(...args),
};

const fileCase = (file: string): CaseInfo => ({ ...FILE_CASE, location: { file, line: 1 } });

/** Gives the file and its selected groups, or reports why it cannot. */
async function load(run: FileRun, scope: RunScope): Promise<[TestFile, GroupOutline[]] | undefined> {
  const { file, kind, selection } = run.assignment;
  const startedAt = now();
  let errors: readonly unknown[];
  try {
    const loaded = await LOADERS[kind](run, scope);
    if ('groups' in loaded) return [loaded, loaded.select?.(selection) ?? select(loaded.groups, selection, file)];
    errors = loaded.errors;
  } catch (error) {
    errors = [error];
  }
  run.reportErrors(fileCase(file), errors, startedAt, !run.abortError);
  return undefined;
}

export async function runFile(run: FileRun): Promise<void> {
  const { mode, timeout, file } = run.assignment;
  const scope = new RunScope(run, ['file']);
  const loaded = await load(run, scope);
  if (!loaded) {
    await scope.end(timeout);
    return;
  }
  const [testFile, selected] = loaded;
  const tests = testsOf(selected);
  const total = testsOf(testFile.groups).length;
  const everyLaunch = selected.length === testFile.groups.length;
  if (mode === 'run' || mode === 'list') {
    run.send({ type: 'collected', cases: tests.map(({ info }) => info), deselected: total - tests.length });
  }
  for (const group of mode === 'list' ? [] : selected) {
    if (mode === 'run') await testFile.run(group);
    else await testFile.inspect(group);
  }
  const ranEverything = mode === 'run' && everyLaunch && tests.length === total;
  run.unreached.conclusive &&= ranEverything;
  const unreached = run.unreached.review();
  for (const message of unreached.warnings) run.send({ type: 'warning', message });
  if (ranEverything && total === 0 && run.outcomes.size === 0) {
    run.send({ type: 'warning', message: testFile.withoutTests });
  }
  const tearDown = await scope.end(timeout);
  await nextTurn();
  run.reportErrors(fileCase(file), [...unreached.errors, ...tearDown, ...run.steps.takeUnclaimed()]);
  run.send({ type: 'arguments-used', names: [...run.usedArguments] });
}
