import { IncludeTestFile } from '../../frontend/python/include-test-file.js';
import type { ListedLaunch } from '../../frontend/python/test-messages.js';
import { LaunchDescription } from '../../launch/actions/launch-description.js';
import { withLabel, type LaunchPlan } from '../collect.js';
import type { GroupOutline, TestOutline } from '../test-file.js';

interface PythonTest extends TestOutline {
  /** Its place in the listing of its launch. */
  readonly index: number;
}

/** One launch of a Python file. Each class of tests is a suite. */
export interface PythonGroup extends GroupOutline<PythonTest> {
  readonly launch: LaunchPlan;
  /** Its place in the listing. */
  readonly index: number;
  readonly listed: ListedLaunch;
}

export function groupOf(file: string, listed: ListedLaunch, index: number): PythonGroup {
  const { label, cases, location = { file, line: 1 } } = listed;
  const launch: LaunchPlan = {
    name: withLabel('generate_test_description', label),
    generate: () => new LaunchDescription([new IncludeTestFile(file, index).locatedAt(location)]),
    params: {},
    label,
    scope: 'file',
    location: () => location,
  };
  const suites = new Map<string, { suite: GroupOutline['suites'][number]['suite']; tests: PythonTest[] }>();
  for (const [place, { suite, name, phase, tags, location }] of cases.entries()) {
    const info = { suite, name: withLabel(name, label), launch: launch.name, location, tags };
    if (!suites.has(suite)) suites.set(suite, { suite: { phase }, tests: [] });
    suites.get(suite)!.tests.push({ info, dependencies: [], index: place });
  }
  return { launch, index, listed, suites: [...suites.values()] };
}
