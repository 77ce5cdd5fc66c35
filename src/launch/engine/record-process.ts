import { LaunchedProcess, type ProcessIdentity } from '../processes/launched-process.js';
import type { EngineContext } from './execution.js';

/** Makes the record of a process, tied to its execution. `onError` takes what makes the launch count as failed. */
export function recordProcess(
  identity: ProcessIdentity,
  context: EngineContext,
  onError: (error: Error) => void,
): LaunchedProcess {
  const { launch, execution } = context;
  const lineage = execution.lineage();
  const process = new LaunchedProcess(identity, {
    name: launch.nameProcess(identity.baseName),
    actions: lineage.flatMap(({ action }) => action ?? []),
    details: execution.details ?? {},
    dependencies: new Set(lineage.flatMap(({ dependencies }) => dependencies)),
    replaces: launch.processes.filter(({ action, finished }) => action === execution.action && finished),
    logDir: launch.host.logDir,
    verbose: launch.host.verbose,
    report: (event) => launch.host.report(event),
    notify: () => launch.changes.notify(),
    mayHandle: (name) => launch.mayHandle(name),
    emit: (event) => context.emitEvent(event),
    blame: (error) => onError(execution.locate(error)),
    fail: (error) => launch.fail(error),
    complete: () => complete(),
  });
  // Only now, since a record whose log cannot be written never completes.
  const complete = execution.holdCompletion();
  execution.processes.push(process);
  return process;
}
