import { LaunchDescription } from '../launch/actions/launch-description.js';
import { UsageError } from '../launch/input/errors.js';
import { caseId, type CaseInfo } from '../protocol/results.js';
import type { Params } from '../testing/fixtures.js';
import { labelRows, parameterSets, type DescriptionFunction } from '../testing/parametrize.js';
import { Suite } from '../testing/suite.js';
import type { TestDefinition } from '../testing/test-api.js';
import { didYouMean } from '../text/nearest-name.js';
import { formatLocation, type SourceLocation } from '../text/source-location.js';

/** One launch to make. */
export interface LaunchPlan {
  readonly name: string;
  readonly generate: DescriptionFunction;
  readonly params: Params;
  /** The parameters as they appear in names. Empty if there are none. */
  readonly label: string;
  readonly scope: 'file' | 'suite' | 'test';
  location(): SourceLocation | undefined;
}

export interface PlannedTest {
  readonly info: CaseInfo;
  readonly definition: TestDefinition;
  readonly launch: LaunchPlan;
  readonly dependencies: readonly PlannedTest[];
}

export interface PlannedSuite {
  readonly name: string;
  readonly suite: Suite;
  readonly tests: readonly PlannedTest[];
}

/** Suites that run together: against one launch, or with test scope each test against its own. */
export interface Group {
  readonly launch: LaunchPlan;
  readonly suites: readonly PlannedSuite[];
}

export interface LoadedFile {
  readonly exports: Readonly<Record<string, unknown>>;
  /** Every suite that loading the file defined, in order. */
  readonly defined: readonly Suite[];
}

const DEFAULT_DESCRIPTION = 'generateTestDescription';

export function withLabel(name: string, ...labels: readonly (string | undefined)[]): string {
  const label = labels.filter(Boolean).join(', ');
  return label ? `${name}[${label}]` : name;
}

function nameSuites({ exports, defined }: LoadedFile): [string, Suite][] {
  const foreign = Object.entries(exports).find(
    ([, value]) => !(value instanceof Suite) && (value as object | null)?.constructor?.name === Suite.name,
  );
  if (foreign) {
    throw new UsageError(
      `The suite '${foreign[0]}' comes from another installation of launchtest than the one that is running. Install launchtest once.`,
    );
  }
  return defined.map((suite) => {
    const name = Object.keys(exports).find((key) => exports[key] === suite);
    const { location } = suite.site;
    if (name === undefined) {
      throw new UsageError(
        'This suite is not exported from the test file, so it would never run. Write `export const <name> = ...` before it.\n' +
          'If it is in a file that the test file imports, export it again there, or move what is shared to a module with no suite.',
        { location },
      );
    }
    if (suite.contents.tests.length === 0) {
      throw new UsageError(`The suite '${name}' has no tests. Define some with the \`test\` that its body receives.`, {
        location,
      });
    }
    return [name, suite];
  });
}

function descriptionOf(name: string, suite: Suite, exports: LoadedFile['exports']): DescriptionFunction {
  const generate = suite.options.launch ?? exports[DEFAULT_DESCRIPTION];
  if (typeof generate === 'function') return generate as DescriptionFunction;
  const hint =
    generate instanceof LaunchDescription
      ? ' It must be a function that returns the description.'
      : didYouMean(DEFAULT_DESCRIPTION, Object.keys(exports)).replace(/Did you mean (.*)\?/, 'Is $1 a slip for it?');
  throw new UsageError(
    `The suite '${name}' has nothing to launch. Export a function called ${DEFAULT_DESCRIPTION}, or give the suite a launch option.${hint}`,
    { location: suite.site.location },
  );
}

function launchPlans(
  name: string,
  generate: DescriptionFunction,
  scope: LaunchPlan['scope'],
  location: LaunchPlan['location'],
): LaunchPlan[] {
  const sets = parameterSets(generate);
  return labelRows(sets).map((label, index) => ({
    name: withLabel(name, label),
    generate,
    params: sets[index]!,
    label,
    scope,
    location,
  }));
}

