import type { ListedLaunch } from '../../frontend/python/test-messages.js';
import { LaunchError } from '../../launch/input/errors.js';
import type { Outcome } from '../../protocol/results.js';
import { createLaunch, isolateLaunch } from '../create-launch.js';
import type { FileRun } from '../file-run.js';
import type { PreparedLaunch } from '../launch-session.js';
import { Listener } from './listener.js';

/** A Python process that has loaded the file, in the domain of a launch that has not started. */
export interface OpenFile extends PreparedLaunch {
  readonly listener: Listener;
  readonly launches: readonly ListedLaunch[];
}

/** The error that stands for a failure outside any test. */
export function errorOf(outcome: Outcome): LaunchError {
  const { message, location } =
    'failures' in outcome ? outcome.failures[0]! : { message: outcome.status, location: undefined };
  return new LaunchError(message, { location });
}

async function awaitListing(listener: Listener): Promise<readonly ListedLaunch[]> {
  for (;;) {
    const message = await listener.next();
    if (message.type === 'tests-listed') return message.launches;
    if (message.type === 'tests-result') throw errorOf(message.outcome);
    if (message.type === 'lost') throw new LaunchError(message.message, { location: message.location });
  }
}

/** The domain comes first, since importing the file may make a node or run a program. */
export async function openFile(run: FileRun): Promise<OpenFile> {
  const isolation = await isolateLaunch(run);
  const launch = createLaunch(run, isolation);
  const listener = new Listener(run, launch);
  let started = false;
  try {
    await listener.start();
    started = true;
    return { isolation, launch, listener, launches: await awaitListing(listener) };
  } catch (error) {
    if (started) await listener.stop();
    await isolation?.release();
    throw error;
  }
}

/** For a file none of whose launches is to run. */
export async function closeUnused({ listener, isolation }: OpenFile): Promise<void> {
  await listener.awaitExit();
  await listener.stop();
  await isolation?.release();
}
