import { schedule } from '../../process/clock.js';
import { ReadyToTest } from '../actions/ready-to-test.js';
import { LaunchError } from '../input/errors.js';
import { labelOf } from '../model/action.js';
import type { Launch } from './launch.js';

/** Resolves when active tests may start, and rejects as soon as they never can. */
export async function awaitReadiness(launch: Launch): Promise<void> {
  const { executor } = launch;
  const expectsMark = (): boolean => !launch.readyMarked && launch.announces(ReadyToTest);
  const blocking = () => [...executor.tasks].filter((task) => task.blocksTests);

  const overrun = (): void => {
    const stuck = executor.current?.action;
    const waits = [
      ...(stuck ? [`${labelOf(stuck)} has not returned`] : []),
      ...blocking().map(({ description }) => `${description} is not done`),
      ...executor.dependencies.describeWaits(),
      ...(expectsMark() ? ['ReadyToTest has not been reached'] : []),
    ];
    launch.fail(
      new LaunchError(
        `The launch was not ready after ${launch.readyTimeout} s: ${waits.join('; ')}.\nIf it needs longer, set readyTimeout on the LaunchDescription.`,
        { location: stuck?.location },
      ),
    );
  };

  let cancelDeadline: (() => void) | undefined;
  const check = (): true | undefined => {
    // The launch's deadline stands still while a process is within a deadline of its own.
    if ([...executor.tasks].some((task) => task.hasDeadline)) {
      cancelDeadline?.();
      cancelDeadline = undefined;
    } else if (launch.host.deadlines) cancelDeadline ??= schedule(launch.readyTimeout, overrun);
    if (!executor.idle || blocking().length > 0 || executor.dependencies.waiting.length > 0) return undefined;
    if (!expectsMark()) return true;
    if (launch.mayStartProcesses || launch.processes.some(({ finished }) => !finished)) return undefined;
    launch.fail(
      new LaunchError('ReadyToTest can no longer be reached: every process has ended, and no timer is left.', {
        processes: launch.processes,
      }),
    );
    return undefined;
  };

  try {
    await launch.changes.until(check, { signal: launch.signal });
  } finally {
    cancelDeadline?.();
  }
}
