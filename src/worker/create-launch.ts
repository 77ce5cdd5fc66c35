import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { launchFileReader, type LaunchFileReader } from '../launch/actions/file-reader.js';
import { Launch } from '../launch/engine/launch.js';
import type { LaunchHost } from '../launch/model/host.js';
import { extraReadyKinds } from '../launch/ready/select-kinds.js';
import { isStdin } from '../protocol/stdin.js';
import { isolate, type Isolation } from '../ros/middleware/isolation.js';
import { firstNodeStart } from '../ros/nodes/node.js';
import { ROS_READY_KINDS } from '../ros/test-node/actions/ready-kinds.js';
import { warmUp } from '../ros/test-node/actions/warm-up.js';
import type { FileRun } from './file-run.js';

/** Python and rcutils otherwise hold back their output when it goes to a pipe. */
const UNBUFFERED = { PYTHONUNBUFFERED: '1', RCUTILS_LOGGING_BUFFERED_STREAM: '0' };

function createHost(run: FileRun, isolation: Isolation | undefined): LaunchHost {
  const { mode, kind, piped, launchArguments, scratchDir, verbose, inspect } = run.assignment;
  const defined = (variables: Readonly<Record<string, string | undefined>>): Record<string, string> =>
    Object.fromEntries(Object.entries(variables).filter((entry): entry is [string, string] => entry[1] !== undefined));
  const logDir = run.nextLogDir();
  // The nodes' own logs go with the launch's, and do not pile up in ~/.ros.
  const rosLogs = process.env.ROS_LOG_DIR || process.env.ROS_HOME ? {} : { ROS_LOG_DIR: join(logDir, 'ros') };
  return {
    mode: mode === 'list' ? 'print-launch' : mode,
    launchArguments,
    usedArguments: run.usedArguments,
    environment: defined({ ...process.env, ...rosLogs, ...UNBUFFERED }),
    essentialEnvironment: defined({ ...UNBUFFERED, ...isolation?.environment }),
    confinedVariables: Object.keys(isolation?.environment ?? {}),
    file: run.assignment.file,
    piped: piped !== undefined && isStdin(run.assignment.file) ? Buffer.from(piped, 'base64') : undefined,
    cwd: run.startDirectory,
    logDir,
    scratchDir: mkdtempSync(join(scratchDir, 'launch-')),
    pipeStock: run.assignment.pipeStock,
    verbose,
    deadlines: !inspect,
    moreTime: kind === 'launch' ? 'raise --up-within' : 'set readyTimeout on the LaunchDescription',
    confine: (environment, cwd = run.startDirectory) =>
      defined({ ...environment, ...isolation?.pin(environment, cwd) }),
    report: (event) => run.send(event),
  };
}

/** The readers of launch files are loaded on first use. */
const FILE_READER: LaunchFileReader = {
  load: async (...args) => (await import('../frontend/load.js')).loadLaunchFile(...args),
  expand: async (...args) => (await import('../frontend/load.js')).expandFile(...args),
};

/** Reserves a domain for the next launch, unless the run needs none. */
export async function isolateLaunch(run: FileRun): Promise<Isolation | undefined> {
  if (!run.assignment.isolate || run.assignment.mode !== 'run') return undefined;
  return isolate(run.assignment.scratchDir, (message) => run.send({ type: 'warning', message }));
}

/** Makes a launch, with the layers above the engine plugged in. */
export function createLaunch(run: FileRun, isolation: Isolation | undefined): Launch {
  const launch = new Launch(createHost(run, isolation));
  launch.provide(launchFileReader, () => FILE_READER);
  launch.provide(extraReadyKinds, () => ROS_READY_KINDS);
  launch.provide(firstNodeStart, warmUp);
  return launch;
}
