import type { Launch } from '../../../launch/engine/launch.js';
import type { LaunchEvent } from '../../../launch/events/events.js';
import type { Action } from '../../../launch/model/action.js';
import type { LaunchContext } from '../../../launch/model/contract.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import type { Node } from '../../nodes/node.js';
import { nameIn, plannedName } from '../../nodes/node-names.js';
import { activate } from '../network/lifecycle.js';
import { rosNetwork, type Network } from '../network/network.js';
import { Tap } from '../network/tap.js';
import { holdDependents, inEachLife } from './launch-work.js';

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

type Labelled = { readonly label: string };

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
  return (
    REQUESTS[goal] ??
    `transition_${goal === 'errorprocessing' ? 'error' : SUCCESSES[start] === goal ? 'success' : 'failure'}`
  );
}

const EVENTS = '/transition_event';
const EVENT_TYPE = 'lifecycle_msgs/msg/TransitionEvent';

const observed = (): Set<string> => new Set();
const followed = (): Set<Node | string | undefined> => new Set();

function actionOf(launch: Launch, node: string): Action | undefined {
  return launch.processes.findLast(({ execution }) => nameIn(execution) === node)?.action;
}

/** Turns a node's transitions into launch events from now on. */
export function observeTransitions(network: Network, node: string): void {
  const { launch } = network;
  if (launch.resource(observed).has(node)) return;
  new Tap(network, node + EVENTS, { type: EVENT_TYPE, passive: true }, ({ message }) => {
    const [startState, goalState] = [message.start_state, message.goal_state].map(
      (state) => (state as Labelled).label,
    ) as [string, string];
    const transition = (message.transition as Labelled).label || transitionBetween(startState, goalState);
    const event: StateTransition = {
      name: 'state-transition',
      action: actionOf(launch, node),
      node,
      transition,
      startState,
      goalState,
    };
    if (!launch.signal.aborted) launch.events.emit(event);
  });
  launch.resource(observed).add(node);
}

/** Observes a node however it is started, or without a target every lifecycle node that joins the graph. */
export function followTransitions(target: Node | string | undefined, { launch, execution }: LaunchContext): void {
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
        .until(() => plannedName(target, launch.context.execution), { signal })
        .then((node) => observeTransitions(network, node))
    : network.within(observeAll, Infinity, signal);
  following.catch((error: unknown) => signal.aborted || launch.executor.fail(error, execution));
}

export function manageLifecycle(process: LaunchedProcess, autostart: boolean, context: LaunchContext): void {
  const { launch, execution } = context;
  const node = nameIn(execution)!;
  if (!autostart) {
    // A node that nothing manages or listens to needs no test node.
    return context.background({ description: `the start of ${node}`, blocksTests: true }, async (signal) => {
      const heard = await launch.changes.until(
        () => (launch.executor.idle ? launch.events.mayHandle('state-transition') : undefined),
        { signal },
      );
      if (heard) observeTransitions(launch.resource(rosNetwork), node);
    });
  }
  const release = holdDependents(process);
  inEachLife(process, context, `the activation of ${node}`, async (caller, deadline) => {
    observeTransitions(caller.network, node);
    await activate(caller, node, deadline());
    release();
  });
}
