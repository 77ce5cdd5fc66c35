import type { LaunchDescription } from '../launch/actions/launch-description.js';
import { LaunchError } from '../launch/input/errors.js';
import { walk } from '../launch/model/action.js';
import { now } from '../process/clock.js';
import type { Outcome } from '../protocol/results.js';
import { Skipped } from '../testing/fixtures.js';
import { SHUT_DOWN_BY_TEST } from '../testing/launch-handle.js';
import { testsOf, withLabel, type Group, type LaunchPlan, type PlannedSuite, type PlannedTest } from './collect.js';
import { toFailure } from './failures.js';
import type { FileRun } from './file-run.js';
import { finishActivePhase } from './finish-active-phase.js';
import { LaunchSession } from './launch-session.js';
import { RunScope, type Session } from './run-scope.js';
import { outcomeWithoutRunning, runHook, runTest } from './run-test.js';

const LAUNCH_FAILED: Outcome = { status: 'not-run', reason: 'not run, because the launch failed' };

/** Runs the suites of one group, with the launch or launches that they need. */
export async function runGroup(run: FileRun, group: Group, fileScope: RunScope): Promise<void> {
  if (group.launch.scope === 'test') {
    for (const planned of group.suites) {
      await runSuite(run, planned, group.launch, fileScope, (test, suiteScope) =>
        withLaunch(run, test.launch, [test], suiteScope, async (session) => {
          if (planned.suite.phase === 'post-shutdown') await finishActivePhase(run, session);
          await runTest(run, planned.suite, test, session.scope);
        }),
      );
    }
    return;
  }
  await withLaunch(run, group.launch, testsOf([group]), fileScope, async (session) => {
    for (const planned of group.suites) {
      if (planned.suite.phase === 'post-shutdown') await finishActivePhase(run, session);
      await runSuite(run, planned, group.launch, session.scope, (test, suiteScope) =>
        runTest(run, planned.suite, test, suiteScope),
      );
    }
  });
}

/** A launch with no test is started only for a `GTest` or `PyTest`: one that has been made, or that a callback makes. */
function mayRunTestProgram(run: FileRun, description: LaunchDescription): boolean {
  return run.unreached.hasTestProgram || [...walk([description])].some((item) => typeof item === 'function');
}

async function withLaunch(
  run: FileRun,
  plan: LaunchPlan,
  tests: readonly PlannedTest[],
  parent: RunScope,
  use: (session: LaunchSession) => Promise<void>,
): Promise<void> {
  const needed = !run.haltReason && (tests.length === 0 || tests.some(({ definition }) => definition.mark !== 'skip'));
  let ran = false;
  if (needed) {
    const session = new LaunchSession(run, plan, parent);
    const description = await session.describe();
    const hasWork = description && (tests.length > 0 || mayRunTestProgram(run, description));
    if (hasWork && (await session.start(description))) {
      await use(session);
      await finishActivePhase(run, session);
      run.unreached.strikeOff(session.launch!);
      ran = !session.launch!.failed && !run.haltReason;
    }
    await session.close();
  }
  run.unreached.conclusive &&= ran;
  for (const test of tests) {
    const unless =
      test.definition.mark === 'skip' || run.abortError || !needed ? outcomeWithoutRunning(run, test) : undefined;
    run.reportRest([test.info], unless ?? LAUNCH_FAILED);
  }
}

/** Why an active test cannot run, if its launch is no longer up. */
function launchGone(session: Session | undefined, test: PlannedTest): Outcome | undefined {
  const launch = session?.launch;
  if (!launch?.signal.aborted) return undefined;
  if (launch.failed) return LAUNCH_FAILED;
  const remedy =
    launch.shutdownReason === SHUT_DOWN_BY_TEST
      ? " To give each test a launch of its own, set scope: 'test' on the suite."
      : '';
  const error = new LaunchError(
    `The test could not run: the launch had been shut down because ${launch.shutdownReason}.${remedy}`,
    { processes: (launch.signal.reason as LaunchError).processes },
  );
  return { status: 'error', failures: [toFailure(error, [], test.info.location)] };
}

async function runSuite(
  run: FileRun,
  { name, suite, tests }: PlannedSuite,
  plan: LaunchPlan,
  parent: RunScope,
  runOne: (test: PlannedTest, scope: RunScope) => Promise<void>,
): Promise<void> {
  const scope = new RunScope(run, ['suite'], parent);
  const timeout = suite.options.timeout ?? run.assignment.timeout;
  let begun = false;
  let blocked: Outcome | undefined;
  for (const test of tests) {
    const excuse = (): Outcome | undefined =>
      outcomeWithoutRunning(run, test) ??
      blocked ??
      (suite.phase === 'active' ? launchGone(parent.session, test) : undefined);
    if (!begun && !excuse()) {
      begun = true;
      for (const hook of suite.contents.beforeAll) {
        const errors = blocked ? [] : await runHook(run, 'beforeAll', hook, scope, timeout);
        if (errors[0] instanceof Skipped) blocked = { status: 'skipped', reason: errors[0].message };
        else if (errors.length > 0) {
          run.reportErrors(
            {
              suite: name,
              name: withLabel('beforeAll', plan.label),
              launch: test.info.launch,
              location: hook.site.location,
            },
            errors,
          );
          blocked = { status: 'not-run', reason: 'not run, because beforeAll failed' };
        }
      }
    }
    const outcome = excuse();
    if (outcome) run.reportRest([test.info], outcome);
    else await runOne(test, scope);
  }

  const startedAt = now();
  const errors: unknown[] = [];
  for (const hook of begun ? suite.contents.afterAll.toReversed() : []) {
    errors.push(...(await runHook(run, 'afterAll', hook, scope, timeout, true)));
  }
  errors.push(...(await scope.end(timeout)));
  if (errors.length > 0) {
    run.reportErrors(
      {
        suite: name,
        name: withLabel('afterAll', plan.label),
        launch: tests.at(-1)!.info.launch,
        location: suite.site.location,
      },
      errors,
      startedAt,
    );
  }
}
