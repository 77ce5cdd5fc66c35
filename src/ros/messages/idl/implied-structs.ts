// The structs that ROS adds to every service and action, and leaves out of its IDL file.
import type { Field } from '../definition.js';

/** By the ending that each adds to the name of its service or action. */
type Implied = Record<string, Field[]>;

export const SERVICE_EVENT_INFO = 'service_msgs/msg/ServiceEventInfo';

/** What a service's introspection topic carries, from Iron on. */
function eventOf(service: string): Field[] {
  return [
    { name: 'info', type: SERVICE_EVENT_INFO },
    { name: 'request', type: `${service}_Request`, list: { bound: 1 } },
    { name: 'response', type: `${service}_Response`, list: { bound: 1 } },
  ];
}

function impliedByAction(type: string): Implied {
  const id = { name: 'goal_id', type: 'unique_identifier_msgs/msg/UUID' };
  return {
    _SendGoal_Request: [id, { name: 'goal', type: `${type}_Goal` }],
    _SendGoal_Response: [
      { name: 'accepted', type: 'bool' },
      { name: 'stamp', type: 'builtin_interfaces/msg/Time' },
    ],
    _SendGoal_Event: eventOf(`${type}_SendGoal`),
    _GetResult_Request: [id],
    _GetResult_Response: [
      { name: 'status', type: 'int8' },
      { name: 'result', type: `${type}_Result` },
    ],
    _GetResult_Event: eventOf(`${type}_GetResult`),
    _FeedbackMessage: [id, { name: 'feedback', type: `${type}_Feedback` }],
  };
}

export function impliedStructs(type: string): Implied {
  const folder = type.split('/')[1];
  if (folder === 'action') return impliedByAction(type);
  return folder === 'srv' ? { _Event: eventOf(type) } : {};
}
