import type { Child, ChildSpec } from '../../process/child.js';
import { LaunchError, messageOf } from '../input/errors.js';
import type { LaunchContext, LaunchView } from '../model/contract.js';

export function stopTool({ supervisor }: LaunchView, child: Child): Promise<string[]> {
  return supervisor.stop(child, { sigtermTimeout: 0.5, sigkillTimeout: 0.5 }, () => {});
}

/** Starts a program that works for the launch, not one under test. It is stopped with the launch. */
export async function startTool(
  { launch, scope }: LaunchContext,
  argv: readonly string[],
  onOutput: ChildSpec['onOutput'],
): Promise<Child> {
  try {
    const child = await launch.supervisor.start({
      argv,
      cwd: launch.host.cwd,
      env: launch.host.confine(scope.environment),
      onOutput,
    });
    launch.onStopped(() => stopTool(launch, child));
    return child;
  } catch (error) {
    throw new LaunchError(`${argv[0]} could not be started: ${messageOf(error)}.`);
  }
}
