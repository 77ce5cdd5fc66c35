import { delay } from '../../process/clock.js';
import { required } from '../input/options.js';
import { Action, ENTITIES, walk, type ActionOptions, type Entities } from '../model/action.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { performBoolean, performNumber } from '../model/perform-typed.js';
import { describeText, TEXT } from '../model/substitution.js';
import { ProcessAction } from './execute-process.js';

/** Options of `TimerAction`. */
export interface TimerActionOptions extends ActionOptions {
  /** Seconds. */
  readonly period: Substitutable;
  readonly actions: Entities;
  /** With false, a timer that is still waiting at shutdown fires then. Default true. */
  readonly cancelOnShutdown?: Substitutable;
}

/** Executes actions once, after a time. To wait for a process, prefer `ready` and `after`. */
export class TimerAction extends Action<TimerActionOptions> {
  constructor(options: TimerActionOptions) {
    super(options, { period: required(TEXT), actions: required(ENTITIES), cancelOnShutdown: TEXT });
  }

  override describe(): string {
    return `${describeText(this.options.period)} s`;
  }

  override children(): readonly Entities[] {
    return [this.options.actions];
  }

  /** @internal */
  protected wait(seconds: number, signal: AbortSignal, _context: LaunchContext): Promise<void> {
    return delay(seconds, signal);
  }

  async execute(context: LaunchContext): Promise<void> {
    const { period, actions, cancelOnShutdown = true } = this.options;
    const seconds = await performNumber('period', period, context, { least: 0 });
    const cancels = await performBoolean('cancelOnShutdown', cancelOnShutdown, context);
    context.execution.summary = `${seconds} s`;
    await context.preview(actions);
    const description = `a timer of ${seconds} s`;
    context.background({ description }, async (signal) => {
      try {
        await this.wait(seconds, signal, context);
      } catch (error) {
        if (signal.aborted) this.#warnOfUnstarted(description, context);
        if (cancels || !signal.aborted) throw error;
      }
      return actions;
    });
  }

  #warnOfUnstarted(description: string, { launch }: LaunchContext): void {
    const unstarted = [...walk(this.children())].filter((item) => item instanceof ProcessAction);
    if (unstarted.length === 0 || launch.failed) return;
    const names = unstarted.map((item) => item.describe()).join(', ');
    launch.warn(`${names} never started: the launch ended before ${description} had fired.`);
  }
}
