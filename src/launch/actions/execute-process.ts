import { basename } from 'node:path';
import { formatCommand } from '../../text/shell-words.js';
import type { ProcessExited } from '../events/events.js';
import { OnProcessExit, type Reaction } from '../events/handlers.js';
import { listOf, required, rule, type Schema } from '../input/options.js';
import { Action, type Entities, type EntitiesCallback } from '../model/action.js';
import type { LaunchContext, LaunchEvent, Substitutable } from '../model/contract.js';
import { describeText, TEXT } from '../model/substitution.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { awaitProcess } from '../ready/await-process.js';
import { kindsOf } from '../ready/select-kinds.js';
import { planProcess, type CommandPlan } from './plan-process.js';
import { PROCESS_SCHEMA, type ProcessOptions } from './process-options.js';
import { ProcessRunner, type ProcessPlan } from './process-runner.js';

/** Options of `ExecuteProcess`. */
export interface ExecuteProcessOptions extends ProcessOptions {
  /** The program and its arguments, one item each. An item that is a list is joined. */
  readonly cmd: readonly Substitutable[];
}

/** Carries out a process's `onExit`. It stays registered, since a restart can follow any ending. */
class OwnExitHandler extends OnProcessExit {
  #handledExits = 0;

  constructor(
    private readonly process: LaunchedProcess,
    private readonly onExit: Reaction<ProcessExited>,
  ) {
    super({ targetAction: process.name, onExit });
  }

  override reactTo(event: LaunchEvent, context: LaunchContext): Promise<Entities> {
    this.#handledExits++;
    return super.reactTo(event, context);
  }

  override reactions(): readonly (Entities | EntitiesCallback)[] {
    const { finished, lives } = this.process;
    const isSpent = finished && this.#handledExits === lives.length;
    return isSpent ? [] : [this.onExit];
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
    if (onExit) context.register(new OwnExitHandler(process, onExit));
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

const COMMAND = rule(
  'a list of the program and its arguments',
  (value) => listOf(TEXT).accepts(value) && (value as unknown[]).length > 0,
);

/** Starts a program. */
export class ExecuteProcess extends ProcessAction<ExecuteProcessOptions> {
  constructor(options: ExecuteProcessOptions) {
    super(options, { cmd: required(COMMAND) });
  }

  override describe(): string {
    const { name, cmd } = this.options;
    if (name !== undefined) return describeText(name);
    const [program] = describeText(cmd[0]!).split(' ');
    return basename(program!);
  }

  /** @internal */
  protected async command(): Promise<CommandPlan> {
    return { cmd: this.options.cmd, name: this.options.name };
  }
}
