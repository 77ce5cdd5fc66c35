import { coerce, pythonText, typeOf, type TypedValue } from '../../launch/input/typed-values.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import { dictionary } from '../../launch/model/launch-scope.js';
import { rosSettings } from '../../ros/nodes/scoped-settings.js';
import { formatRuleValue } from '../../ros/parameters/rcl-yaml.js';
import { addRosSettings } from '../ros-settings.js';
import type { WireScope, WireValue } from './messages.js';

function encode(value: TypedValue): WireValue {
  return typeof value === 'object' ? value.map(encode) : { type: typeOf(value), text: pythonText(value) };
}

function decode(value: WireValue): TypedValue {
  return 'type' in value ? coerce(value.text, value.type) : value.flatMap(decode);
}

export function exportScope(context: LaunchContext): WireScope {
  const { configurations, environment } = context.scope;
  const { parameters, remappings } = rosSettings(context);
  return {
    configurations,
    environment,
    remappings,
    parameters: parameters.map((entry) =>
      typeof entry === 'string' ? entry : [entry[0], encode(entry[1]), formatRuleValue(entry[1])],
    ),
  };
}

/** As in ROS, what an included file sets outside a group reaches the actions after the include. */
export async function importScope(
  { configurations, environment, parameters, remappings }: WireScope,
  context: LaunchContext,
): Promise<void> {
  context.scope.resetConfigurations(Object.entries(configurations));
  context.scope.environment = dictionary(environment);
  await addRosSettings(
    {
      remappings,
      parameters: parameters.map((entry) => (typeof entry === 'string' ? entry : [entry[0], decode(entry[1])])),
    },
    context,
  );
}
