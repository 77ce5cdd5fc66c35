import type { Action } from '../../../launch/model/action.js';
import type { LaunchContext, LaunchEvent, LaunchView } from '../../../launch/model/contract.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import type { Node } from '../../nodes/node.js';
import { nodeNameOf, plannedName } from '../../nodes/node-names.js';
import { activate } from '../network/lifecycle.js';
import type { Network } from '../network/network.js';
import { rosNetwork } from '../network/ros-network.js';
import { Tap } from '../network/tap.js';
import { inEachLife } from './launch-work.js';

/** A lifecycle node has gone from one state to another, such as from `configuring` to `inactive`. */
export interface StateTransition extends LaunchEvent {
  readonly name: 'state-transition';
  /** The `LifecycleNode`, unless the node is a component or was started otherwise. */
  readonly action: Action | undefined;
  /** The node's full name. */
  readonly node: string;
  /** Such as `configure` or `transition_success`. */
  readonly transition: string;
  readonly startState: string;
  readonly goalState: string;
}

const labelOf = (field: unknown): string => (field as { label: string }).label;

const REQUESTS: Readonly<Record<string, string>> = {
  configuring: 'configure',
  cleaningup: 'cleanup',
  activating: 'activate',
  deactivating: 'deactivate',
  shuttingdown: 'shutdown',
};
const SUCCESSES: Readonly<Record<string, string>> = {
  configuring: 'inactive',
  cleaningup: 'unconfigured',
  activating: 'active',
  deactivating: 'inactive',
  shuttingdown: 'finalized',
  errorprocessing: 'unconfigured',
};

/** Humble leaves the transition's label empty, but the two states tell it. */
function transitionBetween(start: string, goal: string): string {
  if (goal === 'errorprocessing') return 'transition_error';
  const outcome = SUCCESSES[start] === goal ? 'transition_success' : 'transition_failure';
  return REQUESTS[goal] ?? outcome;
}

const EVENTS = '/transition_event';
const EVENT_TYPE = 'lifecycle_msgs/msg/TransitionEvent';

const observed = (): Set<string> => new Set();
const followed = (): Set<Node | string | undefined> => new Set();

function actionOf(launch: LaunchView, node: string): Action | undefined {
  return launch.processes.findLast((process) => nodeNameOf(process) === node)?.action as Action | undefined;
}

/** Turns a node's transitions into launch events from now on. */
export function observeTransitions(network: Network, node: string): void {
  const { launch } = network;
  if (launch.resource(observed).has(node)) return;
  new Tap(network, node + EVENTS, { type: EVENT_TYPE, passive: true }, (bytes) => {
    const message = network.codec.decode(EVENT_TYPE, bytes);
    const startState = labelOf(message.start_state);
    const goalState = labelOf(message.goal_state);
    const transition = labelOf(message.transition) || transitionBetween(startState, goalState);
    const event: StateTransition = {
      name: 'state-transition',
      action: actionOf(launch, node),
      node,
      transition,
      startState,
      goalState,
    };
    if (!launch.signal.aborted) launch.root.emitEvent(event);
  });
  launch.resource(observed).add(node);
}

/** Observes a node however it is started, or without a target every lifecycle node that joins the graph. */
export function followTransitions(target: Node | string | undefined, context: LaunchContext): void {
  const { launch } = context;
  const { signal } = launch;
  if (signal.aborted || launch.resource(followed).has(target)) return;
  launch.resource(followed).add(target);
  const network = launch.resource(rosNetwork);
  if (typeof target === 'string') return observeTransitions(network, target);
  const observeAll = (): undefined => {
    for (const [topic, types] of network.driver.topics()) {
      if (topic.endsWith(EVENTS) && types.includes(EVENT_TYPE)) {
        observeTransitions(network, topic.slice(0, -EVENTS.length));
      }
    }
  };
  const following = target
    ? launch.changes
        .until(() => plannedName(target, launch), { signal })
        .then((node) => observeTransitions(network, node))
    : network.within(observeAll, Infinity, signal);
  following.catch((error: unknown) => {
    if (!signal.aborted) context.fail(error);
  });
}

export function manageLifecycle(process: LaunchedProcess, autostart: boolean, context: LaunchContext): void {
  const { launch } = context;
  const node = nodeNameOf(process)!;
  if (!autostart) {
    // A node that nothing manages or listens to needs no test node.
    return context.background({ description: `the start of ${node}`, blocksTests: true }, async (signal) => {
      const heardOnceIdle = (): boolean | undefined => (launch.idle ? launch.mayHandle('state-transition') : undefined);
      const heard = await launch.changes.until(heardOnceIdle, { signal });
      if (heard) observeTransitions(launch.resource(rosNetwork), node);
    });
  }
  const release = process.holdReadiness();
  inEachLife(process, context, `the activation of ${node}`, async (caller, deadline) => {
    observeTransitions(caller.network, node);
    await activate(caller, node, deadline());
    release();
  });
}
