import { setMaxListeners } from 'node:events';
import { Supervisor } from '../../process/supervisor.js';
import type { PlanNode } from '../../protocol/inspection.js';
import type { SourceLocation } from '../../text/source-location.js';
import { LaunchError } from '../input/errors.js';
import { Action, roleOf, walk, type ActionOptions, type Entities } from '../model/action.js';
import { Changes } from '../model/changes.js';
import type { ActionRole, Entity, Later, LaunchContext, LaunchView, Resource } from '../model/contract.js';
import type { LaunchHost } from '../model/host.js';
import { dictionary, LaunchScope } from '../model/launch-scope.js';
import { outlook, type Outstanding } from '../model/outlook.js';
import type { LaunchedProcess, ProcessIdentity } from '../processes/launched-process.js';
import { Context, type Engine } from './context.js';
import { EventBus } from './event-bus.js';
import { Execution, type EngineContext } from './execution.js';
import { Executor, type Task } from './executor.js';
import { planOf, reachedBelow } from './plan.js';
import { awaitReadiness } from './readiness.js';
import { recordProcess } from './record-process.js';
import { hintsAt } from './source-hints.js';
import { stopLaunch } from './stop-launch.js';

const DEFAULT_READY_TIMEOUT = 30;

function mayStartProcess(item: Action | Later<Entity>): boolean {
  const role = roleOf(item);
  return role !== 'inert' && role !== 'ready-mark';
}

/** One running launch: all the state that descriptions, being immutable, do not have. */
export class Launch implements LaunchView {
  readonly changes = new Changes();
  readonly #executor = new Executor(this, () => this.#mayBeTriggered());
  readonly #events = new EventBus(this, this.#executor);
  readonly #root: Context;
  readonly #processes: LaunchedProcess[] = [];
  readonly #errors: Error[] = [];
  readonly #launchers: (() => boolean)[] = [];
  readonly #makers = new Map<unknown, Resource<unknown>>();
  readonly #resources = new Map<unknown, unknown>();
  readonly #cleanups: (() => unknown)[] = [];
  readonly #shutdown = new AbortController();
  #supervisor: Supervisor | undefined;
  #readyTimeout = DEFAULT_READY_TIMEOUT;
  #ready = false;
  #failed: Error | undefined;
  #shutdownReason: string | undefined;
  #stopping: Promise<void> | undefined;
  #cancelledTimers: readonly Outstanding[] | undefined;
  #stopped = false;
  #named = 0;

  constructor(readonly host: LaunchHost) {
    setMaxListeners(0, this.signal);
    const engine: Engine = {
      launch: this,
      executor: this.#executor,
      events: this.#events,
      addProcess: (identity, context) => this.#addProcess(identity, context),
    };
    const scope = new LaunchScope(dictionary(host.launchArguments), dictionary(host.environment));
    this.#root = new Context(engine, scope, new Execution(undefined));
  }

  get root(): LaunchContext {
    return this.#root;
  }

  get processes(): readonly LaunchedProcess[] {
    return this.#processes;
  }

  /** All that makes this launch fail, whether or not it also ended it. */
  get errors(): readonly Error[] {
    return this.#errors;
  }

