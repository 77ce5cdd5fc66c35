import { UsageError } from '../../launch/input/errors.js';
import { readFileBytes } from '../../launch/input/text-file.js';
import { pythonTraits } from '../../text/python-file.js';
import { inspectLaunch } from '../inspect-launch.js';
import type { Loader, TestFile } from '../test-file.js';
import { groupOf, type PythonGroup } from './groups.js';
import { closeUnused, openFile, type OpenFile } from './open-file.js';
import { runPythonGroup } from './run-group.js';

const LAUNCH_PYTEST =
  'This file is written for launch_pytest, and launchtest runs only the Python tests of launch_testing.\n' +
  'Run it with `python3 -m pytest`, or port it as docs/from-launch-testing.md shows.';
const NO_DESCRIPTION =
  'The file has no generate_test_description, so it is no launch_testing test.\n' +
  'If it holds plain unit tests, run it with `python3 -m pytest`.';
const WITHOUT_TESTS =
  'The file has no tests: no unittest.TestCase in it has a test method. ' +
  'launch_testing passes such a file, and launchtest does not.';

/** It goes by the text, since importing a file that is no launch test may do anything. */
function refuseOtherTests(file: string): void {
  const { usesLaunchPytest, describesTest, importsAll } = pythonTraits(readFileBytes(file, 'test file').toString());
  if (usesLaunchPytest) throw new UsageError(LAUNCH_PYTEST);
  if (!describesTest && !importsAll) throw new UsageError(NO_DESCRIPTION);
}

/** Loads a `launch_testing` file. The process that lists its tests also serves the first launch that runs. */
export const loadPythonTests: Loader = async (run, scope): Promise<TestFile<PythonGroup>> => {
  const { file } = run.assignment;
  refuseOtherTests(file);
  let unused: OpenFile | undefined = await openFile(run);
  const groups = unused.launches.map((listed, index) => groupOf(file, listed, index));
  scope.defer('The end of Python', () => unused && closeUnused(unused));
  const open = async (): Promise<OpenFile> => {
    const opened = unused;
    unused = undefined;
    return opened ?? openFile(run);
  };
  return {
    groups,
    withoutTests: WITHOUT_TESTS,
    run: (group) => runPythonGroup(run, group, open, scope),
    inspect: (group) => inspectLaunch(run, group.launch, scope),
  };
};
