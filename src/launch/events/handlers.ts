import { BOOLEAN, checkOptions, either, FUNCTION, required, rule, STRING, type Schema } from '../input/options.js';
import { Action, ENTITIES, type Entities, type EntitiesCallback } from '../model/action.js';
import type { LaunchContext, LaunchEvent } from '../model/contract.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { selectByName } from '../processes/process-selector.js';
import type { ExecutionComplete, ProcessExited, ProcessIO, ProcessStarted, ShutdownEvent } from './events.js';

/** What a handler does: actions to execute, or a function that may return some. */
export type Reaction<Event extends LaunchEvent = LaunchEvent> =
  Entities | ((event: Event, context: LaunchContext) => Entities | Promise<Entities>);

export const REACTION = either(ENTITIES, FUNCTION);

async function react<Event extends LaunchEvent>(
  reaction: Reaction<Event>,
  event: Event,
  context: LaunchContext,
): Promise<Entities> {
  return typeof reaction === 'function' ? reaction(event, context) : reaction;
}

export interface HandlerOptions {
  /** Unregister the handler after its first event. */
  readonly handleOnce?: boolean;
}

/** Options of `EventHandler`. */
export interface EventHandlerOptions extends HandlerOptions {
  /** The name of the events to handle, or a function that picks them. */
  readonly matcher: string | ((event: LaunchEvent, context: LaunchContext) => boolean);
  readonly entities?: Reaction;
}

/** Reacts to events, such as your own from `EmitEvent`. Pass it to `RegisterEventHandler`. */
export class EventHandler {
  readonly #options: EventHandlerOptions;

  constructor(options: EventHandlerOptions) {
    this.#options = checkOptions(new.target.name, options, {
      matcher: required(either(STRING, FUNCTION)),
      entities: REACTION,
      handleOnce: BOOLEAN,
    });
  }

  /** @internal */
  get handleOnce(): boolean {
    return this.#options.handleOnce ?? false;
  }

  /** @internal */
  registered(_context: LaunchContext): void {}

  /** @internal Tells whether the handler could match an event of this name. */
  listensTo(name: string): boolean {
    return typeof this.#options.matcher === 'function' || this.#options.matcher === name;
  }

  /** @internal */
  matches(event: LaunchEvent, context: LaunchContext): boolean {
    const { matcher } = this.#options;
    return typeof matcher === 'string' ? event.name === matcher : matcher(event, context);
  }

  /** @internal */
  reactTo(event: LaunchEvent, context: LaunchContext): Promise<Entities> {
    return react(this.#options.entities, event, context);
  }

  /** @internal */
  reactions(): readonly (Entities | EntitiesCallback)[] {
    return [this.#options.entities];
  }

  /** How `--print-launch` shows it. */
  describe(): string {
    const { matcher } = this.#options;
    return this.constructor === EventHandler && typeof matcher === 'string' ? `on '${matcher}'` : this.constructor.name;
  }
}

export interface TargetOptions extends HandlerOptions {
  /** The action whose events to handle, a process name, or a function that picks actions. By default, all. */
  readonly targetAction?: Action | string | ((action: Action) => boolean);
}

const TARGET_SCHEMA: Schema = {
  targetAction: either(
    rule('an action', (value) => value instanceof Action),
    STRING,
    FUNCTION,
  ),
  handleOnce: BOOLEAN,
};

/** A completion names no process, but only the action that launched it. */
function concerns(event: LaunchEvent, { name, action }: LaunchedProcess): boolean {
  return event.processName === undefined ? event.action === action : event.processName === name;
}

/** Handles one kind of event, as it happens to one action. */
export abstract class TargetedHandler extends EventHandler {
  readonly #target: TargetOptions['targetAction'];

  /** @internal */
  constructor(name: string, options: TargetOptions, schema: Schema, entities?: Reaction<never>) {
    const { targetAction, handleOnce } = checkOptions(new.target.name, options, { ...schema, ...TARGET_SCHEMA });
    super({ matcher: name, entities: entities as Reaction, handleOnce });
    this.#target = targetAction;
  }

  /** @internal */
  override matches(event: LaunchEvent, context: LaunchContext): boolean {
    const target = this.#target;
    if (!super.matches(event, context)) return false;
    if (typeof target === 'string') {
      return selectByName(context.launch.processes, target).some((process) => concerns(event, process));
    }
    if (typeof target === 'function') return target(event.action as Action);
    return target === undefined || target === event.action;
  }

  override describe(): string {
    const target = this.#target instanceof Action ? this.#target.describe() : this.#target;
    return typeof target === 'string' ? `${super.describe()} ${target}`.trim() : super.describe();
  }
}

/** Reacts when a process starts. */
export class OnProcessStart extends TargetedHandler {
  constructor(options: TargetOptions & { readonly onStart: Reaction<ProcessStarted> }) {
    super('process-started', options, { onStart: required(REACTION) }, options?.onStart);
  }
}

/** Reacts when a process ends. */
export class OnProcessExit extends TargetedHandler {
  constructor(options: TargetOptions & { readonly onExit: Reaction<ProcessExited> }) {
    super('process-exited', options, { onExit: required(REACTION) }, options?.onExit);
  }
}

/** Reacts when an action is done: a process has ended for good, or a timer has fired. */
export class OnExecutionComplete extends TargetedHandler {
  constructor(options: TargetOptions & { readonly onCompletion: Reaction<ExecutionComplete> }) {
    super('execution-complete', options, { onCompletion: required(REACTION) }, options?.onCompletion);
  }
}

/** Reacts to what a process prints. */
export class OnProcessIO extends TargetedHandler {
  readonly #reactions: { readonly stdout: Reaction<ProcessIO>; readonly stderr: Reaction<ProcessIO> };

  constructor(
    options: TargetOptions & { readonly onStdout?: Reaction<ProcessIO>; readonly onStderr?: Reaction<ProcessIO> },
  ) {
    super('process-io', options, { onStdout: REACTION, onStderr: REACTION });
    this.#reactions = { stdout: options.onStdout, stderr: options.onStderr };
  }

  /** @internal */
  override matches(event: LaunchEvent, context: LaunchContext): boolean {
    return super.matches(event, context) && this.#reactions[(event as ProcessIO).stream] !== undefined;
  }

  /** @internal */
  override reactTo(event: LaunchEvent, context: LaunchContext): Promise<Entities> {
    const output = event as ProcessIO;
    return react(this.#reactions[output.stream], output, context);
  }

  /** @internal */
  override reactions(): readonly (Entities | EntitiesCallback)[] {
    return Object.values(this.#reactions);
  }
}

/** Reacts when the launch begins to shut down, before any process is signalled. It cannot start processes. */
export class OnShutdown extends EventHandler {
  constructor(options: HandlerOptions & { readonly onShutdown: Reaction<ShutdownEvent> }) {
    const { onShutdown, handleOnce } = checkOptions('OnShutdown', options, {
      onShutdown: required(REACTION),
      handleOnce: BOOLEAN,
    });
    super({ matcher: 'shutdown', entities: onShutdown as Reaction, handleOnce });
  }
}
