import { schedule } from '../../process/clock.js';
import { LaunchError } from '../input/errors.js';
import { labelOf } from '../model/action.js';
import type { LaunchView } from '../model/contract.js';
import type { Executor } from './executor.js';

/** Resolves when active tests may start, and rejects as soon as they never can. */
export async function awaitReadiness(
  launch: LaunchView,
  executor: Executor,
  expectsMark: () => boolean,
): Promise<void> {
  const blocking = () => [...executor.tasks].filter((task) => task.blocksTests);

  const overrun = (): void => {
    const stuck = executor.current?.action;
    const waits = [
      ...(stuck ? [`${labelOf(stuck)} has not returned`] : []),
      ...blocking().map(({ description }) => `${description} is not done`),
      ...executor.dependencies.describeWaits(),
      ...(expectsMark() ? ['ReadyToTest has not been reached'] : []),
    ];
    const message =
      `The launch was not ready after ${launch.readyTimeout} s: ${waits.join('; ')}.\n` +
      `If it needs longer, ${launch.host.moreTime}.`;
    launch.fail(new LaunchError(message, { location: stuck?.location }));
  };

  let cancelDeadline: (() => void) | undefined;
  const check = (): true | undefined => {
    // The launch's deadline stands still while a process is within a deadline of its own.
    if (executor.underOwnDeadline) {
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
