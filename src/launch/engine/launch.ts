import { setMaxListeners } from 'node:events';
import { Supervisor } from '../../process/supervisor.js';
import type { DeclaredArgument } from '../../protocol/inspection.js';
import { ProcessAction } from '../actions/execute-process.js';
import { Log, Shutdown } from '../actions/flow.js';
import type { LaunchDescription } from '../actions/launch-description.js';
import { ReadyToTest } from '../actions/ready-to-test.js';
import { TimerAction } from '../actions/timer-action.js';
import { LaunchError } from '../input/errors.js';
import { walk, type Entities } from '../model/action.js';
import { Changes } from '../model/changes.js';
import { LaunchContext } from '../model/contract.js';
import type { LaunchHost } from '../model/host.js';
import { dictionary, LaunchScope } from '../model/launch-scope.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { EventBus } from './event-bus.js';
import { Execution } from './execution.js';
import { Executor } from './executor.js';
import { awaitReadiness } from './readiness.js';
import { stopLaunch } from './stop-launch.js';

const DEFAULT_READY_TIMEOUT = 30;

/** One running launch: all the state that descriptions, being immutable, do not have. */
export class Launch {
  readonly changes = new Changes();
  readonly executor = new Executor(this);
  readonly events = new EventBus(this);
  readonly processes: LaunchedProcess[] = [];
  readonly declaredArguments = new Map<string, DeclaredArgument>();
  /** The value that each declared argument took. */
  readonly argumentValues: Record<string, string> = dictionary();
  /** All that makes this launch fail, whether or not it also ended it. */
  readonly errors: Error[] = [];
  readonly context: LaunchContext;
  readyTimeout = DEFAULT_READY_TIMEOUT;
  readyMarked = false;
  /** Active tests have been allowed to start. */
  ready = false;
  /** The error that ended the launch. */
  failed: Error | undefined;
  /** Why the launch is shutting down, worded to follow "because". */
  shutdownReason: string | undefined;
  stopped = false;
  /** Counts the processes of this launch that can themselves launch more. */
  launchers = 0;
  readonly #shutdown = new AbortController();
  readonly #resources = new Map<unknown, unknown>();
  readonly #cleanups: (() => unknown)[] = [];
  #supervisor: Supervisor | undefined;
  #stopping: Promise<void> | undefined;
  #named = 0;

  constructor(readonly host: LaunchHost) {
    setMaxListeners(0, this.signal);
    this.context = new LaunchContext(
      this,
      new LaunchScope(dictionary(host.launchArguments), dictionary(host.environment)),
      new Execution(),
    );
  }

  /** Aborts when the shutdown begins. */
  get signal(): AbortSignal {
    return this.#shutdown.signal;
  }

  get supervisor(): Supervisor {
    return (this.#supervisor ??= new Supervisor(this.host.scratchDir));
  }

  /** An event may yet arrive and make a handler, or another launcher, start something. */
  get mayBeTriggered(): boolean {
    const acts = (item: unknown): boolean =>
      !(item instanceof Shutdown || item instanceof Log || item instanceof ReadyToTest);
    return (
      this.launchers > 0 ||
      (this.processes.some(({ finished }) => !finished) && [...walk(this.events.reactions())].some(acts))
    );
  }

  /** A process that has not started yet still might, without a test asking for it. */
  get mayStartProcesses(): boolean {
    return !this.signal.aborted && (!this.executor.idle || this.executor.tasks.size > 0 || this.mayBeTriggered);
  }

  /** Executes the description, and resolves when active tests may start. */
  async start(description: LaunchDescription): Promise<void> {
    this.readyTimeout = description.options.readyTimeout ?? DEFAULT_READY_TIMEOUT;
    this.executor.enqueue(this.context, () => this.context.visit(description));
    await awaitReadiness(this);
    this.ready = true;
  }

  /** Executes more actions in the running launch, and resolves when they are ready. Their errors are the caller's. */
  async run(entities: Entities, signal: AbortSignal): Promise<Execution> {
    const execution = new Execution(undefined, this.context.execution);
    const context = this.context.with({ execution });
    const errors: unknown[] = [];
    execution.onError = (error) => errors.push(error);
    const release = execution.holdReadiness();
    this.executor.enqueue(context, () => context.visit(entities).finally(release));
    try {
      return await this.changes.until(
        () => {
          if (errors.length > 0) throw errors[0];
          this.signal.throwIfAborted();
          return execution.ready && this.executor.idle ? execution : undefined;
        },
        { signal },
      );
    } finally {
      execution.onError = undefined;
    }
  }

  /** Tells whether a timer, a handler or a waiting action may yet execute an action of this class. */
  announces(kind: abstract new (...args: never[]) => unknown): boolean {
    const deferred = [...this.executor.tasks].flatMap(({ execution }) => execution.action?.children() ?? []);
    // A callback cannot be run ahead of time, so its source is taken at its word.
    return [...walk([...deferred, ...this.events.reactions(), ...this.executor.dependencies.waiting])].some(
      (item) => item instanceof kind || (typeof item === 'function' && String(item).includes(kind.name)),
    );
  }

  /** Every action that this launch has executed, or has left out under a condition. */
  *reached(execution = this.context.execution): Generator<unknown> {
    for (const child of execution.children) {
      yield* child.conditionHeld === false ? walk([child.action]) : [child.action, ...this.reached(child)];
    }
  }

  nameProcess(baseName: string): string {
    return `${baseName}-${++this.#named}`;
  }

  /** Gives this launch's one instance of something, made on first use. `create` is also its key. */
  resource<T>(create: (launch: Launch) => T): T {
    if (!this.#resources.has(create)) this.#resources.set(create, create(this));
    return this.#resources.get(create) as T;
  }

  /** Runs `cleanup` once the processes have been stopped. */
  onStopped(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  log(text: string): void {
    if (this.host.mode === 'run') {
      this.host.report({ type: 'output', source: 'launch', text: text.endsWith('\n') ? text : `${text}\n` });
    }
  }

  warn(message: string): void {
    this.host.report({ type: 'warning', message });
  }

  /** Ends the launch because of an error. */
  fail(error: Error): void {
    this.errors.push(error);
    this.failed ??= error;
    void this.shutdown(`it failed: ${error.message.split('\n')[0]}`, error);
  }

  /** Stops every process. The first call gives the reason, and all calls resolve when nothing is left. */
  shutdown(
    reason: string,
    error: Error = new LaunchError(`The launch was shut down because ${reason}.`),
  ): Promise<void> {
    if (this.#stopping) return this.#stopping;
    this.shutdownReason = reason;
    if (!this.failed) this.#warnOfUnstarted();
    this.#stopping = Promise.resolve()
      .then(() => stopLaunch(this, this.#cleanups))
      .then(() => {
        this.stopped = true;
        this.changes.notify();
      });
    this.#shutdown.abort(error);
    this.changes.notify();
    return this.#stopping;
  }

  #warnOfUnstarted(): void {
    for (const {
      execution: { action },
      description,
    } of this.executor.tasks) {
      const unstarted =
        action instanceof TimerAction
          ? [...walk(action.children())].filter((item) => item instanceof ProcessAction)
          : [];
      if (unstarted.length > 0) {
        this.warn(
          `${unstarted.map((item) => item.describe()).join(', ')} never started: the launch ended before ${description} had fired.`,
        );
      }
    }
  }
}
