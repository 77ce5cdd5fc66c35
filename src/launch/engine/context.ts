import type { SourceLocation } from '../../text/source-location.js';
import type {
  BackgroundOptions,
  Entity,
  Handler,
  LaunchEvent,
  LaunchView,
  Locals,
  Nested,
  Substitutable,
} from '../model/contract.js';
import { recordingReads, type LaunchScope } from '../model/launch-scope.js';
import { perform } from '../model/substitution.js';
import type { LaunchedProcess, ProcessIdentity } from '../processes/launched-process.js';
import type { EventBus } from './event-bus.js';
import { Execution, type EngineContext } from './execution.js';
import type { Executor } from './executor.js';

/** The parts of a launch that its contexts work through. */
export interface Engine {
  readonly launch: LaunchView;
  readonly executor: Executor;
  readonly events: EventBus;
  addProcess(identity: ProcessIdentity, context: EngineContext): LaunchedProcess;
}

/** The engine's side of `LaunchContext`, where each member is described. */
export class Context implements EngineContext {
  readonly #engine: Engine;

  constructor(
    engine: Engine,
    readonly scope: LaunchScope,
    readonly execution: Execution,
    readonly locals: Locals = {},
  ) {
    this.#engine = engine;
  }

  get launch(): LaunchView {
    return this.#engine.launch;
  }

  get launchConfigurations(): Record<string, string | undefined> {
    return recordingReads(this.scope.configurations, this.launch.host.usedArguments);
  }

  get environment(): Record<string, string | undefined> {
    return this.scope.environment;
  }

  get dryRun(): boolean {
    return this.launch.host.mode !== 'run';
  }

  get isShutdown(): boolean {
    return this.launch.signal.aborted;
  }

  perform(value: Substitutable): Promise<string> {
    return perform(value, this);
  }

  emitEvent(event: LaunchEvent): void {
    this.#engine.events.emit(event, this);
  }

  background(options: BackgroundOptions, work: (signal: AbortSignal) => Promise<Nested<Entity>>): void {
    if (!this.dryRun) this.#engine.executor.background(this, options, work);
  }

  with(changes: { scope?: LaunchScope; locals?: Locals; execution?: Execution }): Context {
    const { scope = this.scope, execution = this.execution, locals } = changes;
    return new Context(this.#engine, scope, execution, locals ? { ...this.locals, ...locals } : this.locals);
  }

  visit(entities: Nested<Entity>): Promise<void> {
    return this.#engine.executor.visit(entities, this);
  }

  async preview(entities: Nested<Entity>): Promise<void> {
    if (this.dryRun) await this.#engine.executor.preview(entities, this);
  }

  draw(kind: string, location: SourceLocation | undefined): Context {
    const execution = new Execution(undefined, this.execution);
    execution.drawing = { kind, location };
    return this.with({ execution });
  }

  enqueue(job: () => void | Promise<void>): void {
    this.#engine.executor.enqueue(this, async () => job());
  }

  fail(error: unknown): void {
    this.#engine.executor.fail(error, this.execution);
  }

  register(handler: Handler): void {
    this.#engine.events.register(handler, this);
  }

  unregister(handler: Handler): void {
    this.#engine.events.unregister(handler);
  }

  addProcess(identity: ProcessIdentity): LaunchedProcess {
    return this.#engine.addProcess(identity, this);
  }
}
