// Where launch_testing and launchtest judge the end of a launch or of a process differently, and the words for it.
import { PythonProcess } from '../../frontend/python/python-process.js';
import type { Death } from '../../frontend/python/test-messages.js';
import type { Launch } from '../../launch/engine/launch.js';
import { ArgumentError, LaunchError, messageOf } from '../../launch/input/errors.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { reviewEndings } from '../../launch/processes/review-endings.js';
import type { Failure } from '../../protocol/results.js';
import type { Review } from '../launch-session.js';

const ASSERT_ON_IT = 'If that is expected, assert on its exit code in a post-shutdown test.';

function unnoticedEnding(process: LaunchedProcess, noticed: ReadonlySet<number>): string | undefined {
  const { action, crashes, life, name } = process;
  const crash = crashes.find(({ info }) => !noticed.has(info.pid));
  if (crash) return `${name} ${crash.describe()} before the shutdown, and no test looked at that. ${ASSERT_ON_IT}`;
  const isTestProgram = action instanceof PythonProcess && action.isTestProgram;
  if (!isTestProgram || !life?.overlooked) return undefined;
  life.accounted = true;
  return `${name}, which is a test program, ${life.describe()}, and no test looked at that. ${ASSERT_ON_IT}`;
}

/** The errors for crashes and failed test programs, but for the pids whose exit codes a test has `noticed`. */
export function unnoticedEndings({ processes }: Launch, noticed: ReadonlySet<number>): LaunchError[] {
  for (const life of processes.flatMap(({ lives }) => lives)) life.accounted ||= noticed.has(life.info.pid);
  return processes.flatMap((process) => {
    const message = unnoticedEnding(process, noticed);
    const { location } = process.action as PythonProcess;
    return message ? [new LaunchError(message, { processes: [process], location })] : [];
  });
}

function notingDifference(error: unknown): unknown {
  if (!(error instanceof LaunchError) || error instanceof ArgumentError) return error;
  const { processes, location } = error;
  const note = 'launch_testing lets this pass, and launchtest does not.';
  return new LaunchError(`${messageOf(error)}\n${note}`, { processes, location });
}

/** If the tests ran to their end, no error of their launch is one under `launch_test`, and each says so. */
export const REVIEW_OF_WHOLE_RUN: Review = { endings: reviewEndings, errors: (all) => all.map(notingDifference) };

function causeOfDeath({ readySeconds }: Death, launch: Launch, pythonsReason: string | undefined): string {
  if (readySeconds !== undefined) {
    const remedy = 'From Jazzy on, @launch_testing.ready_to_test_action_timeout(seconds) allows longer.';
    return `ReadyToTest was not reached within ${readySeconds} s.\n${remedy}`;
  }
  if (pythonsReason?.startsWith('Caught exception')) return 'one of its actions or handlers raised an exception.';
  if (pythonsReason?.startsWith('LaunchService.shutdown()')) return 'launch_service.shutdown() was called.';
  if (pythonsReason !== 'idle') return `${launch.shutdownReason}.`;
  const fates = launch.processes.slice(-4).map(({ name, fate }) => `${name} ${fate}`);
  const remedy = 'To test on after that, put @launch_testing.markers.keep_alive on generate_test_description.';
  return `no process was left${fates.length > 0 ? `: ${fates.join(', ')}` : ''}.\n${remedy}`;
}

/** Why a launch ended under its tests, and where the running test had got to. */
export function describeDeath(death: Death, launch: Launch, pythonsReason: string | undefined): Failure {
  const { frames } = death;
  const stage = frames ? 'finished' : 'started';
  const cause = causeOfDeath(death, launch, pythonsReason);
  const message = `The launch ended before its active tests had ${stage}, because ${cause}`;
  return { message, frames, location: frames?.[0] && { file: frames[0].file, line: frames[0].line } };
}
