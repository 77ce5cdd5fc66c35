import type { Launch } from '../launch/engine/launch.js';
import { AssertionFailure, LaunchError } from '../launch/input/errors.js';
import { checkOptions, INTEGER, SECONDS, type Schema } from '../launch/input/options.js';
import type { LaunchedProcess } from '../launch/processes/launched-process.js';
import type { Life } from '../launch/processes/life.js';
import type { ProcInfo } from '../launch/processes/proc-info.js';
import { totalUsage, type Usage } from '../process/usage.js';
import {
  DEFAULT_WAIT_SECONDS,
  MATCH_SCHEMA,
  ProcessLookup,
  type MatchOptions,
  type ProcessRef,
  type Starts,
} from './process-lookup.js';
import type { Scope } from './scope.js';

/** Options of a wait for a process. */
export interface ProcessWaitOptions extends MatchOptions {
  /** Seconds. Default 10. */
  readonly timeout?: number;
}

/** The processes of a launch: the `procInfo` of a test. Iterating gives a record for every life of each. */
export class ProcInfoHandler implements Iterable<ProcInfo> {
  /** @internal */
  readonly launch: Launch;
  readonly #scope: Scope;

  /** @internal */
  constructor(launch: Launch, scope: Scope) {
    this.launch = launch;
    this.#scope = scope;
  }

  *[Symbol.iterator](): Iterator<ProcInfo> {
    for (const { lives } of this.launch.processes) for (const { record } of lives) yield record;
  }

  /** The names of the processes that have been launched so far. */
  processNames(): string[] {
    return this.launch.processes.map(({ name }) => name);
  }

  /** The latest life of a process. */
  get(process: ProcessRef, options: MatchOptions = {}): ProcInfo {
    const found = this.#lookUp('procInfo.get', process, options).requireOne();
    if (!found.life) throw new AssertionFailure(`${found.name} ${found.fate}.`);
    return found.life.record;
  }

  /** Every life of a process, oldest first. */
  lives(process: ProcessRef, options: MatchOptions = {}): ProcInfo[] {
    return this.#lookUp('procInfo.lives', process, options, {}, 'all')
      .require()
      .flatMap(({ lives }) => lives.map(({ record }) => record));
  }

  /**
   * The CPU time and the peaks of a process and its descendants so far, over all its lives. Given the record of
   * one life, it is that life's.
   */
  usage(process: ProcessRef, options: MatchOptions = {}): Usage {
    const found = this.#lookUp('procInfo.usage', process, options).requireOne();
    if (!found.life) throw new AssertionFailure(`${found.name} ${found.fate}.`);
    this.launch.supervisor.meter.look();
    const life = found.lives.find(({ record }) => record === process);
    const usage = life ? totalUsage([life.usage!]) : found.usage;
    // Zeros would be within any budget.
    if (usage.peakMemoryBytes > 0) return usage;
    throw new LaunchError(`procInfo.usage: ${found.name} ended too soon after its start to be measured.`);
  }

  /** Waits until a process has started, or with `restarts` until it has respawned that many times. */
  assertWaitForStartup(
    process: ProcessRef,
    options: ProcessWaitOptions & { readonly restarts?: number } = {},
  ): Promise<ProcInfo> {
    return this.#scope.track('assertWaitForStartup', (signal) => {
      const lookup = this.#lookUp('assertWaitForStartup', process, options, { timeout: SECONDS, restarts: INTEGER });
      const { timeout = DEFAULT_WAIT_SECONDS, restarts = 0 } = options;
      return lookup.until(timeout, signal, (_found, timedOut) => {
        const target = lookup.requireOne();
        if (target.lives.length > restarts) return target.life!.record;
        if (!target.finished && !timedOut) return undefined;
        const progress = `it has restarted ${Math.max(target.lives.length - 1, 0)} of ${restarts} times`;
        throw new AssertionFailure(
          target.finished
            ? `${target.name} ${target.fate} and will not start again: ${progress}`
            : `${target.name} did not restart within ${timeout} s: ${progress}`,
          { processes: [target] },
        );
      });
    });
  }

  /**
   * Waits until a process has ended, and gives that life. For a process that respawns, it is the present life that
   * must end.
   */
  assertWaitForShutdown(process: ProcessRef, options: ProcessWaitOptions = {}): Promise<ProcInfo> {
    return this.#scope.track('assertWaitForShutdown', (signal) => {
      const lookup = this.#lookUp('assertWaitForShutdown', process, options, { timeout: SECONDS });
      const { timeout = DEFAULT_WAIT_SECONDS } = options;
      const awaited = new Map<LaunchedProcess, Life | undefined>();
      const lifeMeant = ({ lives, life }: LaunchedProcess): Life | undefined =>
        lives.find(({ record }) => record === process) ?? life;
      return lookup.until(timeout, signal, (found, timedOut) => {
        for (const each of found) {
          if (!awaited.get(each)) awaited.set(each, lifeMeant(each));
        }
        const running = found.filter((each) => awaited.get(each)?.info.running ?? !each.finished);
        const lives = [...awaited.values()].filter((life) => life !== undefined);
        for (const life of lives) life.awaited = true;
        if (running.length === 0) return lives.at(-1)?.record ?? this.get(process);
        if (timedOut) {
          throw new AssertionFailure(`${running[0]!.name} was still running after ${timeout} s`, {
            processes: running,
          });
        }
        return undefined;
      });
    });
  }

  #lookUp(
    owner: string,
    process: ProcessRef,
    options: MatchOptions,
    extraOptions: Schema = {},
    starts?: Starts,
  ): ProcessLookup {
    const checked = checkOptions(owner, options, { ...MATCH_SCHEMA, ...extraOptions });
    return new ProcessLookup(owner, this.launch, { ...checked, process }, starts);
  }
}
