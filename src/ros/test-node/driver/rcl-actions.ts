import { setImmediate } from 'node:timers';
import type { ActionClient, Closable, GoalEnding, GoalHandlers } from './driver.js';
import type { Binding, Library, ServerGoal } from './library.js';
import { choosePolicies } from './qos.js';
import { toQos } from './rcl-graph.js';
import type { Spinner } from './spinner.js';

/** From action_msgs/msg/GoalStatus. */
const STATUSES: Readonly<Record<number, GoalEnding['status']>> = { 4: 'succeeded', 5: 'canceled', 6: 'aborted' };

/** By default only the last ten feedback messages would be kept. */
const deepFeedback = (library: Library): object => ({
  qos: { feedbackSubQosProfile: toQos(library, choosePolicies()) },
});

export function createActionClient(library: Library, spinner: Spinner, binding: Binding, name: string): ActionClient {
  const client = new library.ActionClient(spinner.node, binding, name, deepFeedback(library));
  spinner.keep(client);
  return {
    available: () => client.isActionServerAvailable(),
    close: () => client.destroy(),
    async send(goal, onFeedback) {
      const sent = await client.sendGoal(goal, onFeedback);
      if (!sent.accepted) return undefined;
      return {
        cancel: async () => (await sent.cancelGoal()).goals_canceling.length > 0,
        ending: sent.getResult().then((result) => ({ status: STATUSES[sent.status] ?? 'unknown', result })),
      };
    },
  };
}

export function createActionServer(
  library: Library,
  spinner: Spinner,
  binding: Binding,
  name: string,
  handlers: GoalHandlers,
): Closable {
  const running = new Map<ServerGoal, AbortController>();
  let closed = false;
  const server = new library.ActionServer(
    spinner.node,
    binding,
    name,
    async (goal) => {
      const controller = new AbortController();
      running.set(goal, controller);
      const { status, result } = await handlers.execute(
        goal.request.toPlainObject(true),
        (feedback) => {
          if (running.has(goal) && !goal.isCancelRequested) goal.publishFeedback(feedback);
        },
        controller.signal,
      );
      running.delete(goal);
      // rclnodejs would send the result through a server that no longer exists.
      if (closed) return new Promise(() => {});
      if (status === 'succeeded') goal.succeed();
      else if (status === 'canceled' && goal.isCancelRequested) goal.canceled();
      else goal.abort();
      return result;
    },
    (goal) => library.GoalResponse[handlers.accept(goal) ? 'ACCEPT' : 'REJECT'],
    undefined,
    (goal) => {
      // The goal enters its canceling state only after this has returned.
      setImmediate(() => running.get(goal)?.abort());
      return library.CancelResponse.ACCEPT;
    },
    deepFeedback(library),
  );
  spinner.keep(server);
  return {
    close() {
      closed = true;
      for (const controller of running.values()) controller.abort();
      server.destroy();
    },
  };
}
