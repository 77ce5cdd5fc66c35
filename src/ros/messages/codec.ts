import { UsageError } from '../../launch/input/errors.js';
import { isPlainObject, show } from '../../launch/input/options.js';
import { coerce } from '../../launch/input/typed-values.js';
import { didYouMean } from '../../text/nearest-name.js';
import { isPrimitive, type Definitions, type Field, type Message } from './definition.js';

/** The text of a substitution, which takes the type of the field that it is put in. */
export class SubstitutedText {
  constructor(readonly text: string) {}
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** The shortest decimal that is the same float32, so that 0.1 comes back as 0.1. */
export function shortFloat32(value: number): number {
  const exact = Math.fround(value);
  if (Number.isInteger(exact) && Math.abs(exact) < 2 ** 24) return exact;
  for (let digits = 6; digits < 10; digits++) {
    const short = Number(exact.toPrecision(digits));
    if (Math.fround(short) === exact) return short;
  }
  return exact;
}

/** A 64-bit integer is a number wherever that is exact. */
function plainInteger(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** Where a field is in a message, such as `pose.position`. */
export function fieldPath(parent: string, name: string): string {
  return parent ? `${parent}.${name}` : name;
}

export function checkFieldNames(given: object, fields: readonly Field[], type: string, path: string): void {
  const names = fields.map(({ name }) => name);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const place = path && ` (in ${path})`;
  const choices = names.length > 0 ? `Its fields are: ${names.join(', ')}.` : 'It has no fields.';
  throw new UsageError(`${type} has no field '${unknown}'${place}.${didYouMean(unknown, names)}\n${choices}`);
}

type Refuse = (expected: string, value: unknown) => never;
type Convert = (value: unknown) => unknown;

function stringWriter(bound: number, refuse: Refuse): Convert {
  const limit = bound < Infinity ? ` of at most ${bound} bytes` : '';
  return (value = '') => {
    const fits = typeof value === 'string' && Buffer.byteLength(value) <= bound && !value.includes('\0');
    return fits ? value : refuse(`a string${limit}, with no NUL character`, value);
  };
}

function integerWriter(type: string, refuse: Refuse): Convert {
  const bits = BigInt(/\d+/.exec(type)?.[0] ?? 8);
  const least = type.startsWith('int') ? -(2n ** (bits - 1n)) : 0n;
  const most = least + 2n ** bits - 1n;
  const isWide = bits === 64n;
  const [low, high] = isWide ? [least, most] : [Number(least), Number(most)];
  const hint = isWide ? ' (a bigint beyond 2^53)' : '';
  return (value = 0) => {
    const isWhole = Number.isSafeInteger(value) || typeof value === 'bigint';
    const whole = value as number | bigint;
    if (!isWhole || whole < low || whole > high) refuse(`a whole number from ${least} to ${most}${hint}`, value);
    return isWide ? BigInt(whole) : Number(whole);
  };
}

/** Gives the function that checks and converts one value. It is made once for a list, which may be a whole image. */
function primitiveWriter({ type, stringBound = Infinity }: Field, refuse: Refuse): Convert {
  if (type === 'bool') return (value = false) => (typeof value === 'boolean' ? value : refuse('true or false', value));
  if (type.startsWith('float')) return (value = 0) => (typeof value === 'number' ? value : refuse('a number', value));
  if (type.endsWith('string')) return stringWriter(stringBound, refuse);
  return integerWriter(type, refuse);
}

function parseSubstituted({ text }: SubstitutedText, type: string): unknown {
  if (type.endsWith('string')) return coerce(text, 'str');
  if (type === 'bool') return coerce(text, 'bool');
  return coerce(text, type.startsWith('float') ? 'float' : 'int');
}

/** Converts between what tests write and read, and the complete messages that a driver takes and gives. */
export class Codec {
  constructor(readonly fields: Definitions) {}

  /** Fills in the defaults, and refuses unknown fields and values that the type cannot hold. */
  complete(type: string, given: unknown, root = type, path = ''): Message {
    const fields = this.fields(type);
    if (!isPlainObject(given)) {
      const subject = path ? `${path} of ${root}` : `A ${type}`;
      const names = fields.map(({ name }) => name).join(', ') || '(none)';
      throw new UsageError(`${subject} must be an object with the fields ${names}, but is ${show(given)}.`);
    }
    checkFieldNames(given, fields, type, path);
    return Object.fromEntries(
      fields.map((field) => {
        const own = Object.hasOwn(given, field.name) ? given[field.name] : undefined;
        const value = own === undefined ? field.default : own;
        return [field.name, this.#completeField(field, value, root, fieldPath(path, field.name))];
      }),
    );
  }

  /** Gives only plain objects, arrays and scalars, which compare equal to literals. */
  plain(type: string, received: Message): Message {
    return Object.fromEntries(
      this.fields(type).map(({ name, type: inner, list }) => {
        const read = this.#reader(inner);
        return [name, list ? Array.from(received[name] as ArrayLike<unknown>, read) : read(received[name])];
      }),
    );
  }

  #reader(type: string): Convert {
    if (!isPrimitive(type)) return (value) => this.plain(type, value as Message);
    if (type === 'float32') return (value) => shortFloat32(value as number);
    if (type.endsWith('int64')) return (value) => plainInteger(BigInt(value as bigint));
    return (value) => value;
  }

  #completeField(field: Field, given: unknown, root: string, path: string): unknown {
    const { type, list } = field;
    const refuse: Refuse = (expected, value) => {
      throw new UsageError(`${path} of ${root} takes ${expected}, but was given ${show(value)}.`);
    };
    const primitive = isPrimitive(type) ? primitiveWriter(field, refuse) : undefined;
    const write = (value: unknown, index?: number): unknown => {
      if (primitive) return primitive(value instanceof SubstitutedText ? parseSubstituted(value, type) : value);
      const place = index === undefined ? path : `${path}[${index}]`;
      return this.complete(type, value === undefined ? {} : value, root, place);
    };
    if (!list) return write(given);
    const items = given === undefined ? Array.from({ length: list.length ?? 0 }) : given;
    if (!isList(items)) return refuse('a list', items);
    if (list.length !== undefined && items.length !== list.length) {
      refuse(`a list of exactly ${list.length} items`, items);
    }
    if (items.length > (list.bound ?? Infinity)) refuse(`a list of at most ${list.bound} items`, items);
    return Array.from(items, write);
  }
}
