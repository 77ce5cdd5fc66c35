import type { TypedValue } from '../launch/input/typed-values.js';
import type { LaunchContext } from '../launch/model/contract.js';
import { extendSettings, type RosSettings } from '../ros/nodes/scoped-settings.js';
import { ParameterFile } from '../ros/parameters/parameter-sources.js';
import { double, evaluateParameter, type ParameterInput } from '../ros/parameters/parameter-values.js';

type Parameters = RosSettings['parameters'];

/** In a typed value every number is a double, even a whole one. */
function asInput(value: TypedValue): ParameterInput {
  if (typeof value === 'object') return value.map(asInput);
  return typeof value === 'number' ? double(value) : value;
}

/** Refuses a file that is missing, and a value that rcl cannot take. */
async function checked(entry: Parameters[number], context: LaunchContext): Promise<Parameters> {
  if (typeof entry === 'string') return [await new ParameterFile(entry).evaluate(context)];
  const [name, value] = entry;
  return evaluateParameter(name, asInput(value), context);
}

/** Adds global parameters and remappings that were worked out elsewhere. */
export async function addRosSettings(settings: RosSettings, context: LaunchContext): Promise<void> {
  const parameters = await Promise.all(settings.parameters.map((entry) => checked(entry, context)));
  extendSettings(context, { parameters: parameters.flat(), remappings: settings.remappings });
}
