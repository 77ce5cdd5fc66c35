import type { TypedValue } from '../launch/input/typed-values.js';
import type { LaunchContext } from '../launch/model/contract.js';
import { SetParameter, SetParametersFromFile, SetRemap, type RosSettings } from '../ros/nodes/scoped-settings.js';
import { double, type ParameterInput } from '../ros/parameters/parameter-values.js';

function asInput(value: TypedValue): ParameterInput {
  return typeof value === 'object' ? value.map(asInput) : typeof value === 'number' ? double(value) : value;
}

/** Adds global parameters and remappings that were worked out elsewhere, with no trace in `--print-launch`. */
export async function addRosSettings({ parameters, remappings }: RosSettings, context: LaunchContext): Promise<void> {
  const { summary } = context.execution;
  for (const entry of parameters) {
    await (
      typeof entry === 'string' ? new SetParametersFromFile(entry) : new SetParameter(entry[0], asInput(entry[1]))
    ).execute(context);
  }
  for (const [src, dst] of remappings) await new SetRemap(src, dst).execute(context);
  context.execution.summary = summary;
}
