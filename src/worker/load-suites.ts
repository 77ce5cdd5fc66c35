import { subscribe } from 'node:diagnostics_channel';
import { SUITE_CHANNEL, type Suite } from '../testing/suite.js';
import { collect, type Group, type LoadedFile } from './collect.js';
import type { FileRun } from './file-run.js';
import { inspectLaunch } from './inspect-launch.js';
import { importTestFile, prepareImport } from './loader/prepare-import.js';
import { runGroup } from './run-group.js';
import type { RunScope } from './run-scope.js';
import type { Loader, TestFile } from './test-file.js';

/** The test file that these exports and suites make. */
function fileOfSuites(run: FileRun, scope: RunScope, loaded: LoadedFile): TestFile<Group> {
  return {
    groups: collect(loaded),
    withoutTests: 'The file has no tests: it exports no suite.',
    run: (group) => runGroup(run, group, scope),
    inspect: (group) => inspectLaunch(run, group.launch, scope),
  };
}

export const loadTypeScript: Loader = async (run, scope) => {
  const { file, cacheDir, scratchDir, timeout } = run.assignment;
  const defined: Suite[] = [];
  subscribe(SUITE_CHANNEL, (suite) => defined.push(suite as Suite));
  const url = await prepareImport(file, cacheDir, scratchDir);
  let exports: LoadedFile['exports'] = {};
  const errors = await run.steps.run(
    { subject: 'Loading the file', timeout, setting: '--timeout', scope },
    async () => {
      exports = await importTestFile(url);
    },
  );
  return errors.length > 0 ? { errors } : fileOfSuites(run, scope, { exports, defined });
};
