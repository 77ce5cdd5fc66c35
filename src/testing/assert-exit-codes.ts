import { AssertionFailure, UsageError } from '../launch/input/errors.js';
import { checkOptions, checkValue, listOf, rule } from '../launch/input/options.js';
import type { LaunchedProcess } from '../launch/processes/launched-process.js';
import type { Life } from '../launch/processes/life.js';
import { listNames } from '../launch/processes/process-selector.js';
import { endingSignal, signalName, signalNumber, type SignalName } from '../process/ending.js';
import { ProcInfoHandler } from './proc-info-handler.js';
import { FILTER_SCHEMA, ProcessLookup, type ProcessFilter } from './process-lookup.js';

/** Options of `assertExitCodes`. */
export interface ExitCodeOptions extends ProcessFilter {
  /** Only these pass. `'SIGINT'`, `-2` and `130` all name death by SIGINT. */
  readonly allowableExitCodes?: readonly (number | SignalName)[];
}

const CODES = listOf(
  rule(
    "an exit code or a signal's name",
    (value) => Number.isInteger(value) || signalNumber(String(value)) !== undefined,
  ),
);
const PROC_INFO = rule("the test's procInfo", (value) => value instanceof ProcInfoHandler);
/** For each process. */
const MOST_FAULTS = 5;

function isAllowed({ info }: Life, code: number | SignalName): boolean {
  const signal = typeof code === 'string' ? code : signalName(code < 0 ? -code : code - 128);
  return code === info.exitCode || (signal !== undefined && signal === endingSignal(info));
}

/** A line for each life that did not end as allowed. */
function faultsOf({ name, lives }: LaunchedProcess, allowed: ExitCodeOptions['allowableExitCodes']): string[] {
  const endedWell = (life: Life): boolean =>
    allowed ? allowed.some((code) => isAllowed(life, code)) : life.endedCleanly;
  const which = (life: Life): string =>
    lives.length > 1 ? ` (life ${life.info.restarts + 1} of ${lives.length})` : '';
  const bad = lives.filter((life) => !endedWell(life));
  return bad.slice(0, MOST_FAULTS).map((life) => `${name}${which(life)} ${life.describe()}`);
}

/**
 * Asserts that processes ended well, in every life. By default that is with code 0, or on the first stop
 * signal that launchtest sent.
 */
export function assertExitCodes(procInfo: ProcInfoHandler, options: ExitCodeOptions = {}): void {
  const owner = 'assertExitCodes';
  const { launch } = checkValue(owner, 'the first argument', procInfo, PROC_INFO);
  const { allowableExitCodes: allowed } = checkOptions(owner, options, { ...FILTER_SCHEMA, allowableExitCodes: CODES });
  const processes = new ProcessLookup(owner, launch, options, 'all').require();

  const running = processes.filter(({ finished }) => !finished);
  if (running.length > 0) {
    const verb = running.length === 1 ? 'is' : 'are';
    throw new UsageError(
      `${owner}: ${listNames(running)} ${verb} still running, so there is no exit code yet.\n` +
        'Move the assertion to a postShutdownSuite, or first await procInfo.assertWaitForShutdown(process).',
    );
  }
  for (const life of processes.flatMap(({ lives }) => lives)) life.accounted = true;
  const faults = processes.flatMap((process) => faultsOf(process, allowed).map((text) => ({ process, text })));
  if (faults.length === 0) return;
  const wanted = allowed ? allowed.join(', ') || 'none' : 'code 0, or the first stop signal that launchtest sent';
  throw new AssertionFailure(`${faults.map(({ text }) => text).join('\n')}\nAllowed: ${wanted}.`, {
    processes: [...new Set(faults.map(({ process }) => process))],
  });
}
