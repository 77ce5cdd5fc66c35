import { LaunchError, UsageError } from '../../../launch/input/errors.js';
import type { Entities } from '../../../launch/model/action.js';
import type { LaunchContext, LaunchView } from '../../../launch/model/contract.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import { abortable, now } from '../../../process/clock.js';
import { describeEnding } from '../../../process/ending.js';
import { Caller } from '../network/caller.js';
import { Deadline } from '../network/deadline.js';
import type { Network } from '../network/network.js';
import { rosNetwork } from '../network/ros-network.js';

/** An action that hangs must not keep a deadline from starting. */
const IDLE_SECONDS = 1;

const launchCaller = (launch: LaunchView): Caller => new Caller(launch.resource(rosNetwork));

/** Creating the test node blocks for a moment. The processes that are due start first, and boot meanwhile. */
export async function networkOnceIdle(launch: LaunchView, signal: AbortSignal): Promise<Network> {
  await launch.changes.until(() => launch.idle || undefined, { signal, timeout: IDLE_SECONDS });
  return launch.resource(rosNetwork);
}

/** `deadline` gives a new one each time that it is called. */
export type RosWork = (caller: Caller, deadline: () => Deadline, signal: AbortSignal) => Promise<Entities>;

/** Does ROS work that the tests wait for. By default each step may take the description's `readyTimeout`. */
export function beforeTests(
  context: LaunchContext,
  description: string,
  work: RosWork,
  timeout = context.launch.readyTimeout,
): void {
  const { launch } = context;
  context.background({ description, blocksTests: true, hasDeadline: true }, async (signal) => {
    await networkOnceIdle(launch, signal);
    const deadline = (): Deadline => new Deadline(launch.host.deadlines ? timeout : Infinity, signal);
    return work(launch.resource(launchCaller), deadline, signal);
  });
}

function ignoreAbort(): void {}

/** Makes a launch's error show the output of the process that it is about. */
function blaming(process: LaunchedProcess, error: unknown): unknown {
  return error instanceof LaunchError ? new LaunchError(error.message, { processes: [process] }) : error;
}

/**
 * Does work on a process's present life, and again on each later one. It fails at once if the process ends for good
 * meanwhile.
 */
export function inEachLife(
  process: LaunchedProcess,
  context: LaunchContext,
  description: string,
  work: RosWork,
  since = now(),
): void {
  const { launch } = context;
  const life = process.life!;
  const lifeEnds = (signal: AbortSignal): Promise<true> =>
    launch.changes.until(() => !life.info.running || undefined, { signal });
  const respawns = (signal: AbortSignal): Promise<boolean> =>
    launch.changes.until(() => (process.finished ? false : process.life !== life || undefined), { signal });
  const endedMeanwhile = (seconds: number): LaunchError => {
    const retries = process.finished ? '' : ` Respawning it has not helped within ${seconds} s.`;
    const message = `${process.name} ${describeEnding(life.info)} during ${description}.${retries}`;
    return new LaunchError(message, { processes: [process] });
  };

  beforeTests(context, description, async (caller, deadline, shutdown) => {
    const over = new AbortController();
    const signal = AbortSignal.any([shutdown, over.signal]);
    const { seconds } = deadline();
    const deadlineInLife = (): Deadline => new Deadline(seconds, signal);
    void lifeEnds(signal).then(() => over.abort(), ignoreAbort);
    try {
      await abortable(work(caller, deadlineInLife, signal), signal);
      // Even a process that has finished may be restarted.
      const nextLife = launch.changes.until(() => process.life !== life || undefined, { signal: shutdown });
      void nextLife.then(() => inEachLife(process, context, description, work), ignoreAbort);
    } catch (error) {
      if (shutdown.aborted || error instanceof UsageError) throw error;
      if (life.info.running) throw blaming(process, error);
      // A process that dies at this point in every life would otherwise hold up the launch for ever.
      const hopeful = now() - since < seconds;
      if (hopeful && (await respawns(shutdown))) return inEachLife(process, context, description, work, since);
      life.accounted = true;
      if (life.stopSignals.length === 0) throw endedMeanwhile(seconds);
    } finally {
      over.abort();
    }
  });
}
