import { basename } from 'node:path';
import type { ResultPromise } from 'execa';
import type { LaunchView } from '../../launch/model/contract.js';
import { LaunchedProcess } from '../../launch/processes/launched-process.js';

const commandCounter = (): { count: number } => ({ count: 0 });
const ignore = (): void => {};

/**
 * Gives a command a log and a place in the report, as a process of the launch has. It is not one of the
 * launch's processes, so no handler hears of it, and `procOutput` and `assertExitCodes` pass it over.
 */
export function logCommand(subprocess: ResultPromise, cwd: string, launch: LaunchView): LaunchedProcess | undefined {
  const { pid, spawnargs: cmd } = subprocess;
  if (pid === undefined) return undefined;
  const baseName = `$${basename(cmd[0]!)}`;
  const record = new LaunchedProcess(
    { baseName, cmd, cwd },
    {
      name: `${baseName}-${++launch.resource(commandCounter).count}`,
      actions: [],
      details: {},
      dependencies: new Set(),
      replaces: [],
      logDir: launch.host.logDir,
      verbose: launch.host.verbose,
      report: (event) => launch.host.report(event),
      fail: (error) => launch.fail(error),
      mayHandle: () => false,
      notify: ignore,
      emit: ignore,
      blame: ignore,
      complete: ignore,
    },
  );
  record.began(pid);
  record.becameReady();
  for (const stream of ['stdout', 'stderr'] as const) {
    subprocess[stream]?.on('data', (data: Buffer | string) => record.wrote(stream, Buffer.from(data)));
  }
  subprocess.once('exit', (exitCode, signal) => record.ended({ exitCode, signal }, false));
  subprocess.once('close', () => record.outputEnded());
  return record;
}
