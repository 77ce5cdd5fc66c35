import type { Launch } from '../launch/engine/launch.js';
import { AssertionFailure, LaunchError, UsageError } from '../launch/input/errors.js';
import { now } from '../process/clock.js';
import { caseId, type CaseResult, type Outcome } from '../protocol/results.js';
import { Skipped } from '../testing/fixtures.js';
import { checkPrecondition } from '../testing/preconditions.js';
import type { Suite } from '../testing/suite.js';
import type { Hook, TestDefinition } from '../testing/test-api.js';
import type { PlannedTest } from './collect.js';
import { isAssertion, toFailure } from './failures.js';
import type { FileRun } from './file-run.js';
import { RunScope, type Session } from './run-scope.js';

const TIMEOUT_SETTING = 'the timeout option of the test or its suite, or --timeout';
const RETURNED_FALSE = 'The test returned false, and so asserted nothing. Assert on the value: expect(...).toBe(true).';
const PASSED_UNEXPECTEDLY = 'The test passed, but is marked xfail. Remove the mark if the fault is fixed.';
const PASSED: Outcome = { status: 'passed' };

interface Verdict {
  readonly errors: unknown[];
  /** Stands if there are no errors, and the teardown adds none. */
  readonly outcome: Outcome;
}

export function runHook(
  run: FileRun,
  subject: string,
  hook: Hook,
  scope: RunScope,
  timeout: number,
  teardown = false,
): Promise<unknown[]> {
  const step = { subject, timeout, setting: TIMEOUT_SETTING, scope, teardown, location: () => hook.site.location };
  return run.steps.run(step, () => hook.body(scope.fixtures));
}

/** Runs every hook, the last first, and then ends the scope. Gives the errors of all that. */
export async function tearDown(
  run: FileRun,
  subject: string,
  hooks: readonly Hook[],
  scope: RunScope,
  timeout: number,
): Promise<unknown[]> {
  const errors: unknown[] = [];
  for (const hook of hooks.toReversed()) errors.push(...(await runHook(run, subject, hook, scope, timeout, true)));
  errors.push(...(await scope.end(timeout)));
  return errors;
}

/** The outcome of a test that is not to run, if this is one. */
export function outcomeWithoutRunning(run: FileRun, { definition, dependencies }: PlannedTest): Outcome | undefined {
  if (definition.mark === 'skip') {
    return { status: 'skipped', reason: definition.options.reason ?? 'marked to be skipped' };
  }
  if (run.haltReason) return { status: 'not-run', reason: `not run, because ${run.haltReason}` };
  const unmet = dependencies.find(({ info }) => run.outcomes.get(caseId(info)) !== 'passed');
  return unmet && { status: 'not-run', reason: `not run, because '${unmet.info.name}' did not pass` };
}

/** A test may wait for the end of a required process, but it has not passed if that process failed behind its back. */
function wasUnforeseen(shutdown: Error, { processes }: Launch): boolean {
  const cited = shutdown instanceof LaunchError ? shutdown.processes : [];
  return processes.some((process) => cited.includes(process) && process.life?.overlooked && !process.life.awaited);
}

/** Runs the `beforeEach` hooks and then the preconditions, and gives the errors of the first that fails. */
async function setUp(
  run: FileRun,
  suite: Suite,
  { site, options }: TestDefinition,
  scope: RunScope,
  timeout: number,
): Promise<unknown[]> {
  const launch = scope.session!.launch!;
  for (const hook of suite.contents.beforeEach) {
    const errors = await runHook(run, 'beforeEach', hook, scope, timeout);
    if (errors.length > 0) return errors;
  }
  for (const precondition of [...(suite.options.preconditions ?? []), ...(options.preconditions ?? [])]) {
    const check: Hook = { site, body: (fixtures) => checkPrecondition(precondition, fixtures, launch, scope.signal) };
    const errors = await runHook(run, 'A precondition', check, scope, timeout);
    if (errors.length > 0) return errors;
  }
  return [];
}

