import { subscribe } from 'node:diagnostics_channel';
import { IncludeLaunchDescription } from '../launch/actions/include-launch-description.js';
import { LaunchDescription } from '../launch/actions/launch-description.js';
import { readFileBytes } from '../launch/input/text-file.js';
import { nextTurn, now } from '../process/clock.js';
import { FILE_CASE, type CaseInfo } from '../protocol/results.js';
import { SUITE_CHANNEL, type Suite } from '../testing/suite.js';
import { collect, testsOf, type Group, type LoadedFile } from './collect.js';
import type { FileRun } from './file-run.js';
import { inspectLaunch } from './inspect-launch.js';
import { importTestFile, prepareImport } from './loader/prepare-import.js';
import { runGroup } from './run-group.js';
import { RunScope } from './run-scope.js';
import { select } from './select.js';

const fileCase = (file: string): CaseInfo => ({ ...FILE_CASE, location: { file, line: 1 } });

/** A launch file stands for a test file that includes it and has no tests. */
function wrapLaunchFile(file: string): LoadedFile {
  readFileBytes(file, 'launch file');
  const generateTestDescription = (): LaunchDescription => new LaunchDescription([new IncludeLaunchDescription(file)]);
  return { exports: { generateTestDescription }, defined: [] };
}

/** Gives all the file's groups and the selected ones, or reports why it cannot. */
async function load(run: FileRun, scope: RunScope): Promise<{ all: Group[]; selected: Group[] } | undefined> {
  const { file, kind, cacheDir, scratchDir, timeout, selection } = run.assignment;
  const startedAt = now();
  let errors: unknown[] = [];
  try {
    let loaded = kind === 'launch' ? wrapLaunchFile(file) : undefined;
    const defined: Suite[] = [];
    subscribe(SUITE_CHANNEL, (suite) => defined.push(suite as Suite));
    if (!loaded) {
      const url = await prepareImport(file, cacheDir, scratchDir);
      errors = await run.steps.run({ subject: 'Loading the file', timeout, setting: '--timeout', scope }, async () => {
        loaded = { exports: await importTestFile(url), defined };
      });
    }
    if (errors.length === 0) {
      const all = collect(loaded!);
      return { all, selected: select(all, selection, file) };
    }
  } catch (error) {
    errors = [error];
  }
  run.reportErrors(fileCase(file), errors, startedAt, !run.abortError);
  return undefined;
}

export async function runFile(run: FileRun): Promise<void> {
  const { mode, timeout, file } = run.assignment;
  const scope = new RunScope(run, ['file']);
  const groups = await load(run, scope);
  if (!groups) return;
  const tests = testsOf(groups.selected);
  const total = testsOf(groups.all).length;
  const everyLaunch = groups.selected.length === groups.all.length;
  if (mode === 'run' || mode === 'list') {
    run.send({ type: 'collected', cases: tests.map(({ info }) => info), deselected: total - tests.length });
  }
  for (const group of mode === 'list' ? [] : groups.selected) {
    if (mode === 'run') await runGroup(run, group, scope);
    else await inspectLaunch(run, group.launch, scope);
  }
  const ranEverything = mode === 'run' && everyLaunch && tests.length === total;
  run.unreached.conclusive &&= ranEverything;
  const unreached = run.unreached.review();
  for (const message of unreached.warnings) run.send({ type: 'warning', message });
  if (ranEverything && total === 0 && run.outcomes.size === 0) {
    run.send({ type: 'warning', message: 'The file has no tests: it exports no suite.' });
  }
  const tearDown = await scope.end(timeout);
  await nextTurn();
  run.reportErrors(fileCase(file), [...unreached.errors, ...tearDown, ...run.steps.takeUnclaimed()]);
  run.send({ type: 'arguments-used', names: [...run.usedArguments] });
}
