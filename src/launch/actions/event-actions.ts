import { SIGNAL_NAMES, signalName, signalNumber, type SignalName } from '../../process/ending.js';
import { EventHandler } from '../events/handlers.js';
import { LaunchError } from '../input/errors.js';
import { checkValue, either, required, rule, STRING } from '../input/options.js';
import { Action, type ActionOptions, type Entities, type EntitiesCallback } from '../model/action.js';
import type { LaunchContext, LaunchEvent } from '../model/contract.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { listNames, selectByName } from '../processes/process-selector.js';

const HANDLER = rule('an event handler, such as new OnProcessExit(...)', (value) => value instanceof EventHandler);
const ACTION = rule('an action', (value) => value instanceof Action);
const EVENT = rule('an object with a name', (value) => typeof (value as LaunchEvent | null)?.name === 'string');
export const SIGNAL = rule(`a signal (${SIGNAL_NAMES.join(', ')})`, (value) =>
  typeof value === 'number' ? signalName(value) !== undefined : signalNumber(String(value)) !== undefined,
);

/** Makes a handler react to events from now on. It runs in the scope where it is registered. */
export class RegisterEventHandler extends Action {
  readonly #handler: EventHandler;

  constructor(eventHandler: EventHandler, options?: ActionOptions) {
    super(options, {});
    this.#handler = checkValue('RegisterEventHandler', 'its first argument', eventHandler, HANDLER);
  }

  override describe(): string {
    return this.#handler.describe();
  }

  override children(): readonly (Entities | EntitiesCallback)[] {
    return this.#handler.reactions();
  }

  async execute(context: LaunchContext): Promise<void> {
    if (!context.dryRun) return context.register(this.#handler);
    for (const reaction of this.#handler.reactions()) {
      if (typeof reaction === 'function') context.execution.unresolved = 'A function decides what it does.';
      else await context.preview(reaction);
    }
  }
}

/** Stops a handler from reacting to further events. */
export class UnregisterEventHandler extends Action {
  readonly #handler: EventHandler;

  constructor(eventHandler: EventHandler, options?: ActionOptions) {
    super(options, {});
    this.#handler = checkValue('UnregisterEventHandler', 'its first argument', eventHandler, HANDLER);
  }

  override describe(): string {
    return this.#handler.describe();
  }

  execute(context: LaunchContext): void {
    context.unregister(this.#handler);
  }
}

/** Options of `EmitEvent`. */
export interface EmitEventOptions extends ActionOptions {
  /** An event of your own, or a request such as `Shutdown` or `SignalProcess`, which is carried out. */
  readonly event: LaunchEvent | Action;
}

/** Passes an event to the registered handlers. */
export class EmitEvent extends Action<EmitEventOptions> {
  constructor(options: EmitEventOptions) {
    super(options, { event: required(either(EVENT, ACTION)) });
  }

  override describe(): string {
    return this.options.event instanceof Action ? '' : this.options.event.name;
  }

  execute(context: LaunchContext): Entities {
    const { event } = this.options;
    return event instanceof Action ? event : context.emitEvent(event);
  }
}

export interface ProcessRequestOptions extends ActionOptions {
  /** The action that launched the process, or its name. */
  readonly processMatcher: Action | string;
}

const PROCESS_MATCHER = required(either(ACTION, STRING));

function targets(matcher: Action | string, { launch, dryRun }: LaunchContext): LaunchedProcess[] {
  const found =
    typeof matcher === 'string'
      ? selectByName(launch.processes, matcher)
      : launch.processes.filter(({ action }) => action === matcher);
  if (found.length > 0 || dryRun) return found;
  const wanted = typeof matcher === 'string' ? matcher : matcher.describe();
  const started = listNames(launch.processes) || 'nothing';
  throw new LaunchError(`No process matches '${wanted}'. Started so far: ${started}.`);
}

/** Sends a signal to a process. */
export class SignalProcess extends Action<ProcessRequestOptions & { readonly signalNumber: SignalName | number }> {
  constructor(options: ProcessRequestOptions & { readonly signalNumber: SignalName | number }) {
    super(options, { processMatcher: PROCESS_MATCHER, signalNumber: required(SIGNAL) });
  }

  execute(context: LaunchContext): void {
    const { processMatcher, signalNumber: signal } = this.options;
    const name = typeof signal === 'number' ? signalName(signal)! : signal;
    for (const { control } of targets(processMatcher, context)) {
      if (control) void control.signal(name);
    }
  }
}

/** Stops a process as the shutdown would. It does not respawn. */
export class ShutdownProcess extends Action<ProcessRequestOptions> {
  constructor(options: ProcessRequestOptions) {
    super(options, { processMatcher: PROCESS_MATCHER });
  }

  execute(context: LaunchContext): void {
    for (const process of targets(this.options.processMatcher, context)) {
      context.background({ description: `the stop of ${process.name}` }, async () => process.control?.stop());
    }
  }
}
