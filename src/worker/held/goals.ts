import { UsageError } from '../../launch/input/errors.js';
import { now } from '../../process/clock.js';
import type { GoalNews, Step } from '../../protocol/held.js';
import { abridge } from '../../ros/evidence/abridge.js';
import type { Goal, GoalOutcome } from '../../ros/test-node/fixture/goals.js';
import type { RosHandle } from '../../ros/test-node/fixture/ros-handle.js';
import { DEFAULT_WAIT_SECONDS } from '../../testing/process-lookup.js';
import { awaited, stepOf, stepWithOutcome } from './code.js';

/** The line of a goal allows for this many times as long as the goal took here. */
const MARGIN = 2;

interface SentGoal {
  readonly action: string;
  readonly values: object;
  readonly goal: Goal;
  outcome?: GoalOutcome & { readonly seconds: number };
  /** Why there will be no outcome. */
  error?: unknown;
  wasCanceled?: boolean;
}

function stepOfGoal({ action, values, goal, outcome, wasCanceled }: SentGoal): Step {
  const sending = awaited('ros.sendActionGoal', action, values);
  if (!goal.accepted) return stepWithOutcome(sending, false, `(${sending}).accepted`);
  if (wasCanceled) return stepOf(`await (${sending}).cancel()`);
  if (!outcome) return stepOf(sending);
  const { status, result, seconds } = outcome;
  const timeout = Math.ceil(MARGIN * seconds);
  const options = { ...(status !== 'succeeded' && { status }), ...(timeout > DEFAULT_WAIT_SECONDS && { timeout }) };
  const call = awaited('ros.sendActionGoalAndWaitForResult', action, values, options);
  return stepWithOutcome(call, result, `(${call}).result`);
}

/** The goals that have been sent to a held launch. Those that still run when it is released are canceled. */
export class Goals {
  readonly #sent: SentGoal[] = [];

  constructor(private readonly ros: RosHandle) {}

  async send(action: string, values: object): Promise<GoalNews> {
    const startedAt = now();
    const sent: SentGoal = { action, values, goal: await this.ros.sendActionGoal(action, values) };
    if (sent.goal.accepted) {
      sent.goal.result({ timeout: Number.MAX_SAFE_INTEGER }).then(
        (outcome) => (sent.outcome = { ...outcome, seconds: now() - startedAt }),
        (error: unknown) => (sent.error = error),
      );
    }
    return this.follow(this.#sent.push(sent) - 1);
  }

  follow(number: number): GoalNews {
    const sent = this.#find(number);
    const { goal, outcome, error } = sent;
    if (error) throw error;
    const feedback = goal.feedback.at(-1);
    return {
      goal: number,
      status: goal.accepted ? (outcome?.status ?? 'running') : 'rejected',
      feedback: feedback && abridge(feedback),
      result: outcome && abridge(outcome.result),
      step: stepOfGoal(sent),
    };
  }

  async cancel(number: number): Promise<GoalNews> {
    const sent = this.#find(number);
    await sent.goal.cancel();
    sent.wasCanceled = true;
    return this.follow(number);
  }

  #find(number: number): SentGoal {
    const sent = this.#sent[number];
    if (!sent) throw new UsageError(`No goal ${number} has been sent to this launch.`);
    return sent;
  }
}