function planSuite(name: string, suite: Suite, launch: LaunchPlan, earlier: PlannedTest[]): PlannedSuite {
  const tests = suite.contents.tests.map((definition) => {
    const { location } = definition.site;
    const caseName = withLabel(definition.name, launch.label, definition.row);
    const own =
      launch.scope === 'test'
        ? { ...launch, name: caseId({ suite: name, name: caseName }), location: () => location }
        : launch;
    const tags = [...new Set([...(suite.options.tags ?? []), ...(definition.options.tags ?? [])])];
    const twin = earlier.find(({ info }) => info.suite === name && info.name === caseName)?.info;
    if (twin) {
      throw new UsageError(
        `The suite '${name}' has two tests called '${caseName}'${twin.location ? `; the first is at ${formatLocation(twin.location)}` : ''}. Give each its own name.`,
        { location },
      );
    }

    const candidates = earlier.filter(
      (test) => test.launch.generate !== launch.generate || test.launch.label === launch.label,
    );
    const dependencies = [definition.options.dependsOn ?? []].flat().flatMap((wanted) => {
      const found = candidates.filter(
        ({ info, definition: other }) =>
          (info.suite === name && other.name === wanted) || `${info.suite}::${other.name}` === wanted,
      );
      if (found.length > 0) return found;
      const known = candidates.map(({ info, definition: other }) =>
        info.suite === name ? other.name : `${info.suite}::${other.name}`,
      );
      throw new UsageError(
        `'${definition.name}' depends on '${wanted}', but no test of that name runs before it.${didYouMean(wanted, known)}`,
        { location },
      );
    });
    const test = {
      info: { suite: name, name: caseName, launch: own.name, location, tags },
      definition,
      launch: own,
      dependencies,
    };
    earlier.push(test);
    return test;
  });
  return { name, suite, tests };
}

/** Arranges a file's suites into launches, in the order in which they run. */
export function collect(file: LoadedFile): Group[] {
  const { exports } = file;
  const families: { generate: DescriptionFunction; scope: LaunchPlan['scope']; suites: [string, Suite][] }[] = [];
  for (const [name, suite] of nameSuites(file)) {
    const generate = descriptionOf(name, suite, exports);
    const { scope = 'file' } = suite.options;
    // A post-shutdown suite with suite scope checks the launch of the suite before it, and not an idle one.
    const joins = scope === 'file' || (scope === 'suite' && suite.phase === 'post-shutdown');
    const shared = families.findLast((family) => joins && family.scope === scope && family.generate === generate);
    if (shared) shared.suites.push([name, suite]);
    else families.push({ generate, scope, suites: [[name, suite]] });
  }
  // A description with no suite may still hold a GTest or a PyTest.
  const alone = exports[DEFAULT_DESCRIPTION];
  if (families.length === 0 && typeof alone === 'function') {
    families.push({ generate: alone as DescriptionFunction, scope: 'file', suites: [] });
  }

  const planned: PlannedTest[] = [];
  return families.flatMap(({ generate, scope, suites }) => {
    const exported = Object.keys(exports).find((key) => exports[key] === generate);
    const name = (scope === 'file' ? exported : undefined) ?? suites[0]![0];
    const inOrder = suites.toSorted(([, a], [, b]) => Number(a.phase !== 'active') - Number(b.phase !== 'active'));
    return launchPlans(name, generate, scope, () => suites[0]?.[1].site.location).map((launch) => ({
      launch,
      suites: inOrder.map(([suiteName, suite]) => planSuite(suiteName, suite, launch, planned)),
    }));
  });
}

export function testsOf(groups: readonly Group[]): PlannedTest[] {
  return groups.flatMap(({ suites }) => suites.flatMap(({ tests }) => tests));
}
