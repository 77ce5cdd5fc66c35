import { delay } from '../../process/clock.js';
import { required } from '../input/options.js';
import { performBoolean, performNumber } from '../input/typed-values.js';
import { Action, ENTITIES, type ActionOptions, type Entities } from '../model/action.js';
import type { LaunchContext } from '../model/contract.js';
import { describeText, TEXT, type Substitutable } from '../model/substitution.js';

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
    context.background({ description: `a timer of ${seconds} s` }, async (signal) => {
      await this.wait(seconds, signal, context).catch((error) => {
        if (cancels || !signal.aborted) throw error;
      });
      return actions;
    });
  }
}
