import { LaunchError } from '../launch/input/errors.js';
import { caseId } from '../protocol/results.js';
import { programRuns } from '../testing/test-programs.js';
import { withLabel } from './collect.js';
import type { FileRun } from './file-run.js';
import type { LaunchSession } from './launch-session.js';

/** Lets the launch's test programs finish, stops it, and reports their cases. Later calls do nothing. */
export async function finishActivePhase(run: FileRun, session: LaunchSession): Promise<void> {
  const launch = session.launch!;
  const programs = launch.resource(programRuns);
  const running = (): boolean => programs.some(({ process }) => !process.finished);
  const expected = (): boolean => launch.mayStartProcesses && launch.foresees('test-program');
  if (!launch.signal.aborted && !run.haltReason && (running() || expected())) {
    const { timeout } = run.assignment;
    const step = {
      subject: 'The wait for the test programs',
      timeout: Infinity,
      setting: '--timeout',
      scope: session.scope,
    };
    const giveUp = (message: string) => (): never => {
      throw new LaunchError(`${message} If it needs longer, set --timeout.`, {
        location: launch.busyAt,
      });
    };
    session.errors.push(
      ...(await run.steps.run(step, () =>
        session.scope.track('the wait', async (signal) => {
          run.steps.announce(
            timeout,
            'The launch kept the worker busy while its test programs ran. Look for an endless loop or a blocking call in its event handlers.',
          );
          const until = (holds: () => boolean, limit?: object): Promise<unknown> =>
            launch.changes.until(() => holds() || undefined, { signal, ...limit });
          while (running() || expected()) {
            await until(() => running() || !expected(), {
              timeout,
              onTimeout: giveUp(`A GTest or PyTest had not started ${timeout} s after the other tests ended.`),
            });
            // Each program has a timeout of its own.
            await until(() => !running());
            await until(() => launch.idle, {
              timeout,
              onTimeout: giveUp(`An event handler had not returned ${timeout} s after a test program ended.`),
            });
          }
        }),
      )),
    );
  }
  await session.stop();
  for (const program of programs.splice(0)) {
    for (const result of await program.results()) {
      const named = {
        ...result,
        name: withLabel(result.name, session.plan.scope === 'file' ? session.plan.label : session.plan.name),
        launch: session.plan.name,
      };
      run.report(
        run.outcomes.has(caseId(named))
          ? { ...named, name: withLabel(named.name, `${program.process.name} of ${session.plan.name}`) }
          : named,
      );
    }
  }
}
