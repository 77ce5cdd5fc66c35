import type { LaunchDescription } from '../launch/actions/launch-description.js';
import { LaunchError } from '../launch/input/errors.js';
import { walk } from '../launch/model/action.js';
import { now } from '../process/clock.js';
import type { CaseInfo, Outcome } from '../protocol/results.js';
import { Skipped } from '../testing/fixtures.js';
import { SHUT_DOWN_BY_TEST } from '../testing/launch-handle.js';
import type { Suite } from '../testing/suite.js';
import type { HookName } from '../testing/test-api.js';
import { withLabel, type Group, type LaunchPlan, type PlannedSuite, type PlannedTest } from './collect.js';
import { toFailure } from './failures.js';
import type { FileRun } from './file-run.js';
import { finishActivePhase } from './finish-active-phase.js';
import { LaunchSession } from './launch-session.js';
import { RunScope, type Session } from './run-scope.js';
import { outcomeWithoutRunning, runHook, runTest, tearDown } from './run-test.js';
import { testsOf } from './test-file.js';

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

/** A launch with no test is started only for a `GTest` or `PyTest`: one that has been made, or a callback makes. */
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
  const allSkipped = tests.length > 0 && tests.every(({ definition }) => definition.mark === 'skip');
  const needed = !run.haltReason && !allSkipped;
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
    const hasOwnExcuse = test.definition.mark === 'skip' || run.abortError || !needed;
    const excuse = hasOwnExcuse ? outcomeWithoutRunning(run, test) : undefined;
    run.reportRest([test.info], excuse ?? LAUNCH_FAILED);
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

/** Reports the hook that fails, if one does, and gives the outcome that then stands for each of the suite's tests. */
async function runBeforeAll(
  run: FileRun,
  suite: Suite,
  info: CaseInfo,
  scope: RunScope,
  timeout: number,
): Promise<Outcome | undefined> {
  for (const hook of suite.contents.beforeAll) {
    const errors = await runHook(run, 'beforeAll', hook, scope, timeout);
    if (errors.length === 0) continue;
    if (errors[0] instanceof Skipped) return { status: 'skipped', reason: errors[0].message };
    run.reportErrors({ ...info, location: hook.site.location }, errors);
    return { status: 'not-run', reason: 'not run, because beforeAll failed' };
  }
  return undefined;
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
  const excuseOf = (test: PlannedTest): Outcome | undefined =>
    outcomeWithoutRunning(run, test) ??
    blocked ??
    (suite.phase === 'active' ? launchGone(parent.session, test) : undefined);
  const hookCase = (hook: HookName, { info }: PlannedTest): CaseInfo => ({
    suite: name,
    name: withLabel(hook, plan.label),
    launch: info.launch,
  });

  for (const test of tests) {
    if (!begun && !excuseOf(test)) {
      begun = true;
      blocked = await runBeforeAll(run, suite, hookCase('beforeAll', test), scope, timeout);
    }
    const excuse = excuseOf(test);
    if (excuse) run.reportRest([test.info], excuse);
    else await runOne(test, scope);
  }

  const startedAt = now();
  const errors = await tearDown(run, 'afterAll', begun ? suite.contents.afterAll : [], scope, timeout);
  if (errors.length > 0) {
    run.reportErrors({ ...hookCase('afterAll', tests.at(-1)!), location: suite.site.location }, errors, startedAt);
  }
}
