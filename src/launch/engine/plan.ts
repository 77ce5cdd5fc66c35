import type { PlanNode } from '../../protocol/inspection.js';
import { formatLocation } from '../../text/source-location.js';
import { LaunchDescription } from '../actions/launch-description.js';
import { labelOf } from '../model/action.js';
import type { Execution } from './execution.js';

/** What a dry run executed below `execution`, for `--print-launch`. */
export function planOf(execution: Execution): PlanNode[] {
  return execution.children.flatMap((child): PlanNode[] => {
    const action = child.action!;
    const { condition, after } = action.options;
    if (action instanceof LaunchDescription && !condition && !after) return planOf(child);
    return [
      {
        action: action.constructor.name,
        summary: child.summary ?? action.describe(),
        source: action.location && formatLocation(action.location),
        condition: condition && { text: condition.describe(), holds: child.conditionHeld ?? false },
        after:
          after === undefined
            ? undefined
            : [after].flat().map((each) => (typeof each === 'string' ? each : each.describe() || labelOf(each))),
        details: child.details,
        unresolved: child.unresolved,
        children: planOf(child),
      },
    ];
  });
}
