import type { FormField, HeldAnswer } from '../../protocol/held.js';
import { double, type ParameterInput } from '../../ros/parameters/parameter-values.js';
import type { RosHandle } from '../../ros/test-node/fixture/ros-handle.js';
import { awaited, stepOf, stepWithOutcome } from './code.js';
import { readField, toEntered } from './forms.js';

/** The types of rcl_interfaces/msg/ParameterType from 1 on, as the fields of a message would have them. */
const TYPES = ['bool', 'int64', 'float64', 'string', 'uint8[]', 'bool[]', 'int64[]', 'float64[]', 'string[]'];

interface Range {
  readonly from_value: number | bigint;
  readonly to_value: number | bigint;
}

interface Descriptor {
  readonly description: string;
  readonly additional_constraints: string;
  readonly read_only: boolean;
  readonly floating_point_range: readonly Range[];
  readonly integer_range: readonly Range[];
}

/** A descriptor need not have the type of the present value, so that is asked for by itself. */
async function fieldsOf(ros: RosHandle, node: string, names: string[]): Promise<FormField[]> {
  const { types } = await ros.callService<{ types: number[] }>(`${node}/get_parameter_types`, { names });
  return names.map((name, index) => {
    const type = TYPES[types[index]! - 1] ?? 'string';
    return type.endsWith('[]') ? { name, type: type.slice(0, -2), list: {} } : { name, type };
  });
}

function commentOf(descriptor: Descriptor): string {
  const { description, additional_constraints: constraints, floating_point_range, integer_range } = descriptor;
  const ranges = [...floating_point_range, ...integer_range].map(
    (each) => `From ${each.from_value} to ${each.to_value}.`,
  );
  return [description, constraints, ...ranges].filter(Boolean).join('\n');
}

export async function readParameters(ros: RosHandle, node: string): Promise<HeldAnswer<'parameters'>> {
  const values = await ros.getParameters(node);
  const names = Object.keys(values).sort();
  const fields = await fieldsOf(ros, node, names);
  const { descriptors } = await ros.callService<{ descriptors: Descriptor[] }>(`${node}/describe_parameters`, {
    names,
  });
  const parameters = fields.map((field, index) => {
    const descriptor = descriptors[index];
    return {
      ...field,
      initial: toEntered(field.type, values[field.name]),
      comment: descriptor && commentOf(descriptor),
      readOnly: descriptor?.read_only,
    };
  });
  return { parameters, step: stepWithOutcome(awaited('ros.getParameters', node), values) };
}

/** A whole number suits a double, unless it is too large to be an integer first. */
function isHugeDouble(value: unknown): boolean {
  return Number.isInteger(value) && !Number.isSafeInteger(value);
}

export async function setParameter(
  ros: RosHandle,
  node: string,
  name: string,
  entered: unknown,
): Promise<HeldAnswer<'set-parameter'>> {
  const [field] = await fieldsOf(ros, node, [name]);
  const value = readField(field!, entered);
  const parameters = {
    [name]: [value].flat().some(isHugeDouble) ? double(value as number) : (value as ParameterInput),
  };
  await ros.setParameters(node, parameters);
  return { step: stepOf(awaited('ros.setParameters', node, parameters)) };
}
