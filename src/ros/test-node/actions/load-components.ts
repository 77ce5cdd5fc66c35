import { AssertionFailure, LaunchError } from '../../../launch/input/errors.js';
import type { TypedValue } from '../../../launch/input/typed-values.js';
import type { LaunchContext } from '../../../launch/model/contract.js';
import { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import type { ComponentPlan } from '../../nodes/composable-node.js';
import type { Node } from '../../nodes/node.js';
import { nodeNameOf } from '../../nodes/node-names.js';
import type { Caller } from '../network/caller.js';
import type { Deadline } from '../network/deadline.js';
import { explainNode } from '../network/graph.js';
import { activate } from '../network/lifecycle.js';
import { toParameter } from '../network/parameters.js';
import { beforeTests, inEachLife, type RosWork } from './launch-work.js';
import { observeTransitions } from './manage-lifecycle.js';

const LOAD_NODE = 'composition_interfaces/srv/LoadNode';

interface LoadReply {
  readonly success: boolean;
  readonly error_message: string;
  readonly full_node_name: string;
}

function requestFor(plan: ComponentPlan): object {
  const parameters = (values: ReadonlyMap<string, TypedValue>): object[] =>
    [...values].map(([name, value]) => toParameter(name, value));
  return {
    package_name: plan.package,
    plugin_name: plan.plugin,
    node_name: plan.name,
    node_namespace: plan.namespace,
    remap_rules: plan.remappings.map((pair) => pair.join(':=')),
    parameters: parameters(plan.parameters),
    extra_arguments: parameters(plan.extraArguments),
  };
}

const loadService = (container: string): string => `${container}/_container/load_node`;

/** Gives the full name of the node that was loaded. */
async function loadOne(caller: Caller, container: string, plan: ComponentPlan, deadline: Deadline): Promise<string> {
  const failed = `The component ${plan.plugin} of ${plan.package} was not loaded into ${container}`;
  const explainTimeout = (error: unknown): never => {
    if (!(error instanceof AssertionFailure)) throw error;
    throw new LaunchError(`${failed}. ${error.message}\nIf it needs longer, ${caller.network.launch.host.moreTime}.`);
  };
  const reply = await caller
    .call<LoadReply>(loadService(container), requestFor(plan), deadline, { type: LOAD_NODE })
    .catch(explainTimeout);
  if (!reply.success) throw new LaunchError(`${failed}: ${reply.error_message}`);
  return reply.full_node_name;
}

function loading(container: string, plans: readonly ComponentPlan[]): RosWork {
  return async (caller, deadline) => {
    // A load must not be sent twice. Once the container has answered a later client, it is sure to get this one's
    // request.
    caller.client(loadService(container), LOAD_NODE);
    const explain = (): string =>
      explainNode(caller.network, container) || `\n${container} is running, but is not a component container.`;
    await caller.call(`${container}/_container/list_nodes`, {}, deadline(), {
      type: 'composition_interfaces/srv/ListNodes',
      harmless: true,
      node: container,
      explain,
    });
    for (const plan of plans) {
      const node = await loadOne(caller, container, plan, deadline());
      if (plan.autostart !== undefined) observeTransitions(caller.network, node);
      if (plan.autostart) await activate(caller, node, deadline());
    }
  };
}

/** Loads components into the container's own process, into that of an action, or into whatever has the given name. */
export function loadComponents(
  target: LaunchedProcess | Node | string,
  plans: readonly ComponentPlan[],
  context: LaunchContext,
): void {
  if (plans.length === 0) return;
  const { launch } = context;
  const into = (process: LaunchedProcess, loaded?: () => void): void => {
    const container = nodeNameOf(process);
    if (!container) {
      throw new LaunchError(`${process.name} has no name option, so its services cannot be found. Give it one.`);
    }
    inEachLife(process, context, `the loading of components into ${container}`, async (...args) => {
      await loading(container, plans)(...args);
      loaded?.();
    });
  };
  if (target instanceof LaunchedProcess) return into(target, target.holdReadiness());

  const find = (): LaunchedProcess | undefined =>
    launch.processes.findLast(
      (process) => process.life && (process.action === target || nodeNameOf(process) === target),
    );
  beforeTests(context, 'the wait for a component container', async (caller, deadline, signal) => {
    // A container that is given by name may also have been started by other means.
    const isInGraph = (): boolean => typeof target === 'string' && caller.network.otherNodes().includes(target);
    const appeared = (): true | undefined => find() !== undefined || isInGraph() || undefined;
    await caller.network.until(appeared, deadline(), (when) =>
      typeof target === 'string'
        ? `The container ${target} did not appear ${when}.${explainNode(caller.network, target)}`
        : `The container ${target.describe()} was not started ${when}. Add it to the description.`,
    );
    const process = find();
    return process ? into(process) : loading(target as string, plans)(caller, deadline, signal);
  });
}
