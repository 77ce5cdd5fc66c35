import type { Launch } from '../launch/engine/launch.js';
import { AssertionFailure, LaunchError, UsageError } from '../launch/input/errors.js';
import { now } from '../process/clock.js';
import { caseId, type Outcome } from '../protocol/results.js';
import { Skipped } from '../testing/fixtures.js';
import { checkPrecondition } from '../testing/preconditions.js';
import type { Suite } from '../testing/suite.js';
import type { Hook } from '../testing/test-api.js';
import type { PlannedTest } from './collect.js';
import { isAssertion, toFailure } from './failures.js';
import type { FileRun } from './file-run.js';
import { RunScope } from './run-scope.js';

const TIMEOUT_SETTING = 'the timeout option of the test or its suite, or --timeout';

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

/** Runs one test with its preconditions, its `beforeEach` and `afterEach` hooks and its teardown, and reports it. */
export async function runTest(run: FileRun, suite: Suite, test: PlannedTest, parent: RunScope): Promise<void> {
  const { info, definition } = test;
  const session = parent.session!;
  const launch = session.launch!;
  const timeout = definition.options.timeout ?? suite.options.timeout ?? run.assignment.timeout;
  const scope = new RunScope(run, ['test'], parent);
  const startedAt = now();
  run.send({ type: 'case-start', case: info, time: startedAt });

  const preconditions = [...(suite.options.preconditions ?? []), ...(definition.options.preconditions ?? [])].map(
    (precondition): [string, Hook] => [
      'A precondition',
      { site: definition.site, body: (fixtures) => checkPrecondition(precondition, fixtures, launch, scope.signal) },
    ],
  );
  const setUp: unknown[] = [];
  for (const [subject, hook] of [
    ...suite.contents.beforeEach.map((each): [string, Hook] => ['beforeEach', each]),
    ...preconditions,
  ]) {
    if (setUp.length === 0) setUp.push(...(await runHook(run, subject, hook, scope, timeout)));
  }

  const thrown = new Set<unknown>();
  const body: Hook = {
    site: definition.site,
    body: async (fixtures) => {
      try {
        if ((await definition.body(fixtures)) === false) {
          throw new UsageError(
            'The test returned false, and so asserted nothing. Assert on the value: expect(...).toBe(true).',
          );
        }
      } catch (error) {
        thrown.add(error);
        throw error;
      }
    },
  };
  let errors = setUp.length > 0 ? setUp : await runHook(run, 'The test', body, scope, timeout);
  const endedBy = suite.phase === 'active' ? session.endedBy : undefined;
  const skipped = errors.find((error) => error instanceof Skipped);
  let outcome: Outcome = skipped ? { status: 'skipped', reason: skipped.message } : { status: 'passed' };
  errors = errors.filter((error) => !(error instanceof Skipped));

  if (endedBy && (errors.length > 0 || wasUnforeseen(endedBy, launch))) errors = [...new Set([endedBy, ...errors])];
  else if (definition.mark === 'xfail' && !skipped) {
    // Only what the body itself threw is expected: not a timeout, a failed hook or a misuse of the API.
    if (errors.length === 0) {
      errors = [new AssertionFailure('The test passed, but is marked xfail. Remove the mark if the fault is fixed.')];
    } else if (errors.every((error) => thrown.has(error) && !(error instanceof UsageError))) {
      outcome = {
        status: 'xfailed',
        reason: `expected failure: ${definition.options.reason ?? toFailure(errors[0]).message.split('\n')[0]}`,
      };
      errors = [];
    }
  }

  const active = [...launch.processes, ...scope.commands.logged].filter(({ log }) => log.end.offset > 0);
  const failures = errors.map((error, index) => toFailure(error, index === 0 ? active : [], info.location));
  const status = setUp.length === 0 && errors.length > 0 && errors.every(isAssertion) ? 'failed' : 'error';
  if (failures.length > 0) {
    await run.hold(launch, { ...info, status, failures, startedAt, duration: now() - startedAt });
  }

  const tearDown: unknown[] = [];
  for (const hook of suite.contents.afterEach.toReversed()) {
    tearDown.push(...(await runHook(run, 'afterEach', hook, scope, timeout, true)));
  }
  tearDown.push(...(await scope.end(timeout)));
  failures.push(...tearDown.map((error) => toFailure(error, [], info.location)));
  run.report({
    ...info,
    ...(failures.length > 0 ? { status, failures } : outcome),
    startedAt,
    duration: now() - startedAt,
  });
}
