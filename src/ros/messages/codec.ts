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

export function checkFieldNames(given: object, fields: readonly Field[], type: string, path: string): void {
  const names = fields.map(({ name }) => name);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new UsageError(
    `${type} has no field '${unknown}'${path && ` (in ${path})`}.${didYouMean(unknown, names)}\n${names.length > 0 ? `Its fields are: ${names.join(', ')}.` : 'It has no fields.'}`,
  );
}

type Refuse = (expected: string, value: unknown) => never;

/** Gives the function that checks and converts one value. It is made once for a list, which may be a whole image. */
function primitiveWriter({ type, stringBound = Infinity }: Field, refuse: Refuse): (value: unknown) => unknown {
  if (type === 'bool') return (value = false) => (typeof value === 'boolean' ? value : refuse('true or false', value));
  if (type.startsWith('float')) return (value = 0) => (typeof value === 'number' ? value : refuse('a number', value));
  if (type.endsWith('string')) {
    const expected = `a string${stringBound < Infinity ? ` of at most ${stringBound} bytes` : ''}, with no NUL character`;
    return (value = '') =>
      typeof value === 'string' && Buffer.byteLength(value) <= stringBound && !value.includes('\0')
        ? value
        : refuse(expected, value);
  }
  const bits = BigInt(/\d+/.exec(type)?.[0] ?? 8);
  const [least, most] = type.startsWith('int') ? [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n] : [0n, 2n ** bits - 1n];
  const [low, high] = bits === 64n ? [least, most] : [Number(least), Number(most)];
  return (value = 0) => {
    if (
      !(Number.isSafeInteger(value) || typeof value === 'bigint') ||
      (value as number) < low ||
      (value as number) > high
    ) {
      refuse(`a whole number from ${least} to ${most}${bits === 64n ? ' (a bigint beyond 2^53)' : ''}`, value);
    }
    return bits === 64n ? BigInt(value as number) : Number(value);
  };
}

/** Converts between what tests write and read, and the complete messages that a driver takes and gives. */
export class Codec {
  constructor(readonly fields: Definitions) {}

  /** Fills in the defaults, and refuses unknown fields and values that the type cannot hold. */
  complete(type: string, given: unknown, root = type, path = ''): Message {
    const fields = this.fields(type);
    if (!isPlainObject(given)) {
      throw new UsageError(
        `${path ? `${path} of ${root}` : `A ${type}`} must be an object with the fields ${fields.map(({ name }) => name).join(', ') || '(none)'}, but is ${show(given)}.`,
      );
    }
    checkFieldNames(given, fields, type, path);
    return Object.fromEntries(
      fields.map((field) => {
        const value = Object.hasOwn(given, field.name) ? given[field.name] : undefined;
        return [
          field.name,
          this.#completeField(
            field,
            value === undefined ? field.default : value,
            root,
            path ? `${path}.${field.name}` : field.name,
          ),
        ];
      }),
    );
  }

  /** Gives only plain objects, arrays and scalars, which compare equal to literals. */
  plain(type: string, received: Message): Message {
    return Object.fromEntries(
      this.fields(type).map(({ name, type: inner, list }) => {
        const read = !isPrimitive(inner)
          ? (value: unknown) => this.plain(inner, value as Message)
          : inner === 'float32'
            ? (value: unknown) => shortFloat32(value as number)
            : inner.endsWith('int64')
              ? (value: unknown) => plainInteger(BigInt(value as bigint))
              : (value: unknown) => value;
        return [name, list ? Array.from(received[name] as ArrayLike<unknown>, read) : read(received[name])];
      }),
    );
  }

  #completeField(field: Field, given: unknown, root: string, path: string): unknown {
    const { type, list } = field;
    const refuse: Refuse = (expected, value) => {
      throw new UsageError(`${path} of ${root} takes ${expected}, but was given ${show(value)}.`);
    };
    const primitive = isPrimitive(type) ? primitiveWriter(field, refuse) : undefined;
    const write = (value: unknown, index?: number): unknown => {
      if (!primitive) {
        return this.complete(
          type,
          value === undefined ? {} : value,
          root,
          index === undefined ? path : `${path}[${index}]`,
        );
      }
      if (!(value instanceof SubstitutedText)) return primitive(value);
      return primitive(
        coerce(
          value.text,
          type.endsWith('string') ? 'str' : type === 'bool' ? 'bool' : type.startsWith('float') ? 'float' : 'int',
        ),
      );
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
