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

/** Suites that share a description function, and each launch of it. */
interface Family {
  readonly generate: DescriptionFunction;
  readonly scope: LaunchPlan['scope'];
  readonly suites: [string, Suite][];
}

const DEFAULT_DESCRIPTION = 'generateTestDescription';

export function withLabel(name: string, ...labels: readonly (string | undefined)[]): string {
  const label = labels.filter(Boolean).join(', ');
  return label ? `${name}[${label}]` : name;
}

function isForeignSuite(value: unknown): boolean {
  return !(value instanceof Suite) && (value as object | null)?.constructor?.name === Suite.name;
}

function exportedName(exports: LoadedFile['exports'], value: unknown): string | undefined {
  return Object.keys(exports).find((key) => exports[key] === value);
}

function nameSuites({ exports, defined }: LoadedFile): [string, Suite][] {
  const foreign = Object.keys(exports).find((key) => isForeignSuite(exports[key]));
  if (foreign !== undefined) {
    throw new UsageError(
      `The suite '${foreign}' comes from another installation of launchtest than the one that is running. ` +
        'Install launchtest once.',
    );
  }
  return defined.map((suite) => {
    const name = exportedName(exports, suite);
    const { location } = suite.site;
    if (name === undefined) {
      throw new UsageError(
        'This suite is not exported from the test file, so it would never run. ' +
          'Write `export const <name> = ...` before it.\n' +
          'If it is in a file that the test file imports, export it again there, ' +
          'or move what is shared to a module with no suite.',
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
    `The suite '${name}' has nothing to launch. ` +
      `Export a function called ${DEFAULT_DESCRIPTION}, or give the suite a launch option.${hint}`,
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

function refuseTwin({ suite, name, location }: CaseInfo, earlier: readonly PlannedTest[]): void {
  const twin = earlier.find(({ info }) => info.suite === suite && info.name === name)?.info;
  if (!twin) return;
  const first = twin.location ? `; the first is at ${formatLocation(twin.location)}` : '';
  throw new UsageError(`The suite '${suite}' has two tests called '${name}'${first}. Give each its own name.`, {
    location,
  });
}

/** The tests among `candidates` that a test of `suite` names in `dependsOn`. */
function dependenciesOf(definition: TestDefinition, suite: string, candidates: readonly PlannedTest[]): PlannedTest[] {
  const fullName = (test: PlannedTest): string => `${test.info.suite}::${test.definition.name}`;
  const shortName = (test: PlannedTest): string => (test.info.suite === suite ? test.definition.name : fullName(test));
  return [definition.options.dependsOn ?? []].flat().flatMap((wanted) => {
    const found = candidates.filter((test) => shortName(test) === wanted || fullName(test) === wanted);
    if (found.length > 0) return found;
    const hint = didYouMean(wanted, candidates.map(shortName));
    throw new UsageError(
      `'${definition.name}' depends on '${wanted}', but no test of that name runs before it.${hint}`,
      { location: definition.site.location },
    );
  });
}

/** Adds each of the suite's tests to `earlier`. */
function planSuite(name: string, suite: Suite, launch: LaunchPlan, earlier: PlannedTest[]): PlannedSuite {
  const hasOtherParameters = ({ launch: other }: PlannedTest): boolean =>
    other.generate === launch.generate && other.label !== launch.label;
  const tests = suite.contents.tests.map((definition) => {
    const { location } = definition.site;
    const caseName = withLabel(definition.name, launch.label, definition.row);
    const own =
      launch.scope === 'test'
        ? { ...launch, name: caseId({ suite: name, name: caseName }), location: () => location }
        : launch;
    const tags = [...new Set([...(suite.options.tags ?? []), ...(definition.options.tags ?? [])])];
    const info = { suite: name, name: caseName, launch: own.name, location, tags };
    refuseTwin(info, earlier);
    const candidates = earlier.filter((test) => !hasOtherParameters(test));
    const test = { info, definition, launch: own, dependencies: dependenciesOf(definition, name, candidates) };
    earlier.push(test);
    return test;
  });
  return { name, suite, tests };
}

function familiesOf(file: LoadedFile): Family[] {
  const { exports } = file;
  const families: Family[] = [];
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
  return families;
}

/** Arranges a file's suites into launches, in the order in which they run. */
export function collect(file: LoadedFile): Group[] {
  const planned: PlannedTest[] = [];
  const rank = ({ phase }: Suite): number => (phase === 'active' ? 0 : 1);
  return familiesOf(file).flatMap(({ generate, scope, suites }) => {
    const exported = scope === 'file' ? exportedName(file.exports, generate) : undefined;
    const name = exported ?? suites[0]![0];
    const inOrder = suites.toSorted(([, a], [, b]) => rank(a) - rank(b));
    return launchPlans(name, generate, scope, () => suites[0]?.[1].site.location).map((launch) => ({
      launch,
      suites: inOrder.map(([suiteName, suite]) => planSuite(suiteName, suite, launch, planned)),
    }));
  });
}