  get supervisor(): Supervisor {
    return (this.#supervisor ??= new Supervisor(this.host));
  }

  get readyTimeout(): number {
    return this.#readyTimeout;
  }

  get idle(): boolean {
    return this.#executor.idle;
  }

  /** Where the action that is being executed was written. */
  get busyAt(): SourceLocation | undefined {
    return this.#executor.current?.action?.location;
  }

  get mayStartProcesses(): boolean {
    if (this.signal.aborted) return false;
    return !this.idle || this.#executor.tasks.size > 0 || this.#mayBeTriggered();
  }

  get expectsProcesses(): boolean {
    if (this.signal.aborted) return false;
    const { tasks, dependencies } = this.#executor;
    const deferred = [...tasks].some((task) => !task.hasDeadline) || dependencies.waiting.length > 0;
    return !this.idle || deferred || this.#mayBeTriggered();
  }

  get ready(): boolean {
    return this.#ready;
  }

  get signal(): AbortSignal {
    return this.#shutdown.signal;
  }

  get shutdownReason(): string | undefined {
    return this.#shutdownReason;
  }

  get failed(): Error | undefined {
    return this.#failed;
  }

  get stopped(): boolean {
    return this.#stopped;
  }

  /** Executes the description, and resolves when active tests may start. */
  async start(description: Action<ActionOptions & { readonly readyTimeout?: number }>): Promise<void> {
    this.#readyTimeout = description.options.readyTimeout ?? DEFAULT_READY_TIMEOUT;
    this.#root.enqueue(() => this.#root.visit(description));
    await awaitReadiness(this, this.#executor, () => !this.hasExecuted('ready-mark') && this.foresees('ready-mark'));
    this.#ready = true;
  }

  /** Executes more actions, and gives their processes once all are ready. Their errors are the caller's. */
  async run(entities: Entities, signal: AbortSignal): Promise<LaunchedProcess[]> {
    const execution = new Execution(undefined, this.#root.execution);
    const context = this.#root.with({ execution });
    const errors: unknown[] = [];
    execution.onError = (error) => errors.push(error);
    const release = execution.holdReadiness();
    context.enqueue(() => context.visit(entities).finally(release));
    const started = (): LaunchedProcess[] | undefined => {
      if (errors.length > 0) throw errors[0];
      this.signal.throwIfAborted();
      return execution.ready && this.idle ? execution.allProcesses() : undefined;
    };
    try {
      return await this.changes.until(started, { signal });
    } finally {
      execution.onError = undefined;
    }
  }

  /** Tells whether a timer, a handler or a waiting action may yet execute an action of this role. */
  foresees(role: ActionRole): boolean {
    const { tasks, dependencies } = this.#executor;
    const deferred = [...tasks].flatMap(({ execution }) => execution.action?.children() ?? []);
    const coming = [...walk([...deferred, ...this.#events.reactions(), ...dependencies.waiting])];
    // A callback stays registered after it has done its part, so a hint at it counts only for the first.
    const takesHints = !this.hasExecuted(role);
    return coming.some((item) => (item instanceof Action ? roleOf(item) === role : takesHints && hintsAt(item, role)));
  }

  /** The timers that may start a process. From the shutdown on, those that it cancelled. */
  pendingTimers(): readonly Outstanding[] {
    const startsProcess = ({ blocksTests, execution }: Task): boolean =>
      !blocksTests && [...walk(execution.action?.children() ?? [])].some(mayStartProcess);
    const others = this.resource(outlook).timers;
    return this.#cancelledTimers ?? [...this.#tasks(startsProcess), ...others.flatMap((list) => list())];
  }

  /** What tests would wait for if they had not started, such as the loading of components. */
  pendingWork(): Outstanding[] {
    return this.#tasks(({ blocksTests }) => blocksTests === true);
  }

  hasExecuted(role: ActionRole): boolean {
    return this.#executor.executedRoles.has(role);
  }

  /** Every action that this launch has executed, or has left out under a condition. */
  reached(): Iterable<unknown> {
    return reachedBelow(this.#root.execution);
  }

  /** What a dry run executed, for `--print-launch`. */
  plan(): PlanNode[] {
    return planOf(this.#root.execution);
  }

  mayHandle(name: string): boolean {
    return this.#events.mayHandle(name);
  }

  addLauncher(mayLaunch: () => boolean): void {
    this.#launchers.push(mayLaunch);
  }

  nameProcess(baseName: string): string {
    return `${baseName}-${++this.#named}`;
  }

  /** Has `make` stand in for a resource. This is how the layers above plug in what those below cannot import. */
  provide<T>(key: Resource<T>, make: Resource<T>): void {
    this.#makers.set(key, make);
  }

  resource<T>(key: Resource<T>): T {
    if (!this.#resources.has(key)) {
      const make = this.#makers.get(key) ?? key;
      this.#resources.set(key, make(this));
    }
    return this.#resources.get(key) as T;
  }

  onStopped(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  log(text: string): void {
    if (this.host.mode !== 'run') return;
    this.host.report({ type: 'output', source: 'launch', text: text.endsWith('\n') ? text : `${text}\n` });
  }

  warn(message: string): void {
    this.host.report({ type: 'warning', message });
  }

  fail(error: Error): void {
    this.#errors.push(error);
    this.#failed ??= error;
    void this.shutdown(`it failed: ${error.message.split('\n')[0]}`, error);
  }

  shutdown(reason: string, error?: Error): Promise<void> {
    if (this.#stopping) return this.#stopping;
    this.#shutdownReason = reason;
    this.#cancelledTimers = this.pendingTimers();
    // Those who listen to the signal hear of the shutdown before it begins.
    this.#stopping = Promise.resolve().then(() => this.#stop());
    this.#shutdown.abort(error ?? new LaunchError(`The launch was shut down because ${reason}.`));
    this.changes.notify();
    return this.#stopping;
  }

  async #stop(): Promise<void> {
    await stopLaunch(this, this.#executor, this.#cleanups, (error) => this.#errors.push(error));
    this.#stopped = true;
    this.changes.notify();
  }

  #tasks(isWanted: (task: Task) => boolean): Outstanding[] {
    const wanted = [...this.#executor.tasks].filter(isWanted);
    return wanted.map(({ description, execution }) => ({ description, location: execution.action?.location }));
  }

  /** An event may yet arrive and make a handler, or another launcher, start something. */
  #mayBeTriggered(): boolean {
    if (this.#launchers.some((mayLaunch) => mayLaunch())) return true;
    const anyRunning = this.#processes.some(({ finished }) => !finished);
    return anyRunning && [...walk(this.#events.reactions())].some(mayStartProcess);
  }

  #addProcess(identity: ProcessIdentity, context: EngineContext): LaunchedProcess {
    const process = recordProcess(identity, context, (error) => this.#errors.push(error));
    this.#processes.push(process);
    return process;
  }
}
