import { abortable } from '../../process/clock.js';
import { LaunchError, messageOf } from '../input/errors.js';
import { checkValue } from '../input/options.js';
import { actionsOf, ENTITIES, labelOf, roleOf, type Action } from '../model/action.js';
import type { ActionRole, BackgroundOptions, Entity, LaunchView, Nested } from '../model/contract.js';
import { Dependencies } from './dependencies.js';
import { Execution, type EngineContext } from './execution.js';

export interface Task extends BackgroundOptions {
  readonly execution: Execution;
}

/**
 * Executes actions one at a time. An event is handled only between runs of actions, so a handler that a
 * description registers after a process still sees that process start.
 */
export class Executor {
  /** Background work in progress: timers, readiness checks. */
  readonly tasks = new Set<Task>();
  readonly dependencies: Dependencies;
  readonly executedRoles = new Set<ActionRole | undefined>();
  /** The action being executed, to be named if it hangs. */
  current: Execution | undefined;
  #queue: Promise<void> = Promise.resolve();
  #queued = 0;
  #previewing = 0;

  /** `mayBeTriggered` tells whether an event may yet lead to a new process. */
  constructor(
    private readonly launch: LaunchView,
    private readonly mayBeTriggered: () => boolean,
  ) {
    this.dependencies = new Dependencies(launch);
  }

  get idle(): boolean {
    return this.#queued === 0;
  }

  /** Some background work is within a deadline of its own. */
  get underOwnDeadline(): boolean {
    return [...this.tasks].some((task) => task.hasDeadline);
  }

  /** Runs `job` after the jobs before it. Its error fails the launch. */
  enqueue(context: EngineContext, job: () => Promise<void>): void {
    const { signal } = this.launch;
    // A job from before the shutdown may hang, and must not hold up the shutdown's own.
    const giveUp = signal.aborted ? undefined : signal;
    const run = (): Promise<void> => job().catch((error) => this.fail(error, context.execution));
    this.#queued++;
    this.#queue = this.#queue
      .then(() => abortable(run(), giveUp))
      .catch(() => {})
      .then(() => {
        if (--this.#queued === 0) this.#review();
      });
  }

  async visit(entities: Nested<Entity>, context: EngineContext): Promise<void> {
    const owner = context.execution.action;
    checkValue(owner ? labelOf(owner) : 'launch', 'what it returns', entities, ENTITIES);
    for (const action of actionsOf(entities)) {
      if (this.launch.failed && context.locals.event?.name !== 'shutdown') return;
      const onComplete = (): void => context.emitEvent({ name: 'execution-complete', action });
      const execution = new Execution(action, context.execution, onComplete);
      try {
        await this.#begin(action, context.with({ execution }));
      } catch (error) {
        // Arguments are listed, and later actions drawn, as far as they can be without running anything.
        if (this.launch.host.mode !== 'show-args' && this.#previewing === 0) throw execution.locate(error);
        execution.unresolved = messageOf(error);
      }
    }
  }

  async preview(entities: Nested<Entity>, context: EngineContext): Promise<void> {
    this.#previewing++;
    await this.visit(entities, context.with({ scope: context.scope.fork() })).finally(() => this.#previewing--);
  }

  background(
    context: EngineContext,
    options: BackgroundOptions,
    work: (signal: AbortSignal) => Promise<Nested<Entity>>,
  ): void {
    const { signal } = this.launch;
    const { execution } = context;
    const task = { ...options, execution };
    const releases = [execution.holdReadiness(), execution.holdCompletion()];
    const finish = (): void => {
      this.tasks.delete(task);
      for (const release of releases) release();
    };
    this.tasks.add(task);
    const outcome = (async () => work(signal))().catch((error: unknown) => {
      if (!signal.aborted) this.fail(error, execution);
    });
    void outcome.then((entities) => this.enqueue(context, () => this.visit(entities, context).finally(finish)));
  }

  /** Reports an error to whoever started the execution: a test, or else the launch. */
  fail(error: unknown, execution: Execution): void {
    const located = execution.locate(error);
    const onError = execution.lineage().find((each) => each.onError)?.onError;
    if (onError) onError(located);
    else this.launch.fail(located);
  }

  async #begin(action: Action, context: EngineContext): Promise<void> {
    const { execution } = context;
    const { condition, after } = action.options;
    this.current = execution;
    const listing = this.launch.host.mode === 'show-args';
    if (condition && !listing) execution.conditionHeld = Boolean(await condition.evaluate(context));
    if (execution.conditionHeld === false) return this.dependencies.skip(action);
    this.dependencies.record(action, execution);
    if (after === undefined) return this.#execute(action, context);

    // Later actions must not change what this one sees while it waits.
    const held = context.with({ scope: context.scope.fork() });
    if (context.dryRun) return this.#executeAhead(action, held);
    this.dependencies.wait(execution, (release) =>
      this.enqueue(held, () => this.#execute(action, held).finally(release)),
    );
  }

  /** In a dry run nothing is waited for, so what the action reads may not exist. */
  async #executeAhead(action: Action, context: EngineContext): Promise<void> {
    this.#previewing++;
    try {
      await this.#execute(action, context);
    } catch (error) {
      context.execution.unresolved = messageOf(error);
    } finally {
      this.#previewing--;
    }
  }

  async #execute(action: Action, context: EngineContext): Promise<void> {
    const complete = context.execution.holdCompletion();
    this.current = context.execution;
    const next = await action.execute(context);
    this.executedRoles.add(roleOf(action));
    await this.visit(next, context);
    complete();
  }

  #review(): void {
    this.current = undefined;
    if (!this.launch.signal.aborted) this.#reviewDependencies();
    this.launch.changes.notify();
  }

  #reviewDependencies(): void {
    const { dependencies } = this;
    if (dependencies.startFree() || dependencies.waiting.length === 0 || this.underOwnDeadline) return;
    const moreMayStart = this.tasks.size > 0 || this.mayBeTriggered();
    const deadEnd = dependencies.dropDeadEnd(moreMayStart);
    if (deadEnd) this.fail(new LaunchError(deadEnd.message), deadEnd.execution);
  }
}
