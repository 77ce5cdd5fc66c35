import { basename } from 'node:path';
import { formatCommand } from '../../text/shell-words.js';
import type { ProcessExited } from '../events/events.js';
import { OnProcessExit, react, REACTION, type Reaction } from '../events/handlers.js';
import {
  BOOLEAN,
  either,
  FUNCTION,
  listOf,
  OBJECT,
  required,
  rule,
  type Schema,
  type SchemaOf,
} from '../input/options.js';
import { Action, type ActionOptions, type Entities, type EntitiesCallback } from '../model/action.js';
import type { LaunchContext } from '../model/contract.js';
import { describeText, PAIRS, TEXT, type Substitutable, type SubstitutablePairs } from '../model/substitution.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { awaitProcess } from '../ready/await-process.js';
import { kindsOf, type ReadyCheck, type ReadyCondition } from '../ready/ready-condition.js';
import { planProcess, type CommandPlan } from './plan-process.js';
import { ProcessRunner, type ProcessPlan } from './process-runner.js';

/** Options of every action that starts a process. */
export interface ProcessOptions extends ActionOptions {
  /** The process is called `<name>-<n>`. By default, the program's file name. */
  readonly name?: Substitutable;
  /** By default, the directory that launchtest was run from. */
  readonly cwd?: Substitutable;
  /** Replaces the environment, but for the variables that unbuffer output and isolate ROS. */
  readonly env?: SubstitutablePairs | Readonly<Record<string, string | undefined>>;
  /** Adds to the environment. */
  readonly additionalEnv?: SubstitutablePairs;
  /** Joins the command with spaces and gives it to `/bin/sh`. The value of a substitution stays text. */
  readonly shell?: boolean;
  /** Words to put before the command, such as `'valgrind -q'`. By default, the `launch-prefix` configuration. */
  readonly prefix?: Substitutable;
  /** Output always goes to the log file. `'screen'`, `'both'` and `'full'` show it in the terminal too. */
  readonly output?: 'log' | 'screen' | 'both' | 'own_log' | 'full' | Exclude<Substitutable, string>;
  /** Gives the process a terminal, so that a C program's `printf` arrives at once. */
  readonly emulateTty?: boolean;
  /** Seconds from SIGINT to SIGTERM. Default 5. */
  readonly sigtermTimeout?: Substitutable;
  /** Seconds from SIGTERM to SIGKILL. Default 5. */
  readonly sigkillTimeout?: Substitutable;
  /** Tests, and actions that come `after` this one, wait for this. By default a process is ready once started. */
  readonly ready?: ReadyCondition | ReadyCheck;
  /** Executed each time the process ends. A `Shutdown` here waits until no respawn is left. */
  readonly onExit?: Reaction<ProcessExited>;
  /** Shuts the launch down when the process has ended for good. */
  readonly required?: boolean;
  /** Starts the process again when it ends; with `'on-failure'`, only if it did not exit with 0. */
  readonly respawn?: boolean | 'on-failure' | Exclude<Substitutable, string>;
  /** Seconds before each respawn. Default 0. */
  readonly respawnDelay?: Substitutable;
  /** By default there is no limit. */
  readonly respawnMaxRetries?: Substitutable;
  /** A crash, such as SIGSEGV, does not fail the launch. */
  readonly mayCrash?: boolean;
  /** Prints the command when the process starts. */
  readonly logCmd?: boolean;
}

/** Options of `ExecuteProcess`. */
export interface ExecuteProcessOptions extends ProcessOptions {
  /** The program and its arguments, one item each. An item that is a list is joined. */
  readonly cmd: readonly Substitutable[];
}

const PROCESS_SCHEMA: SchemaOf<Omit<ProcessOptions, keyof ActionOptions>> = {
  name: TEXT,
  cwd: TEXT,
  env: PAIRS,
  additionalEnv: PAIRS,
  shell: BOOLEAN,
  prefix: TEXT,
  output: TEXT,
  emulateTty: BOOLEAN,
  sigtermTimeout: TEXT,
  sigkillTimeout: TEXT,
  ready: either(OBJECT, FUNCTION),
  onExit: REACTION,
  required: BOOLEAN,
  respawn: TEXT,
  respawnDelay: TEXT,
  respawnMaxRetries: TEXT,
  mayCrash: BOOLEAN,
  logCmd: BOOLEAN,
};

