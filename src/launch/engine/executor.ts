import { abortable } from '../../process/clock.js';
import { userFrames } from '../input/call-site.js';
import { ArgumentError, LaunchError, messageOf, UsageError } from '../input/errors.js';
import { checkValue } from '../input/options.js';
import { actionsOf, ENTITIES, labelOf, walk, type Action, type Entities } from '../model/action.js';
import type { BackgroundOptions, LaunchContext } from '../model/contract.js';
import { Dependencies } from './dependencies.js';
import { Execution } from './execution.js';
import type { Launch } from './launch.js';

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
  /** The action being executed, to be named if it hangs. */
  current: Execution | undefined;
  #queue: Promise<void> = Promise.resolve();
  #queued = 0;
  #previewing = 0;
  readonly #located = new WeakSet<object>();

  constructor(private readonly launch: Launch) {
    this.dependencies = new Dependencies(launch);
  }

  get idle(): boolean {
    return this.#queued === 0;
  }

  /** Runs `job` after the jobs before it. Its error fails the launch. */
  enqueue(context: LaunchContext, job: () => Promise<void>): void {
    const { signal } = this.launch;
    // A job from before the shutdown may hang, and must not hold up the shutdown's own.
    const giveUp = signal.aborted ? undefined : signal;
    this.#queued++;
    this.#queue = this.#queue
      .then(() =>
        abortable(
          job().catch((error) => this.fail(error, context.execution)),
          giveUp,
        ),
      )
      .catch(() => {})
      .then(() => {
        if (--this.#queued === 0) this.#review();
      });
  }

  async visit(entities: Entities, context: LaunchContext): Promise<void> {
    const owner = context.execution.action;
    checkValue(owner ? labelOf(owner) : 'launch', 'what it returns', entities, ENTITIES);
    for (const action of actionsOf(entities)) {
      if (this.launch.failed && context.locals.event?.name !== 'shutdown') return;
      const execution: Execution = new Execution(action, context.execution, () =>
        this.launch.events.emit({ name: 'execution-complete', action }),
      );
      try {
        await this.#begin(action, context.with({ execution }));
      } catch (error) {
        // Arguments are listed, and later actions drawn, as far as they can be without running anything.
        if (this.launch.host.mode !== 'show-args' && this.#previewing === 0) throw this.locate(error, execution);
        execution.unresolved = messageOf(error);
      }
    }
  }

  async preview(entities: Entities, context: LaunchContext): Promise<void> {
    this.#previewing++;
    await this.visit(entities, context.with({ scope: context.scope.fork() })).finally(() => this.#previewing--);
  }

  background(
    context: LaunchContext,
    options: BackgroundOptions,
    work: (signal: AbortSignal) => Promise<Entities>,
  ): void {
    const { signal } = this.launch;
    const { execution } = context;
    const task = { ...options, execution };
    const releases = [execution.holdReadiness(), execution.holdCompletion()];
    this.tasks.add(task);
    const outcome = (async () => work(signal))().catch((error: unknown) => {
      if (!signal.aborted) this.fail(error, execution);
    });
    void outcome.then((entities) =>
      this.enqueue(context, () =>
        this.visit(entities, context).finally(() => {
          this.tasks.delete(task);
          for (const release of releases) release();
        }),
      ),
    );
  }

  /** Reports an error to whoever started the execution: a test, or else the launch. */
  fail(error: unknown, execution: Execution): void {
    const located = this.locate(error, execution);
    const onError = execution.lineage().find((each) => each.onError)?.onError;
    if (onError) onError(located);
    else this.launch.fail(located);
  }

  /** Gives an error the place of the action that it came from, and the includes that led there. */
  locate(error: unknown, execution: Execution): Error {
    if (error instanceof Error && this.#located.has(error)) return error;
    const chain = execution.includeChain();
    const own = error instanceof LaunchError ? error : undefined;
    const fromUserCode = error instanceof Error && !own && userFrames(error.stack).length > 0;
    const Kind =
      error instanceof ArgumentError ? ArgumentError : error instanceof UsageError ? UsageError : LaunchError;
    const located = fromUserCode
      ? error
      : new Kind([messageOf(error), ...chain].join('\n'), {
          processes: own?.processes,
          location: own?.location ?? execution.action?.location,
        });
    this.#located.add(located);
    return located;
  }

  async #begin(action: Action, context: LaunchContext): Promise<void> {
    const { execution } = context;
    const { condition } = action.options;
    const listing = this.launch.host.mode === 'show-args';
    this.current = execution;
    if (condition && !listing && !(execution.conditionHeld = await condition.evaluate(context))) {
      this.dependencies.skip(walk([action]));
      return;
    }
    this.dependencies.record(action, execution);
    if (action.options.after === undefined) return this.#execute(action, context);
    // Later actions must not change what this one sees while it waits.
    const held = context.with({ scope: context.scope.fork() });
    if (!context.dryRun) return this.dependencies.wait(execution, () => this.#execute(action, held), held);
    // What it reads may not exist until its dependencies have run.
    this.#previewing++;
    await this.#execute(action, held)
      .catch((error) => (execution.unresolved = messageOf(error)))
      .finally(() => this.#previewing--);
  }

  async #execute(action: Action, context: LaunchContext): Promise<void> {
    const complete = context.execution.holdCompletion();
    this.current = context.execution;
    await this.visit(await action.execute(context), context);
    complete();
  }

  #review(): void {
    this.current = undefined;
    if (!this.launch.signal.aborted) this.dependencies.review();
    this.launch.changes.notify();
  }
}
