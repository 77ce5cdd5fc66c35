// rclnodejs makes each field a property of its own objects, where it would replace a method of the same name.
// So inside a binding such a field has a `$` after its name, which no name in ROS can have.
import { isPlainObject } from '../../../launch/input/options.js';

/** The members of its wrappers, and of the C structs inside them. */
const MEMBERS = new Set([
  ...Object.getOwnPropertyNames(Object.prototype),
  ...['serialize', 'deserialize', 'freeze', 'copy', 'copyRefObject', 'refObject', 'hasMember'],
  ...['toRawROS', 'toPlainObject', 'ref', 'inspect', 'toObject', 'toJSON'],
]);

/** What a binding uses to turn a plain object into a wrapper, and back. */
export interface Translator {
  constructFromPlanObject(wrapper: object, message: unknown): object;
  toPlainObject(wrapper: object, typedArrays?: boolean): unknown;
}

export function innerName(name: string): string {
  return MEMBERS.has(name) ? `${name}$` : name;
}

function outerName(name: string): string {
  return name.replace(/\$$/, '');
}

function renamed(value: unknown, rename: (name: string) => string): unknown {
  if (Array.isArray(value)) return isPlainObject(value[0]) ? value.map((item) => renamed(item, rename)) : value;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [rename(name), renamed(item, rename)]));
}

/** For a type that has such a field, at any depth. */
export function renaming(translator: Translator): Translator {
  return {
    constructFromPlanObject: (wrapper, message) =>
      translator.constructFromPlanObject(wrapper, renamed(message, innerName)),
    toPlainObject: (wrapper, typedArrays) => renamed(translator.toPlainObject(wrapper, typedArrays), outerName),
  };
}
