import { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ExecaScriptMethod, Options, ResultPromise } from 'execa';
import { UsageError } from '../../launch/input/errors.js';
import { isPlainObject } from '../../launch/input/options.js';
import type { LaunchView } from '../../launch/model/contract.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { escalate, type StopTimeouts } from '../../process/escalate.js';
import { inheritedMark, markedEnvironment, newRunMark } from '../../process/marks.js';
import { findMarked, ownStartTick } from '../../process/process-table.js';
import { formatCommand } from '../../text/shell-words.js';
import type { Scope } from '../scope.js';
import { logCommand } from './command-log.js';

type Execa = typeof import('execa');
type Call = (...args: unknown[]) => unknown;
type Pipeable = Promise<unknown> & { pipe: unknown };

/** A command has had its time when its test is over. */
const STOP_TIMEOUTS: StopTimeouts = { sigtermTimeout: 1, sigkillTimeout: 0.5 };

function mergeOptions(earlier: Options, later: Options): Options {
  return { ...earlier, ...later, env: { ...earlier.env, ...later.env } } as Options;
}

/** Takes the options from the end of `(file, args, options)`. What ends a template is one of its values. */
function splitOptions(args: readonly unknown[]): [command: unknown[], options: Options] {
  const last = args.at(-1);
  const hasOptions = !Array.isArray(args[0]) && isPlainObject(last);
  return hasOptions ? [args.slice(0, -1), last as Options] : [[...args], {}];
}

/** As in execa, a call with options alone gives a function that has them too. */
function bindable(bound: Options, run: (command: unknown[], options: Options) => unknown): Call {
  const call: Call = (...args) => {
    if (isPlainObject(args[0])) return bindable(mergeOptions(bound, args[0]), run);
    const [command, options] = splitOptions(args);
    return run(command, mergeOptions(bound, options));
  };
  return Object.assign(call, { sync: refuseSync, s: refuseSync });
}

function refuseSync(): never {
  throw new UsageError('$.sync would hold up the output and the deadlines of the launch. Write await $`...` instead.');
}

/** The commands that one test, suite or fixture runs. All that they start is ended when it ends. */
export class Commands {
  readonly $ = bindable({}, (command, options) => this.#run(command, options)) as ExecaScriptMethod;
  /** The records of those that ran inside a launch. */
  readonly logged: LaunchedProcess[] = [];
  readonly #mark = `${inheritedMark() ?? newRunMark()}.${Math.random().toString(36).slice(2)}.`;
  #started = 0;

  /** There is no launch yet in a description function. */
  constructor(
    private readonly scope: Scope,
    private readonly launch: () => LaunchView | undefined,
  ) {}

  #run(command: unknown[], options: Options): ResultPromise {
    this.scope.requireOpen('$');
    if (this.#started === 0) this.scope.defer('The end of the commands of $', () => stopMarked(this.#mark));
    const mark = `${this.#mark}${++this.#started}.`;
    const launch = this.launch();
    const cwd = options.cwd instanceof URL ? fileURLToPath(options.cwd) : (options.cwd ?? '.');
    const place = resolve(launch?.host.cwd ?? '.', cwd);
    const env = markedEnvironment(this.#environment(options, place), mark);

    const { $ } = createRequire(import.meta.url)('execa') as Execa;
    // execa's own clean-up would take over the worker's signals.
    const start = $({ ...options, cwd: place, env, extendEnv: false, cleanup: false } as Options) as Call;
    const subprocess = start(...command) as ResultPromise;
    const record = launch && logCommand(subprocess, place, launch);
    if (record) {
      this.logged.push(record);
      // It may be what a wait is waiting for, as `ros2 topic pub` is.
      launch.addLauncher(() => !record.finished);
    }
    this.#track(subprocess, mark);
    return this.#withOwnPipe(subprocess);
  }

  #environment({ env, extendEnv = true }: Options, cwd: string): NodeJS.ProcessEnv {
    const launch = this.launch();
    if (!launch) return { ...(extendEnv && process.env), ...env };
    const inherited = extendEnv ? launch.root.scope.environment : launch.host.essentialEnvironment;
    return launch.host.confine({ ...inherited, ...env } as Record<string, string>, cwd);
  }

  /** Makes awaiting the subprocess the same as awaiting any other wait. */
  #track(subprocess: ResultPromise, mark: string): void {
    const result = subprocess.then();
    const label = `$\`${formatCommand(subprocess.spawnargs)}\``;
    const wait = this.scope.track(label, (signal) => {
      signal.addEventListener('abort', () => {
        const stopping = stopMarked(mark);
        // The scope ends only when that is done, so the command gets no second signal from there.
        this.scope.defer(`The end of ${label}`, () => stopping);
      });
      return result;
    });
    Object.assign(subprocess, {
      then: wait.then.bind(wait),
      catch: wait.catch.bind(wait),
      finally: wait.finally.bind(wait),
    });
  }

  /** By itself, execa would start the next command of a pipeline outside the launch. */
  #withOwnPipe<T extends Pipeable>(source: T): T {
    const pipe = source.pipe as (destination: unknown, options: object) => Pipeable;
    source.pipe = bindable({}, (command, given) => {
      const { from, to, unpipeSignal, ...options } = given as Options & Record<string, unknown>;
      const started = command[0] instanceof ChildProcess;
      const destination = started ? command[0] : this.#run(command, { ...options, stdin: 'pipe' } as Options);
      // The pipeline reports its failure.
      source.catch(() => {});
      return this.#withOwnPipe(pipe(destination, { from, to, unpipeSignal }));
    });
    return source;
  }
}

function stopMarked(mark: string): Promise<unknown> {
  const since = ownStartTick();
  return escalate(() => findMarked(mark, since), STOP_TIMEOUTS);
}