/** Carries out a process's `onExit`, for as long as the process has lives left. */
class OwnExitHandler extends OnProcessExit {
  constructor(
    processName: string,
    private readonly onExit: Reaction<ProcessExited>,
  ) {
    super({
      targetAction: processName,
      onExit: (event, context) => {
        if (!event.respawning) context.launch.events.unregister(this);
        return react(onExit, event, context);
      },
    });
  }

  override reactions(): readonly (Entities | EntitiesCallback)[] {
    return [this.onExit];
  }
}

/** The base of every action that starts one process. */
export abstract class ProcessAction<Options extends ProcessOptions = ProcessOptions> extends Action<Options> {
  /** @internal */
  constructor(options: Options, schema: Schema) {
    super(options, { ...schema, ...PROCESS_SCHEMA });
  }

  /** @internal Works out what to run. */
  protected abstract command(context: LaunchContext): Promise<CommandPlan>;

  /** @internal Called when the first life has begun. */
  protected started(_process: LaunchedProcess, _context: LaunchContext): Entities | Promise<Entities> {}

  async execute(context: LaunchContext): Promise<Entities> {
    if (context.launch.host.mode === 'show-args') return context.preview(this.#listedOnExit());
    const { ready, onExit, logCmd }: ProcessOptions = this.options;
    const condition = typeof ready === 'function' ? { check: ready } : ready;
    const kinds = condition ? kindsOf(`The ready condition of ${this.describe()}`, condition, context) : [];
    const plan = await planProcess(await this.command(context), this.options, context);
    if (context.dryRun) return this.#draw(plan, context);
    if (context.isShutdown) {
      if (context.locals.event?.name === 'shutdown') {
        context.launch.warn(`${this.describe()} was not started: no process can start during the shutdown.`);
      }
      return;
    }

    const runner = new ProcessRunner(context, plan);
    const { process } = runner;
    if (onExit) context.launch.events.register(new OwnExitHandler(process.name, onExit), context);
    if (logCmd) context.launch.log(`${process.name}: ${formatCommand(plan.argv)}`);
    await runner.start();
    if (condition) awaitProcess(process, condition, kinds, context);
    else process.becameReady();
    return this.started(process, context);
  }

  override children(): readonly (Entities | EntitiesCallback)[] {
    return [this.options.onExit];
  }

  #listedOnExit(): Entities {
    return typeof this.options.onExit === 'function' ? [] : this.options.onExit;
  }

  async #draw(plan: ProcessPlan, context: LaunchContext): Promise<void> {
    const { execution, launch } = context;
    const env = Object.entries(plan.env).filter(([name, value]) => launch.host.environment[name] !== value);
    const unset = Object.keys(launch.host.environment).filter((name) => plan.env[name] === undefined);
    execution.summary = launch.nameProcess(plan.baseName);
    execution.details = {
      cmd: plan.argv,
      cwd: plan.cwd,
      env: Object.fromEntries(env),
      unsetEnv: unset,
      ...execution.details,
    };
    await context.preview(this.#listedOnExit());
  }
}

/** Starts a program. */
export class ExecuteProcess extends ProcessAction<ExecuteProcessOptions> {
  constructor(options: ExecuteProcessOptions) {
    const words = listOf(TEXT);
    super(options, {
      cmd: required(
        rule('a list of the program and its arguments', (value) => words.accepts(value) && (value as []).length > 0),
      ),
    });
  }

  override describe(): string {
    const { name, cmd } = this.options;
    return name === undefined ? basename(describeText(cmd[0]!).split(' ')[0]!) : describeText(name);
  }

  /** @internal */
  protected async command(): Promise<CommandPlan> {
    return { cmd: this.options.cmd, name: this.options.name };
  }
}
