import { LaunchError, messageOf } from '../input/errors.js';
import { warnOfStrays, type LaunchedProcess } from '../processes/launched-process.js';
import type { Launch } from './launch.js';

const HANDLER_SECONDS = 5;

/** Runs the shutdown handlers, stops dependents before what they depend on, and sweeps up. It never rejects. */
export async function stopLaunch(launch: Launch, cleanups: (() => unknown)[]): Promise<void> {
  const attempt = async (step: () => unknown): Promise<void> => {
    try {
      await step();
    } catch (error) {
      launch.errors.push(
        error instanceof LaunchError
          ? error
          : new LaunchError(`The shutdown failed: ${messageOf(error)}`, { cause: error }),
      );
    }
  };
  let hung = false;
  const finishHandlers = (): Promise<unknown> =>
    launch.changes.until(() => launch.executor.idle || hung || undefined, {
      signal: new AbortController().signal,
      timeout: HANDLER_SECONDS,
      onTimeout: () => {
        hung = true;
        throw new LaunchError(`An event handler had not returned ${HANDLER_SECONDS} s into the shutdown.`, {
          location: launch.executor.current?.action?.location,
        });
      },
    });

  launch.events.emit({ name: 'shutdown', reason: launch.shutdownReason });
  await attempt(finishHandlers);

  const stops = new Map<LaunchedProcess, Promise<void>>();
  // A process can depend only on earlier ones, so each one's dependents are in the map before it.
  for (const process of launch.processes.toReversed()) {
    const dependents = [...stops].filter(([other]) => other.dependencies.has(process)).map(([, stop]) => stop);
    stops.set(
      process,
      Promise.all(dependents).then(() => attempt(() => process.control?.stop())),
    );
  }
  await Promise.all(stops.values());
  await attempt(finishHandlers);

  while (cleanups.length > 0) await attempt(cleanups.pop()!);
  await attempt(async () => warnOfStrays(launch, 'The launch', await launch.supervisor.sweep()));
}
