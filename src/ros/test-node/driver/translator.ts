// rclnodejs's translator turns plain objects into its wrappers and back. This makes up for two of its faults:
// - A field is a property of the wrapper, where it would replace a method of the same name. So inside a binding,
//   such a field has a `$` after its name, which no name in ROS can have.
// - In a list, a 64-bit integer beyond 2^53 comes out as text.
import { isPlainObject } from '../../../launch/input/options.js';
import { isPrimitive, type Definitions, type Field, type Message } from '../../messages/definition.js';

/** The members of the wrappers, and of the C structs inside them. */
const MEMBERS = new Set([
  ...Object.getOwnPropertyNames(Object.prototype),
  ...['serialize', 'deserialize', 'freeze', 'copy', 'copyRefObject', 'refObject', 'hasMember'],
  ...['toRawROS', 'toPlainObject', 'ref', 'inspect', 'toObject', 'toJSON'],
]);

export interface Translator {
  constructFromPlanObject(wrapper: object, message: unknown): object;
  toPlainObject(wrapper: object, typedArrays?: boolean): unknown;
}

export function innerName(name: string): string {
  return MEMBERS.has(name) ? `${name}$` : name;
}

function isWideList({ type, list }: Field): boolean {
  return list !== undefined && type.endsWith('int64');
}

function needsRepair(fields: Definitions, owner: string): boolean {
  return fields(owner).some(
    (field) =>
      MEMBERS.has(field.name) || (isPrimitive(field.type) ? isWideList(field) : needsRepair(fields, field.type)),
  );
}

function withInnerNames(value: unknown): unknown {
  if (Array.isArray(value)) return isPlainObject(value[0]) ? value.map(withInnerNames) : value;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [innerName(name), withInnerNames(item)]));
}

function repairedField(fields: Definitions, field: Field, value: unknown): unknown {
  if (isWideList(field)) return (value as unknown[]).map((item) => (typeof item === 'string' ? BigInt(item) : item));
  if (isPrimitive(field.type)) return value;
  return repaired(fields, field.type, value);
}

/** Takes a message or a list of them. */
function repaired(fields: Definitions, type: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => repaired(fields, type, item));
  const read = (field: Field): unknown => repairedField(fields, field, (value as Message)[innerName(field.name)]);
  return Object.fromEntries(fields(type).map((field) => [field.name, read(field)]));
}

export function translatorFor(fields: Definitions, type: string, original: Translator): Translator {
  if (!needsRepair(fields, type)) return original;
  return {
    constructFromPlanObject: (wrapper, message) => original.constructFromPlanObject(wrapper, withInnerNames(message)),
    toPlainObject: (wrapper, typedArrays) => repaired(fields, type, original.toPlainObject(wrapper, typedArrays)),
  };
}
