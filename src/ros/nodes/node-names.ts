import { UsageError } from '../../launch/input/errors.js';
import { rule } from '../../launch/input/options.js';
import type { LaunchContext, LaunchView, Substitutable } from '../../launch/model/contract.js';
import { describeText, isSubstitutable } from '../../launch/model/substitution.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { absoluteName } from '../workspace/names.js';
import { Node, plannedNames } from './node.js';

/** For the actions that reach their node through its services. */
export function requireName(node: Node): void {
  if (node.options.name === undefined) {
    throw new UsageError(`${node.constructor.name} needs the option 'name', by which its services are found.`);
  }
}

/** The full ROS name that a process was given, if it was given one. */
export function nodeNameOf({ place }: LaunchedProcess): string | undefined {
  return place.details.node as string | undefined;
}

/** It was launched as a node, with a name or without. */
export function isNodeProcess({ place }: LaunchedProcess): boolean {
  return 'node' in place.details;
}

/** The full ROS name from the latest execution of a node. */
export function plannedName(node: Node, launch: LaunchView): string | undefined {
  return launch.resource(plannedNames).get(node);
}

/** A node's action or its name. */
export const NODE = rule('a Node or the name of one', (value) => value instanceof Node || isSubstitutable(value));

/** The full name of a node that an action refers to. */
export async function performNodeName(node: Node | Substitutable, context: LaunchContext): Promise<string> {
  return node instanceof Node ? startedName(node, context.launch) : absoluteName(await context.perform(node), 'node');
}

export function startedName(node: Node, launch: LaunchView): string {
  const name = plannedName(node, launch);
  if (name) return name;
  const problem =
    node.options.name === undefined
      ? 'has no name option, so its name in ROS is not known. Give it one, or pass the name instead.'
      : 'has not been started. Put it earlier in the description, or name it in `after`.';
  throw new UsageError(`The node ${node.describe()} ${problem}`);
}

export function describeNode(node: Node | Substitutable): string {
  return node instanceof Node ? node.describe() : describeText(node);
}
