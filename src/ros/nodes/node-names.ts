import type { Execution } from '../../launch/engine/execution.js';
import type { Launch } from '../../launch/engine/launch.js';
import { UsageError } from '../../launch/input/errors.js';
import { rule } from '../../launch/input/options.js';
import type { Action } from '../../launch/model/action.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import { describeText, isSubstitutable, type Substitutable } from '../../launch/model/substitution.js';
import { absoluteName } from '../workspace/names.js';
import { Node } from './node.js';

/** For the actions that reach their node through its services. */
export function requireName(node: Node): void {
  if (node.options.name === undefined) {
    throw new UsageError(`${node.constructor.name} needs the option 'name', by which its services are found.`);
  }
}

/** The full ROS name that a node's execution gave it, if it gave one. */
export function nameIn(execution: Execution): string | undefined {
  return execution.details?.node as string | undefined;
}

/** The full ROS name from the latest execution of `action` below `root`. */
export function plannedName(action: Action, root: Execution): string | undefined {
  return root.action === action
    ? nameIn(root)
    : root.children.map((child) => plannedName(action, child)).findLast(Boolean);
}

/** A node's action or its name. */
export const NODE = rule('a Node or the name of one', (value) => value instanceof Node || isSubstitutable(value));

/** The full name of a node that an action refers to. */
export async function performNodeName(node: Node | Substitutable, context: LaunchContext): Promise<string> {
  return node instanceof Node ? startedName(node, context.launch) : absoluteName(await context.perform(node), 'node');
}

export function startedName(node: Node, launch: Launch): string {
  const name = plannedName(node, launch.context.execution);
  if (name) return name;
  throw new UsageError(
    node.options.name === undefined
      ? `The node ${node.describe()} has no name option, so its name in ROS is not known. Give it one, or pass the name instead.`
      : `The node ${node.describe()} has not been started. Put it earlier in the description, or name it in \`after\`.`,
  );
}

export function describeNode(node: Node | Substitutable): string {
  return node instanceof Node ? node.describe() : describeText(node);
}
