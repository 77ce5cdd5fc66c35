import { walk } from '../launch/action.js';
import { LaunchError } from '../launch/errors.js';
import { now } from '../process/clock.js';
import type { Outcome } from '../protocol/results.js';
import { Skipped } from '../testing/fixtures.js';
import { SHUT_DOWN_BY_TEST } from '../testing/launch-handle.js';
import { programRuns, TestProgram } from '../testing/test-programs.js';
import { testsOf, withLabel, type Group, type LaunchPlan, type PlannedSuite, type PlannedTest } from './collect.js';
import { toFailure } from './failures.js';
import type { FileRun } from './file-run.js';
import { LaunchSession } from './launch-session.js';
import { RunScope } from './run-scope.js';
import { outcomeWithoutRunning, runHook, runTest } from './run-test.js';

const LAUNCH_FAILED: Outcome = { status: 'not-run', reason: 'not run, because the launch failed' };

/** Runs the suites of one group, with the launch or launches that they need. */
export async function runGroup(run: FileRun, group: Group, fileScope: RunScope): Promise<void> {
  if (group.launch.scope === 'test') {
    for (const planned of group.suites) {
      await runSuite(run, planned, group.launch, fileScope, (test, suiteScope) => withLaunch(run, test.launch, [test], suiteScope, async (session) => {
        if (planned.suite.phase === 'post-shutdown') await finishActivePhase(run, session);
        await runTest(run, planned.suite, test, session.scope);
      }));
    }
    return;
  }
  await withLaunch(run, group.launch, testsOf([group]), fileScope, async (session) => {
    for (const planned of group.suites) {
      if (planned.suite.phase === 'post-shutdown') await finishActivePhase(run, session);
      await runSuite(run, planned, group.launch, session.scope, (test, suiteScope) => runTest(run, planned.suite, test, suiteScope));
    }
  });
}

async function withLaunch(run: FileRun, plan: LaunchPlan, tests: readonly PlannedTest[], parent: RunScope, use: (session: LaunchSession) => Promise<void>): Promise<void> {
  const needed = !run.haltReason && (tests.length === 0 || tests.some(({ definition }) => definition.mark !== 'skip'));
  let ran = false;
  if (needed) {
    const session = new LaunchSession(run, plan, parent);
    const description = await session.describe();
    const mayMakeProgram = (item: unknown): boolean => typeof item === 'function' && /GTest|PyTest/.test(String(item));
    const hasWork = description && (tests.length > 0 || run.unreached.hasTestProgram || [...walk([description])].some(mayMakeProgram));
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
    const unless = test.definition.mark === 'skip' || run.abortError || !needed ? outcomeWithoutRunning(run, test) : undefined;
    run.reportRest([test.info], unless ?? LAUNCH_FAILED);
  }
}

/** Lets the launch's test programs finish, stops it, and reports their cases. Later calls do nothing. */
async function finishActivePhase(run: FileRun, session: LaunchSession): Promise<void> {
  const launch = session.launch!;
  const programs = launch.resource(programRuns);
  const running = (): boolean => programs.some(({ process }) => !process.finished);
  const expected = (): boolean => launch.mayStartProcesses && launch.announces(TestProgram);
  if (!launch.signal.aborted && !run.haltReason && (running() || expected())) {
    const { timeout } = run.assignment;
    const step = { subject: 'The wait for the test programs', timeout: Infinity, setting: '--timeout', scope: session.scope };
    const giveUp = (message: string) => (): never => {
      throw new LaunchError(`${message} If it needs longer, set --timeout.`, { location: launch.executor.current?.action?.location });
    };
    session.errors.push(...(await run.steps.run(step, () => session.scope.track('the wait', async (signal) => {
      run.steps.announce(timeout, 'The launch kept the worker busy while its test programs ran. Look for an endless loop or a blocking call in its event handlers.');
      const until = (holds: () => boolean, limit?: object): Promise<unknown> => launch.changes.until(() => holds() || undefined, { signal, ...limit });
      while (running() || expected()) {
        await until(() => running() || !expected(), { timeout, onTimeout: giveUp(`A GTest or PyTest had not started ${timeout} s after the other tests ended.`) });
        // Each program has a timeout of its own.
        await until(() => !running());
        await until(() => launch.executor.idle, { timeout, onTimeout: giveUp(`An event handler had not returned ${timeout} s after a test program ended.`) });
      }
    }))));
  }
  await session.stop();
  for (const program of programs.splice(0)) {
    for (const result of await program.results()) {
      const named = { ...result, name: withLabel(result.name, session.plan.scope === 'file' ? session.plan.label : session.plan.name), launch: session.plan.name };
      run.report(run.outcomes.has(`${named.suite}::${named.name}`) ? { ...named, name: withLabel(named.name, `${program.process.name} of ${session.plan.name}`) } : named);
    }
  }
}

/** Why an active test cannot run, if its launch is no longer up. */
function launchGone(session: LaunchSession | undefined, test: PlannedTest): Outcome | undefined {
  const launch = session?.launch;
  if (!launch?.signal.aborted) return undefined;
  if (launch.failed) return LAUNCH_FAILED;
  const remedy = launch.shutdownReason === SHUT_DOWN_BY_TEST ? " To give each test a launch of its own, set scope: 'test' on the suite." : '';
  const error = new LaunchError(`The test could not run: the launch had been shut down because ${launch.shutdownReason}.${remedy}`, { processes: (launch.signal.reason as LaunchError).processes });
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
    const excuse = (): Outcome | undefined => outcomeWithoutRunning(run, test) ?? blocked ?? (suite.phase === 'active' ? launchGone(parent.session, test) : undefined);
    if (!begun && !excuse()) {
      begun = true;
      for (const hook of suite.contents.beforeAll) {
        const errors = blocked ? [] : await runHook(run, 'beforeAll', hook, scope, timeout);
        if (errors[0] instanceof Skipped) blocked = { status: 'skipped', reason: errors[0].message };
        else if (errors.length > 0) {
          run.reportErrors({ suite: name, name: withLabel('beforeAll', plan.label), launch: test.info.launch, location: hook.site.location }, errors);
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
  for (const hook of begun ? suite.contents.afterAll.toReversed() : []) errors.push(...(await runHook(run, 'afterAll', hook, scope, timeout, true)));
  errors.push(...(await scope.end(timeout)));
  if (errors.length > 0) run.reportErrors({ suite: name, name: withLabel('afterAll', plan.label), launch: tests.at(-1)!.info.launch, location: suite.site.location }, errors, startedAt);
}
