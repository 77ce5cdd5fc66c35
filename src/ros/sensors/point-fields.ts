// How the values of a `sensor_msgs/msg/PointField` lie in a cloud's bytes.
import { numberTypeOf, plainInteger, shortFloat32 } from '../messages/primitives.js';

/** The constants of PointField, which count from 1. The last three came after Jazzy. */
export const DATATYPES = [
  'int8',
  'uint8',
  'int16',
  'uint16',
  'int32',
  'uint32',
  'float32',
  'float64',
  'int64',
  'uint64',
  'bool',
] as const;

export type Datatype = (typeof DATATYPES)[number];

export type PointField = { name: string; offset: number; datatype: number; count: number };

export interface Cell {
  /** What it holds, which for a colour is not what its field declares. */
  readonly type: Datatype;
  readonly bytes: number;
  read(view: DataView, offset: number, littleEndian: boolean): number | bigint;
  /** Says whether the value fits. */
  write(view: DataView, offset: number, value: unknown): boolean;
}

/** PCL and RViz pack a colour's bytes into a field that is declared a float32. As a float it may be NaN. */
const isPackedColour = (name: string, type: Datatype): boolean => type === 'float32' && /^rgba?$/.test(name);

export function cellOf(name: string, declared: Datatype): Cell {
  const type = isPackedColour(name, declared) ? 'uint32' : declared;
  const { bytes, get, set } = numberTypeOf('A point', { name, type: type === 'bool' ? 'uint8' : type });
  const isFloat = type.startsWith('float');
  const isWide = type.endsWith('int64');
  return {
    type,
    bytes,
    read(view, offset, littleEndian) {
      const value = get.call(view, offset, littleEndian);
      if (typeof value === 'bigint') return plainInteger(value);
      return type === 'float32' ? shortFloat32(value) : value;
    },
    write(view, offset, given) {
      const value = isWide && Number.isSafeInteger(given) ? BigInt(given as number) : given;
      if (typeof value !== (isWide ? 'bigint' : 'number')) return false;
      set.call(view, offset, value as never, true);
      return isFloat || get.call(view, offset, true) === value;
    },
  };
}
