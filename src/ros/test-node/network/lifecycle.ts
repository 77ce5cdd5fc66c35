import { AssertionFailure } from '../../../launch/input/errors.js';
import { oneOf } from '../../../launch/input/options.js';
import { delay } from '../../../process/clock.js';
import type { Caller } from './caller.js';
import { Deadline } from './deadline.js';
import { explainNode } from './graph.js';
import { namedNode } from './peers.js';

/** A state in which a lifecycle node rests. */
export type LifecycleState = 'unconfigured' | 'inactive' | 'active' | 'finalized';

/** A transition that a lifecycle node can be asked to make. */
export type Transition = 'configure' | 'cleanup' | 'activate' | 'deactivate' | 'shutdown';

const GOALS: Readonly<Record<Transition, LifecycleState>> = {
  configure: 'inactive',
  cleanup: 'unconfigured',
  activate: 'active',
  deactivate: 'inactive',
  shutdown: 'finalized',
};
const STARTS: Readonly<Record<Transition, readonly string[]>> = {
  configure: ['unconfigured'],
  cleanup: ['inactive'],
  activate: ['inactive'],
  deactivate: ['active'],
  shutdown: ['unconfigured', 'inactive', 'active'],
};
const STATES: readonly string[] = ['unconfigured', 'inactive', 'active', 'finalized'];
export const STATE = oneOf(...STATES);
export const TRANSITION = oneOf(...Object.keys(GOALS));

const ASK_AGAIN_SECONDS = 0.02;
const CHANGE_STATE = 'lifecycle_msgs/srv/ChangeState';
/** How long a reply may take before the state is asked for instead. */
const REPLY_SECONDS = 1;

export async function getState(caller: Caller, node: string, deadline: Deadline): Promise<string> {
  const explain = (): string =>
    explainNode(caller.network, node) || `\n${node} is running, but is not a lifecycle node.`;
  const reply = await caller.call<{ current_state: { label: string } }>(`${node}/get_state`, {}, deadline, {
    type: 'lifecycle_msgs/srv/GetState',
    harmless: true,
    node,
    explain,
  });
  return reply.current_state.label;
}

/** Gives the first of the `wanted` states that the node is found in. */
export async function awaitState(
  caller: Caller,
  node: string,
  wanted: readonly string[],
  deadline: Deadline,
): Promise<string> {
  let state = await getState(caller, node, deadline);
  while (!wanted.includes(state)) {
    if (deadline.left === 0 || state === 'finalized') {
      const when = state === 'finalized' ? '' : ` within ${deadline.seconds} s`;
      throw new AssertionFailure(`${node} did not become ${wanted.join(' or ')}${when}: it is ${state}.`);
    }
    await delay(Math.min(ASK_AGAIN_SECONDS, deadline.left), deadline.signal);
    const timeToReply = new Deadline(Math.max(deadline.left, REPLY_SECONDS), deadline.signal);
    state = await getState(caller, node, timeToReply);
  }
  return state;
}

/** Asks for a transition, and confirms it by the node's reply, or by its state if that is lost. */
export async function changeState(
  caller: Caller,
  node: string,
  transition: Transition,
  deadline: Deadline,
): Promise<void> {
  const { network } = caller;
  // It is made first, so that an answer about the state shows that the node knows of this client too.
  const client = caller.client(`${node}/change_state`, CHANGE_STATE);
  const before = await awaitState(caller, node, STATES, deadline);
  if (!STARTS[transition].includes(before)) {
    throw new AssertionFailure(
      `${node} cannot ${transition}: it is ${before}, and must be ${STARTS[transition].join(' or ')}.`,
    );
  }
  await network.until(
    () => client.available() || undefined,
    deadline,
    (when) => `The service ${node}/change_state was not available ${when}.`,
    namedNode(node, network),
  );
  const request = network.codec.complete(`${CHANGE_STATE}_Request`, { transition: { label: transition } });
  const reply = network.settled(client.call(request));
  const late = (): AssertionFailure =>
    new AssertionFailure(`${node} did not finish the transition '${transition}' within ${deadline.seconds} s.`);

  // A reply can be lost, so the state is asked for too.
  for (;;) {
    const replied = await network.within(reply, Math.min(REPLY_SECONDS, deadline.left), deadline.signal);
    const state = await awaitState(caller, node, STATES, deadline).catch((error: unknown) =>
      Promise.reject(deadline.left === 0 && !replied ? late() : error),
    );
    // By now a handler may have taken the node further, so a reply counts for more than the state.
    const success = reply()?.value.success as boolean | undefined;
    const reachedGoal = state === GOALS[transition];
    if (success ?? reachedGoal) return;
    if (success === false || state !== before) {
      throw new AssertionFailure(`${node} failed to ${transition}, and is now ${state}.`);
    }
    if (deadline.left === 0) throw late();
  }
}

/** Takes a node to `active` from wherever it is. */
export async function activate(caller: Caller, node: string, deadline: Deadline): Promise<void> {
  const state = await awaitState(caller, node, STATES, deadline);
  if (state === 'unconfigured') await changeState(caller, node, 'configure', deadline);
  if ((await awaitState(caller, node, STATES, deadline)) !== 'active') {
    await changeState(caller, node, 'activate', deadline);
  }
}
