// The contract between the engine and what it executes. The engine implements it, and an action sees nothing else.
import type { Supervisor } from '../../process/supervisor.js';
import type { SourceLocation } from '../../text/source-location.js';
import type { LaunchedProcess, ProcessIdentity } from '../processes/launched-process.js';
import type { Changes } from './changes.js';
import type { LaunchHost } from './host.js';
import type { LaunchScope } from './launch-scope.js';

/** Something that happened in a launch. An event of your own is any object with a `name`. */
export interface LaunchEvent {
  readonly name: string;
  readonly [field: string]: unknown;
}

/** Goes wherever a substitution goes: a literal, a function of the launch context, or a list of these to join. */
export type Substitutable =
  | string
  | number
  | bigint
  | boolean
  | URL
  | { perform(context: LaunchContext): string | Promise<string>; describe(): string }
  | Promise<string>
  | ((context: LaunchContext) => Substitutable | Promise<Substitutable>)
  | readonly Substitutable[];

/** What a context needs of an `Action`. */
export interface Entity {
  readonly options: { readonly condition?: unknown };
  /** @internal */
  readonly location: SourceLocation | undefined;
  execute(context: LaunchContext): unknown;
  describe(): string;
}

/** Lists may nest, and empty values are passed over. */
export type Nested<T> = T | readonly Nested<T>[] | null | undefined | false | void;

/** A function that yields actions later, in a handler or a loop. */
export type Later<T> = (...args: never[]) => Nested<T> | Promise<Nested<T>>;

/** What the engine must know of an action before it has run. Most actions have no role. */
export type ActionRole =
  /** It only holds other actions, and has no line of its own in `--print-launch`. */
  | 'list'
  /** It can start no process. */
  | 'inert'
  /** The tests wait for it. It is inert too. */
  | 'ready-mark'
  /** The launch is not stopped before it has run. */
  | 'test-program';

/** What the engine needs of an `EventHandler`. */
export interface Handler {
  readonly handleOnce: boolean;
  /** Called when it has been registered in a launch that runs. */
  registered(context: LaunchContext): void;
  /** Tells whether it could match an event of this name. */
  listensTo(name: string): boolean;
  matches(event: LaunchEvent, context: LaunchContext): boolean;
  reactTo(event: LaunchEvent, context: LaunchContext): Promise<Nested<Entity>>;
  /** All that it may execute. */
  reactions(): readonly (Nested<Entity> | Later<Entity>)[];
}

/** One execution of one action, on which the action leaves notes for `--print-launch` and for error messages. */
export interface ExecutionNotes {
  readonly action: Entity | undefined;
  /** Replaces the action's own description, once substitutions are known. */
  summary: string | undefined;
  details: Record<string, unknown> | undefined;
  /** Why what it would do later cannot be told. */
  unresolved: string | undefined;
  /** The launch file that it includes. */
  includedFile: string | undefined;
  /** Itself, then its ancestors. */
  lineage(): ExecutionNotes[];
  /** Gives an error the place of the action, and the includes that led there. */
  locate(error: unknown): Error;
  /** The same for an error in the file that this execution includes. */
  locateInside(error: unknown): Error;
}

/** Makes one of the things that a launch has a single instance of. It is also the key to that instance. */
export type Resource<T> = (launch: LaunchView) => T;

