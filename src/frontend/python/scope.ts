import type { LaunchContext } from '../../launch/context.js';
import { dictionary } from '../../launch/launch-scope.js';
import { coerce, pythonText, typeOf, type TypedValue } from '../../launch/typed-values.js';
import { ParameterValue, type ParameterInput } from '../../ros/parameter-values.js';
import { rosSettings, SetParameter, SetParametersFromFile, SetRemap } from '../../ros/scoped-settings.js';
import type { WireScope, WireValue } from './messages.js';

function encode(value: TypedValue): WireValue {
  return typeof value === 'object' ? value.map(encode) : { type: typeOf(value), text: pythonText(value) };
}

function decode(value: WireValue): ParameterInput {
  return 'type' in value ? new ParameterValue(coerce(value.text, value.type), { valueType: value.type }) : value.map(decode);
}

export function exportScope(context: LaunchContext): WireScope {
  const { configurations, environment } = context.scope;
  const { parameters, remappings } = rosSettings(context);
  return { configurations, environment, remappings, parameters: parameters.map((entry) => (typeof entry === 'string' ? entry : [entry[0], encode(entry[1])])) };
}

/** As in ROS, what an included file sets outside a group reaches the actions after the include. */
export async function importScope({ configurations, environment, parameters, remappings }: WireScope, context: LaunchContext): Promise<void> {
  context.scope.resetConfigurations(Object.entries(configurations));
  context.scope.environment = dictionary(environment);
  const settings = [
    ...parameters.map((entry) => (typeof entry === 'string' ? new SetParametersFromFile(entry) : new SetParameter(entry[0], decode(entry[1])))),
    ...remappings.map(([src, dst]) => new SetRemap(src, dst)),
  ];
  // They are executed directly, so that they do not appear a second time in `--print-launch`.
  const { summary } = context.execution;
  for (const setting of settings) await setting.execute(context);
  context.execution.summary = summary;
}
