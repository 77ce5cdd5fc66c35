// Reads the tree of executions back.
import type { PlanNode } from '../../protocol/inspection.js';
import { formatLocation, type SourceLocation } from '../../text/source-location.js';
import { roleOf, walk } from '../model/action.js';
import { nameDependency } from './dependencies.js';
import type { Execution } from './execution.js';

const sourceOf = (location: SourceLocation | undefined): string | undefined => location && formatLocation(location);

function nodesOf(execution: Execution): PlanNode[] {
  const { action, drawing, summary, details, unresolved } = execution;
  const children = planOf(execution);
  if (!action) {
    const { kind, location } = drawing!;
    return [{ action: kind, summary: summary ?? '', source: sourceOf(location), details, unresolved, children }];
  }
  const { condition, after } = action.options;
  if (roleOf(action) === 'list' && !condition && !after) return children;
  return [
    {
      action: action.constructor.name,
      summary: summary ?? action.describe(),
      source: sourceOf(action.location),
      condition: condition && { text: condition.describe(), holds: execution.conditionHeld ?? false },
      after: after === undefined ? undefined : [after].flat().map(nameDependency),
      details,
      unresolved,
      children,
    },
  ];
}

/** What a dry run executed below `execution`, for `--print-launch`. */
export function planOf(execution: Execution): PlanNode[] {
  return execution.children.flatMap(nodesOf);
}

/** Every action below `execution` that has been executed, or left out under a condition. */
export function* reachedBelow(execution: Execution): Generator<unknown> {
  for (const child of execution.children) {
    if (child.conditionHeld === false) yield* walk([child.action]);
    else yield* [child.action, ...reachedBelow(child)];
  }
}
