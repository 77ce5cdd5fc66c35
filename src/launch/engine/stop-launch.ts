import { LaunchError, messageOf } from '../input/errors.js';
import type { LaunchView } from '../model/contract.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { describeStrays } from '../processes/strays.js';
import type { Executor } from './executor.js';

const HANDLER_SECONDS = 5;

type Attempt = (step: () => unknown) => Promise<void>;

/** Stops dependents before what they depend on, and all others at once. */
async function stopProcesses(processes: readonly LaunchedProcess[], attempt: Attempt): Promise<void> {
  const stops = new Map<LaunchedProcess, Promise<void>>();
  // A process can depend only on earlier ones, so each one's dependents are in the map before it.
  for (const process of processes.toReversed()) {
    const dependents = [...stops].filter(([other]) => other.place.dependencies.has(process)).map(([, stop]) => stop);
    const stop = Promise.all(dependents).then(() => attempt(() => process.control?.stop()));
    stops.set(process, stop);
  }
  await Promise.all(stops.values());
}

/** Runs the shutdown handlers, stops the processes, and sweeps up. It never rejects. */
export async function stopLaunch(
  launch: LaunchView,
  executor: Executor,
  cleanups: (() => unknown)[],
  onError: (error: Error) => void,
): Promise<void> {
  const attempt: Attempt = async (step) => {
    try {
      await step();
    } catch (error) {
      if (error instanceof LaunchError) onError(error);
      else onError(new LaunchError(`The shutdown failed: ${messageOf(error)}`, { cause: error }));
    }
  };
  let hung = false;
  const finishHandlers = (): Promise<unknown> =>
    launch.changes.until(() => executor.idle || hung || undefined, {
      signal: new AbortController().signal,
      timeout: HANDLER_SECONDS,
      onTimeout: () => {
        hung = true;
        throw new LaunchError(`An event handler had not returned ${HANDLER_SECONDS} s into the shutdown.`, {
          location: executor.current?.action?.location,
        });
      },
    });
  const sweep = async (): Promise<void> => {
    const strays = await launch.supervisor.sweep();
    if (strays.length > 0) launch.warn(describeStrays('The launch', strays));
  };

  launch.root.emitEvent({ name: 'shutdown', reason: launch.shutdownReason });
  await attempt(finishHandlers);
  await stopProcesses(launch.processes, attempt);
  await attempt(finishHandlers);
  while (cleanups.length > 0) await attempt(cleanups.pop()!);
  await attempt(sweep);
}
