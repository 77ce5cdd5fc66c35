import type { Action } from '../../launch/action.js';
import type { Execution } from '../../launch/engine/execution.js';
import { UsageError } from '../../launch/errors.js';
import type { Node } from '../node.js';

/** For the actions that reach their node through its services. */
export function requireName(node: Node): void {
  if (node.options.name === undefined) throw new UsageError(`${node.constructor.name} needs the option 'name', by which its services are found.`);
}

/** The full ROS name that a node's execution gave it, if it gave one. */
export function nameIn(execution: Execution): string | undefined {
  return execution.details?.node as string | undefined;
}

/** The full ROS name from the latest execution of `action` below `root`. */
export function plannedName(action: Action, root: Execution): string | undefined {
  return root.action === action ? nameIn(root) : root.children.map((child) => plannedName(action, child)).findLast(Boolean);
}