/** The launch as a whole, as its actions see it. */
export interface LaunchView {
  readonly host: LaunchHost;
  /** The context of the description. */
  readonly root: LaunchContext;
  readonly changes: Changes;
  readonly processes: readonly LaunchedProcess[];
  readonly supervisor: Supervisor;
  readonly readyTimeout: number;
  /** No action or event is waiting to be handled. */
  readonly idle: boolean;
  /** A process that has not started yet still might, without a test asking for it. */
  readonly mayStartProcesses: boolean;
  /** The same, for work that waits for a process to be set up, and so must not count itself. */
  readonly expectsProcesses: boolean;
  /** Active tests have been allowed to start. */
  readonly ready: boolean;
  /** Aborts when the shutdown begins. */
  readonly signal: AbortSignal;
  /** Why the launch is shutting down, worded to follow "because". */
  readonly shutdownReason: string | undefined;
  /** The error that ended the launch. */
  readonly failed: Error | undefined;
  readonly stopped: boolean;
  hasExecuted(role: ActionRole): boolean;
  /** False when an event of this name is sure to go unhandled, so that it need not be made. */
  mayHandle(name: string): boolean;
  /** Adds something outside the engine that can start processes, for as long as `mayLaunch` holds. */
  addLauncher(mayLaunch: () => boolean): void;
  nameProcess(baseName: string): string;
  /** Gives this launch's one instance of something, made on first use. */
  resource<T>(key: Resource<T>): T;
  /** Runs `cleanup` once the processes have been stopped. */
  onStopped(cleanup: () => unknown): void;
  log(text: string): void;
  warn(message: string): void;
  /** Ends the launch because of an error. */
  fail(error: Error): void;
  /** Stops every process. The first call gives the reason, and all calls resolve when nothing is left. */
  shutdown(reason: string, error?: Error): Promise<void>;
}

/** Options of `LaunchContext.background`. */
export interface BackgroundOptions {
  /** What is being waited for, as error messages show it. */
  readonly description: string;
  /** Active tests do not start until the work is done. */
  readonly blocksTests?: boolean;
  /** @internal The work has a deadline of its own, so the launch's does not apply while it runs. */
  readonly hasDeadline?: boolean;
}

export type Locals = Readonly<{ event?: LaunchEvent; [name: string]: unknown }>;

/** What an action, a substitution or a handler can see of the running launch. */
export interface LaunchContext {
  /** Values that enclosing actions provide. Inside an event handler, `locals.event` is the event. */
  readonly locals: Locals;
  /** The launch configurations in scope, launch arguments included. They can be assigned to. */
  readonly launchConfigurations: Record<string, string | undefined>;
  /** The environment that processes in this scope get. It can be assigned to. */
  readonly environment: Record<string, string | undefined>;
  /** True under `--print-launch` and `--show-args`, when an action should have no effect outside the launch. */
  readonly dryRun: boolean;
  /** True once the launch has begun to shut down. */
  readonly isShutdown: boolean;
  /** Works out the text of a substitution. */
  perform(value: Substitutable): Promise<string>;
  /** Passes an event to the registered handlers, once the present actions have been executed. */
  emitEvent(event: LaunchEvent): void;
  /**
   * Runs `work` while the launch goes on, then executes the actions that it returns. The signal aborts at
   * shutdown, and an error fails the launch. Actions that come `after` this one wait for it. A dry run skips it.
   */
  background(options: BackgroundOptions, work: (signal: AbortSignal) => Promise<Nested<Entity>>): void;

  /** @internal */
  readonly launch: LaunchView;
  /** @internal */
  readonly scope: LaunchScope;
  /** @internal */
  readonly execution: ExecutionNotes;
  /** @internal */
  with(changes: { readonly scope?: LaunchScope; readonly locals?: Locals }): LaunchContext;
  /** @internal Executes actions now, as children of the present one. */
  visit(entities: Nested<Entity>): Promise<void>;
  /** @internal In a dry run, shows what would be executed later. */
  preview(entities: Nested<Entity>): Promise<void>;
  /** @internal Gives `--print-launch` a line for something that is no action, and gives the context below it. */
  draw(kind: string, location: SourceLocation | undefined): LaunchContext;
  /** @internal Runs `job` once the present actions and events have been handled. */
  enqueue(job: () => void | Promise<void>): void;
  /** @internal Reports an error to whoever started this action: a test, or else the launch. */
  fail(error: unknown): void;
  /** @internal The handler runs in this context. */
  register(handler: Handler): void;
  /** @internal */
  unregister(handler: Handler): void;
  /** @internal Adds the record of a process that this action is about to start. */
  addProcess(identity: ProcessIdentity): LaunchedProcess;
}
