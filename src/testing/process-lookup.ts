import { ProcessAction } from '../launch/actions/execute-process.js';
import type { Launch } from '../launch/engine/launch.js';
import { UsageError } from '../launch/input/errors.js';
import { BOOLEAN, checkValue, either, oneOrMany, rule, show, STRING, type SchemaOf } from '../launch/input/options.js';
import { Action } from '../launch/model/action.js';
import type { LaunchedProcess } from '../launch/processes/launched-process.js';
import type { ProcInfo } from '../launch/processes/proc-info.js';
import { listNames, selectByName } from '../launch/processes/process-selector.js';
import { nextTurn } from '../process/clock.js';
import { didYouMean } from '../text/nearest-name.js';

/**
 * The action that launched a process, its record, or its name. A name is matched exactly first, then as a part or a
 * glob.
 */
export type ProcessRef = Action | ProcInfo | string;

/** As `cmdArgs`, selects the processes that were given no arguments. */
export const NO_CMD_ARGS: unique symbol = Symbol('NO_CMD_ARGS');

/** Narrows down the processes that a name matches. */
export interface MatchOptions {
  /** Arguments that the process must have been given. */
  readonly cmdArgs?: string | readonly string[] | typeof NO_CMD_ARGS;
  /** A name that matches several processes is an error. Default true. */
  readonly strictProcMatching?: boolean;
}

/** Selects the processes that an assertion is about. */
export interface ProcessFilter extends MatchOptions {
  /** By default, all. */
  readonly process?: ProcessRef;
}

const PROCESS_REF = rule('an action, a process name or a ProcInfo', (value) => {
  if (typeof value === 'string') return value !== '';
  return value instanceof Action || typeof (value as ProcInfo | null)?.logFile === 'string';
});

export const MATCH_SCHEMA: SchemaOf<MatchOptions> = {
  cmdArgs: either(
    oneOrMany(STRING),
    rule('NO_CMD_ARGS', (value) => value === NO_CMD_ARGS),
  ),
  strictProcMatching: BOOLEAN,
};

export const FILTER_SCHEMA: SchemaOf<ProcessFilter> = { process: PROCESS_REF, ...MATCH_SCHEMA };

/** Seconds that a wait takes at most, unless it says otherwise. */
export const DEFAULT_WAIT_SECONDS = 10;

export function checkProcess(owner: string, process: ProcessRef): ProcessRef {
  return checkValue(owner, 'the process', process, PROCESS_REF);
}

/** Where a test has started an action again, whether the earlier processes are meant too. */
export type Starts = 'latest' | 'all';

function describeFilter({ process, cmdArgs }: ProcessFilter): string {
  const withArguments = cmdArgs === undefined ? '' : ` with the arguments ${show(cmdArgs)}`;
  if (process === undefined) return `process${withArguments}`;
  const reference = process instanceof Action ? `the action ${process.describe()}` : show(process);
  return `process that matches ${reference}${withArguments}`;
}

function hasArguments({ identity: { cmd } }: LaunchedProcess, cmdArgs: MatchOptions['cmdArgs'] = []): boolean {
  if (cmdArgs === NO_CMD_ARGS) return cmd.length === 1;
  return [cmdArgs].flat().every((argument) => cmd.includes(argument, 1));
}

/** Finds the processes that a filter selects, again and again as the launch starts more. */
export class ProcessLookup {
  #found: LaunchedProcess[] = [];
  #searched = -1;

  constructor(
    private readonly owner: string,
    private readonly launch: Launch,
    private readonly filter: ProcessFilter,
    private readonly starts: Starts = 'latest',
  ) {
    // `{ process: context.typo }` must not widen an assertion to every process.
    if ('process' in filter) checkProcess(owner, filter.process!);
  }

  /** Those that have been launched so far. There may be none. */
  get found(): readonly LaunchedProcess[] {
    if (this.#searched !== this.launch.processes.length) {
      this.#found = this.#search();
      this.#searched = this.launch.processes.length;
    }
    return this.#found;
  }

  /** More processes may yet be selected. */
  get open(): boolean {
    const { process, strictProcMatching = true } = this.filter;
    const isContainer = process instanceof Action && !(process instanceof ProcessAction);
    const isLooseName = typeof process === 'string' && !strictProcMatching;
    const several = process === undefined || isContainer || isLooseName;
    return (several || this.found.length === 0) && this.launch.mayStartProcesses;
  }

  /** Those that have been launched so far. It is an error if there are none. */
  require(): readonly LaunchedProcess[] {
    if (this.found.length > 0) return this.found;
    const { process, cmdArgs } = this.filter;
    const { processes } = this.launch;
    const names = processes.flatMap(({ aliases }) => aliases);
    const hint = typeof process === 'string' && cmdArgs === undefined ? didYouMean(process, names) : '';
    const remedy =
      processes.length > 0
        ? `Its processes are: ${listNames(processes)}. Name one of those, or add the action to the description.`
        : 'Add the action to the description.';
    throw new UsageError(`${this.owner}: the launch has started no ${describeFilter(this.filter)}.${hint}\n${remedy}`);
  }

  /** The one process that is meant. If an action has been executed several times, that is its latest. */
  requireOne(): LaunchedProcess {
    return this.require().at(-1)!;
  }

  /** Waits as `Changes.until` does, calling `check` only once a process has been selected. */
  async until<T>(
    timeout: number,
    signal: AbortSignal,
    check: (found: readonly LaunchedProcess[], timedOut: boolean) => T | undefined,
  ): Promise<T> {
    // The caller may be about to start the process.
    if (this.found.length === 0) await nextTurn();
    return this.launch.changes.until(
      () => (this.found.length === 0 && this.open ? undefined : check(this.require(), false)),
      {
        signal,
        timeout,
        onTimeout: () => check(this.require(), true) as T,
      },
    );
  }

  #current(found: LaunchedProcess[]): LaunchedProcess[] {
    const replaced = new Set(this.starts === 'all' ? [] : found.flatMap(({ place }) => place.replaces));
    return found.filter((each) => !replaced.has(each));
  }

  #search(): LaunchedProcess[] {
    const { process, cmdArgs, strictProcMatching = true } = this.filter;
    const candidates = this.launch.processes.filter((each) => hasArguments(each, cmdArgs));
    if (process === undefined) return candidates;
    if (process instanceof Action) {
      const own = candidates.filter(({ action }) => action === process);
      // A group or an include stands for all the processes in it.
      return this.#current(own.length > 0 ? own : candidates.filter(({ place }) => place.actions.includes(process)));
    }
    if (typeof process !== 'string') return candidates.filter(({ name }) => name === process.name);
    const found = this.#current(selectByName(candidates, process));
    const areStartsOfOneAction = this.starts === 'all' && found.every(({ action }) => action === found[0]!.action);
    if (found.length <= 1 || areStartsOfOneAction || !strictProcMatching) return found;
    throw new UsageError(
      `${this.owner}: '${process}' matches ${found.length} processes: ${listNames(found)}.\n` +
        'Use a full name, the action or cmdArgs to pick one, or set strictProcMatching: false.',
    );
  }
}
