import type { Execution } from '../engine/execution.js';
import type { Launch } from '../engine/launch.js';
import type { LaunchEvent } from '../events/events.js';
import type { Entities } from './action.js';
import { recordingReads, type LaunchScope } from './launch-scope.js';
import { perform, type Substitutable } from './substitution.js';

/** Options of `LaunchContext.background`. */
export interface BackgroundOptions {
  /** What is being waited for, as error messages show it. */
  readonly description: string;
  /** Active tests do not start until the work is done. */
  readonly blocksTests?: boolean;
  /** @internal The work has a deadline of its own, so the launch's does not apply while it runs. */
  readonly hasDeadline?: boolean;
}

/** What an action, a substitution or a handler can see of the running launch. */
export class LaunchContext {
  /** @internal */
  readonly launch: Launch;
  /** @internal */
  readonly scope: LaunchScope;
  /** @internal */
  readonly execution: Execution;
  /** Values that enclosing actions provide. Inside an event handler, `locals.event` is the event. */
  readonly locals: Readonly<{ event?: LaunchEvent; [name: string]: unknown }>;

  /** @internal */
  constructor(launch: Launch, scope: LaunchScope, execution: Execution, locals: LaunchContext['locals'] = {}) {
    this.launch = launch;
    this.scope = scope;
    this.execution = execution;
    this.locals = locals;
  }

  /** The launch configurations in scope, launch arguments included. They can be assigned to. */
  get launchConfigurations(): Record<string, string | undefined> {
    return recordingReads(this.scope.configurations, this.launch.host.usedArguments);
  }

  /** The environment that processes in this scope get. It can be assigned to. */
  get environment(): Record<string, string | undefined> {
    return this.scope.environment;
  }

  /** True under `--print-launch` and `--show-args`, when an action should have no effect outside the launch. */
  get dryRun(): boolean {
    return this.launch.host.mode !== 'run';
  }

  /** True once the launch has begun to shut down. */
  get isShutdown(): boolean {
    return this.launch.signal.aborted;
  }

  /** Works out the text of a substitution. */
  perform(value: Substitutable): Promise<string> {
    return perform(value, this);
  }

  /** Passes an event to the registered handlers, once the present actions have been executed. */
  emitEvent(event: LaunchEvent): void {
    this.launch.events.emit(event);
  }

  /**
   * Runs `work` while the launch goes on, then executes the actions that it returns. The signal aborts at
   * shutdown, and an error fails the launch. Actions that come `after` this one wait for it. A dry run skips it.
   */
  background(options: BackgroundOptions, work: (signal: AbortSignal) => Promise<Entities>): void {
    if (!this.dryRun) this.launch.executor.background(this, options, work);
  }

  /** @internal */
  with({
    scope = this.scope,
    execution = this.execution,
    locals,
  }: {
    scope?: LaunchScope;
    execution?: Execution;
    locals?: LaunchContext['locals'];
  }): LaunchContext {
    return new LaunchContext(this.launch, scope, execution, locals ? { ...this.locals, ...locals } : this.locals);
  }

  /** @internal Executes actions now, as children of the present one. */
  visit(entities: Entities): Promise<void> {
    return this.launch.executor.visit(entities, this);
  }

  /** @internal In a dry run, shows what would be executed later. */
  async preview(entities: Entities): Promise<void> {
    if (this.dryRun) await this.launch.executor.preview(entities, this);
  }
}
