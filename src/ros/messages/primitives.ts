// The numbers of ROS, as they lie in a serialized message.
import { UsageError } from '../../launch/input/errors.js';
import type { Field } from './definition.js';

export type NumberList =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;

type Name =
  'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64' | 'BigInt64' | 'BigUint64';

export interface NumberType {
  readonly bytes: number;
  readonly List: new (buffer: ArrayBufferLike, offset: number, length: number) => NumberList;
  readonly get: (this: DataView, offset: number, littleEndian: boolean) => number | bigint;
  readonly set: (this: DataView, offset: number, value: never, littleEndian: boolean) => void;
}

function numberType(name: Name): NumberType {
  const List = globalThis[`${name}Array`];
  const { [`get${name}` as const]: get, [`set${name}` as const]: set } = DataView.prototype;
  return { bytes: List.BYTES_PER_ELEMENT, List: List as NumberType['List'], get, set };
}

const NUMBER_TYPES: ReadonlyMap<string, NumberType> = new Map(
  Object.entries({
    byte: 'Uint8',
    char: 'Uint8',
    uint8: 'Uint8',
    int8: 'Int8',
    uint16: 'Uint16',
    int16: 'Int16',
    uint32: 'Uint32',
    int32: 'Int32',
    uint64: 'BigUint64',
    int64: 'BigInt64',
    float32: 'Float32',
    float64: 'Float64',
  } as const).map(([type, name]) => [type, numberType(name)]),
);

export const isNumeric = (value: unknown): boolean => typeof value === 'bigint' || typeof value === 'number';

export function isNumberType(type: string): boolean {
  return NUMBER_TYPES.has(type);
}

/** Refuses `long double` and `wchar`, which only IDL files have, and which each middleware writes in its own way. */
export function numberTypeOf(owner: string, { name, type }: Field): NumberType {
  const found = NUMBER_TYPES.get(type);
  if (found) return found;
  throw new UsageError(`${owner} has a ${type} field, ${name}, which launchtest cannot send or receive.`);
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
export function plainInteger(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** `ros2 topic echo` prints a `byte` as one character. Gives its number, and any other value as it is. */
export function byteOf(value: unknown): unknown {
  const isCharacter = typeof value === 'string' && value.length === 1 && value <= '\xff';
  return isCharacter ? value.charCodeAt(0) : value;
}

/** An item of a list as a test sees it. */
export function plainItem(list: ArrayLike<unknown>, index: number): unknown {
  const item = list[index];
  if (list instanceof Float32Array) return shortFloat32(item as number);
  return typeof item === 'bigint' && !Array.isArray(list) ? plainInteger(item) : item;
}

export function plainList(list: NumberList): unknown[] {
  const items = new Array<unknown>(list.length);
  // Images take this loop, which the other would slow several times over.
  if (list instanceof Uint8Array) for (let index = 0; index < list.length; index++) items[index] = list[index];
  else for (let index = 0; index < list.length; index++) items[index] = plainItem(list, index);
  return items;
}