/** The test's body, which notes in `thrown` what it throws itself. */
function watchedBody(definition: TestDefinition, thrown: Set<unknown>): Hook {
  return {
    site: definition.site,
    body: async (fixtures) => {
      try {
        const returned = await definition.body(fixtures);
        if (returned === false) throw new UsageError(RETURNED_FALSE);
      } catch (error) {
        thrown.add(error);
        throw error;
      }
    },
  };
}

/** Only what the body itself threw is expected: not a timeout, a failed hook or a misuse of the API. */
function expectFailure({ options }: TestDefinition, errors: unknown[], thrown: ReadonlySet<unknown>): Verdict {
  if (errors.length === 0) return { outcome: PASSED, errors: [new AssertionFailure(PASSED_UNEXPECTEDLY)] };
  const isExpected = (error: unknown): boolean => thrown.has(error) && !(error instanceof UsageError);
  if (!errors.every(isExpected)) return { outcome: PASSED, errors };
  const reason = options.reason ?? toFailure(errors[0]).message.split('\n')[0];
  return { outcome: { status: 'xfailed', reason: `expected failure: ${reason}` }, errors: [] };
}

/** Weighs what was raised against a skip, the end of the launch and an xfail mark. */
function judge(
  suite: Suite,
  definition: TestDefinition,
  session: Session,
  raised: readonly unknown[],
  thrown: ReadonlySet<unknown>,
): Verdict {
  const skipped = raised.find((error) => error instanceof Skipped);
  const errors = raised.filter((error) => !(error instanceof Skipped));
  const outcome: Outcome = skipped ? { status: 'skipped', reason: skipped.message } : PASSED;
  const endedBy = suite.phase === 'active' ? session.endedBy : undefined;
  if (endedBy && (errors.length > 0 || wasUnforeseen(endedBy, session.launch!))) {
    return { outcome, errors: [...new Set([endedBy, ...errors])] };
  }
  return definition.mark === 'xfail' && !skipped ? expectFailure(definition, errors, thrown) : { outcome, errors };
}

/** Runs one test with its preconditions, its `beforeEach` and `afterEach` hooks and its teardown, and reports it. */
export async function runTest(run: FileRun, suite: Suite, test: PlannedTest, parent: RunScope): Promise<void> {
  const { info, definition } = test;
  const session = parent.session!;
  const launch = session.launch!;
  const timeout = definition.options.timeout ?? suite.options.timeout ?? run.assignment.timeout;
  const scope = new RunScope(run, ['test'], parent);
  const startedAt = now();
  run.send({ type: 'case-start', case: info, time: startedAt });

  const setUpErrors = await setUp(run, suite, definition, scope, timeout);
  const isSetUp = setUpErrors.length === 0;
  const thrown = new Set<unknown>();
  const raised = isSetUp
    ? await runHook(run, 'The test', watchedBody(definition, thrown), scope, timeout)
    : setUpErrors;
  const { outcome, errors } = judge(suite, definition, session, raised, thrown);

  const withOutput = [...launch.processes, ...scope.commands.logged].filter(({ log }) => log.end.offset > 0);
  const failures = errors.map((error, index) => toFailure(error, index === 0 ? withOutput : [], info.location));
  const status = isSetUp && errors.length > 0 && errors.every(isAssertion) ? 'failed' : 'error';
  let heldSeconds = 0;
  const resultOf = (ending: Outcome): CaseResult => ({
    ...info,
    ...ending,
    startedAt,
    duration: now() - startedAt - heldSeconds,
  });
  if (failures.length > 0) {
    run.evidence?.noteFailure();
    heldSeconds = await run.hold(launch, resultOf({ status, failures }));
  }

  const tearDownErrors = await tearDown(run, 'afterEach', suite.contents.afterEach, scope, timeout);
  failures.push(...tearDownErrors.map((error) => toFailure(error, [], info.location)));
  run.report(resultOf(failures.length > 0 ? { status, failures } : outcome));
}
