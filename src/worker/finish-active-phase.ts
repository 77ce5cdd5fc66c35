import type { Launch } from '../launch/engine/launch.js';
import { LaunchError } from '../launch/input/errors.js';
import { caseId, type CaseResult } from '../protocol/results.js';
import { programRuns } from '../testing/test-programs.js';
import { withLabel, type LaunchPlan } from './collect.js';
import type { FileRun } from './file-run.js';
import type { LaunchSession } from './launch-session.js';

const OVERRUN =
  'The launch kept the worker busy while its test programs ran. ' +
  'Look for an endless loop or a blocking call in its event handlers.';

function runsProgram(launch: Launch): boolean {
  return launch.resource(programRuns).some(({ process }) => !process.finished);
}

function expectsProgram(launch: Launch): boolean {
  return launch.mayStartProcesses && launch.foresees('test-program');
}

function hasProgramsLeft(launch: Launch): boolean {
  return runsProgram(launch) || expectsProgram(launch);
}

async function awaitPrograms(run: FileRun, launch: Launch, signal: AbortSignal): Promise<void> {
  const { timeout } = run.assignment;
  run.steps.announce(timeout, OVERRUN);
  const until = (holds: () => boolean, limit?: object): Promise<unknown> =>
    launch.changes.until(() => holds() || undefined, { signal, ...limit });
  const orFail = (message: string): object => ({
    timeout,
    onTimeout(): never {
      throw new LaunchError(`${message} If it needs longer, set --timeout.`, { location: launch.busyAt });
    },
  });
  while (hasProgramsLeft(launch)) {
    await until(
      () => runsProgram(launch) || !expectsProgram(launch),
      orFail(`A GTest or PyTest had not started ${timeout} s after the other tests ended.`),
    );
    // Each program has a timeout of its own.
    await until(() => !runsProgram(launch));
    await until(
      () => launch.idle,
      orFail(`An event handler had not returned ${timeout} s after a test program ended.`),
    );
  }
}

/** Labels a program's case with its launch, and with its process too if that name has been reported already. */
function nameCase(run: FileRun, plan: LaunchPlan, process: string, result: CaseResult): CaseResult {
  const label = plan.scope === 'file' ? plan.label : plan.name;
  const named = { ...result, name: withLabel(result.name, label), launch: plan.name };
  if (!run.outcomes.has(caseId(named))) return named;
  return { ...named, name: withLabel(named.name, `${process} of ${plan.name}`) };
}

/** Lets the launch's test programs finish, stops it, and reports their cases. Later calls do nothing. */
export async function finishActivePhase(run: FileRun, session: LaunchSession): Promise<void> {
  const { scope, plan } = session;
  const launch = session.launch!;
  const cutShort = launch.signal.aborted || run.haltReason;
  if (!cutShort && hasProgramsLeft(launch)) {
    const step = { subject: 'The wait for the test programs', timeout: Infinity, setting: '--timeout', scope };
    const wait = (): Promise<void> => scope.track('the wait', (signal) => awaitPrograms(run, launch, signal));
    const errors = await run.steps.run(step, wait);
    session.errors.push(...errors);
  }
  await session.stop();
  for (const program of launch.resource(programRuns).splice(0)) {
    for (const result of await program.results()) run.report(nameCase(run, plan, program.process.name, result));
  }
}
