import { EventHandler, REACTION, type HandlerOptions, type Reaction } from '../../../launch/events/handlers.js';
import {
  BOOLEAN,
  checkOptions,
  checkValue,
  either,
  listOf,
  oneOf,
  required,
  rule,
  SECONDS,
  STRING,
} from '../../../launch/input/options.js';
import { Action, type ActionOptions } from '../../../launch/model/action.js';
import type { LaunchContext, LaunchEvent, Substitutable } from '../../../launch/model/contract.js';
import { describeText, TEXT } from '../../../launch/model/substitution.js';
import { Node } from '../../nodes/node.js';
import { describeNode, NODE, performNodeName, requireName } from '../../nodes/node-names.js';
import { absoluteName } from '../../workspace/names.js';
import { changeState, TRANSITION, type Transition } from '../network/lifecycle.js';
import { beforeTests } from './launch-work.js';
import { followTransitions, observeTransitions, type StateTransition } from './manage-lifecycle.js';

/** Options of `LifecycleTransition`. */
export interface LifecycleTransitionOptions extends ActionOptions {
  /** The nodes' actions, or their full names. */
  readonly lifecycleNodeNames: readonly (Node | Substitutable)[];
  /** Such as `['configure', 'activate']`, or the numbers of lifecycle_msgs/msg/Transition. */
  readonly transitionIds: readonly (Transition | Exclude<Substitutable, string>)[];
  /** Seconds for each transition. By default, the description's `readyTimeout`. */
  readonly timeout?: number;
}

const TRANSITION_IDS: readonly (Transition | undefined)[] = [
  undefined,
  'configure',
  'cleanup',
  'activate',
  'deactivate',
  'shutdown',
  'shutdown',
  'shutdown',
];

/** From its name or its number. */
function parseTransition(text: string): Transition {
  const name = TRANSITION_IDS[Number(text)] ?? (text as Transition);
  return checkValue('LifecycleTransition', 'each transition', name, TRANSITION);
}

/**
 * Takes lifecycle nodes through transitions, and confirms each state. Tests wait for it, and a failure fails the
 * launch.
 */
export class LifecycleTransition extends Action<LifecycleTransitionOptions> {
  constructor(options: LifecycleTransitionOptions) {
    super(options, {
      lifecycleNodeNames: required(listOf(NODE)),
      transitionIds: required(listOf(TEXT)),
      timeout: SECONDS,
    });
  }

  override describe(): string {
    const nodes = this.options.lifecycleNodeNames.map(describeNode);
    const transitions = this.options.transitionIds.map(describeText);
    return `${nodes.join(', ')}: ${transitions.join(', ')}`;
  }

  async execute(context: LaunchContext): Promise<void> {
    const { lifecycleNodeNames, transitionIds, timeout } = this.options;
    const transitions: Transition[] = [];
    for (const id of transitionIds) transitions.push(parseTransition(await context.perform(id)));
    const nodes: string[] = [];
    for (const node of lifecycleNodeNames) nodes.push(await performNodeName(node, context));
    context.execution.summary = `${nodes.join(', ')}: ${transitions.join(', ')}`;
    beforeTests(
      context,
      `the transitions of ${nodes.join(', ')}`,
      async (caller, deadline) => {
        for (const node of nodes) observeTransitions(caller.network, node);
        for (const transition of transitions) {
          for (const node of nodes) await changeState(caller, node, transition, deadline());
        }
      },
      timeout,
    );
  }
}

/** Options of `OnStateTransition`. All that are given must hold. */
export interface OnStateTransitionOptions extends HandlerOptions {
  /** The node's action, or its full name. By default, any. */
  readonly targetLifecycleNode?: Node | string;
  readonly transition?: string;
  readonly startState?: string;
  readonly goalState?: string;
  readonly entities: Reaction<StateTransition>;
}

const ANY_STATE = oneOf(
  'unconfigured',
  'inactive',
  'active',
  'finalized',
  'configuring',
  'cleaningup',
  'activating',
  'deactivating',
  'shuttingdown',
  'errorprocessing',
);

/** Reacts when a lifecycle node changes state. */
export class OnStateTransition extends EventHandler {
  readonly #options: OnStateTransitionOptions;
  readonly #target: Node | string | undefined;

  constructor(options: OnStateTransitionOptions) {
    const checked = checkOptions('OnStateTransition', options, {
      targetLifecycleNode: either(
        rule('a LifecycleNode', (value) => value instanceof Node),
        STRING,
      ),
      transition: either(TRANSITION, oneOf('transition_success', 'transition_failure', 'transition_error')),
      startState: ANY_STATE,
      goalState: ANY_STATE,
      entities: required(REACTION),
      handleOnce: BOOLEAN,
    });
    super({ matcher: 'state-transition', entities: checked.entities as Reaction, handleOnce: checked.handleOnce });
    this.#options = checked;
    const target = checked.targetLifecycleNode;
    this.#target = typeof target === 'string' ? absoluteName(target, 'node') : target;
    if (target instanceof Node) requireName(target);
  }

  /** @internal */
  override registered(context: LaunchContext): void {
    // Creating the test node blocks for a moment, so the processes that are due start first.
    context.enqueue(() => followTransitions(this.#target, context));
  }

  /** @internal */
  override matches(event: LaunchEvent, context: LaunchContext): boolean {
    const isTarget = [undefined, event.action, event.node].includes(this.#target);
    const fits = (key: 'transition' | 'startState' | 'goalState'): boolean =>
      [undefined, event[key]].includes(this.#options[key]);
    const fitsAll = fits('transition') && fits('startState') && fits('goalState');
    return super.matches(event, context) && isTarget && fitsAll;
  }

  override describe(): string {
    const { transition, startState, goalState } = this.#options;
    return [
      super.describe(),
      this.#target && describeNode(this.#target),
      transition,
      startState && `from ${startState}`,
      goalState && `to ${goalState}`,
    ]
      .filter(Boolean)
      .join(' ');
  }
}
