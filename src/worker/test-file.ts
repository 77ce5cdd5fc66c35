import type { CaseInfo } from '../protocol/results.js';
import type { Selection } from '../protocol/selection.js';
import type { Suite } from '../testing/suite.js';
import type { FileRun } from './file-run.js';
import type { RunScope } from './run-scope.js';

export interface TestOutline {
  readonly info: CaseInfo;
  /** The tests that are selected with it. */
  readonly dependencies: readonly TestOutline[];
}

/** What listing and selecting need to know of a launch and its tests. With no suite, it is selected by its name. */
export interface GroupOutline<Test extends TestOutline = TestOutline> {
  readonly launch: { readonly name: string };
  readonly suites: readonly { readonly suite: Pick<Suite, 'phase'>; readonly tests: readonly Test[] }[];
}

/** A loaded file of any kind. The methods get a copy of one of its groups, with only the selected tests. */
export interface TestFile<Group extends GroupOutline = GroupOutline> {
  readonly groups: readonly Group[];
  /** The warning if a whole run of it reports no case. */
  readonly withoutTests: string;
  /** For a file that is not selected test by test. */
  select?(selection: Selection): Group[];
  /** Reports a result for each test of the group, and leaves nothing running. */
  run(group: Group): Promise<void>;
  /** Reports the group's arguments, and what it would start. */
  inspect(group: Group): Promise<void>;
}

/** Loads the assigned file, or gives or throws the reasons why it cannot. `scope` ends after the last group. */
export type Loader = (run: FileRun, scope: RunScope) => Promise<TestFile | { readonly errors: readonly unknown[] }>;

export function testsOf<Test extends TestOutline>(groups: readonly GroupOutline<Test>[]): Test[] {
  return groups.flatMap(({ suites }) => suites.flatMap(({ tests }) => tests));
}
