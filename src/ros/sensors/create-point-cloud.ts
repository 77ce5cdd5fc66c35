import { UsageError } from '../../launch/input/errors.js';
import {
  checkOptions,
  checkValue,
  COUNT,
  isList,
  isPlainObject,
  OBJECT,
  oneOf,
  rule,
  show,
} from '../../launch/input/options.js';
import { didYouMean } from '../../text/nearest-name.js';
import type { Time } from '../messages/time.js';
import { cellOf, DATATYPES, type Cell, type Datatype, type PointField } from './point-fields.js';
import { fullHeader, withData, type AnyStamp, type Header, type HeaderOptions } from './sensor-data.js';

/** A `sensor_msgs/msg/PointCloud2`. */
export type PointCloudMessage<Stamp = unknown> = {
  header: Header<Stamp>;
  height: number;
  width: number;
  fields: PointField[];
  is_bigendian: boolean;
  point_step: number;
  row_step: number;
  data: number[];
  is_dense: boolean;
};

/** Options of `createPointCloud`. */
export interface PointCloudOptions<Stamp> extends HeaderOptions<Stamp> {
  /** The types of the fields that are not `float32`. */
  readonly types?: Readonly<Record<string, Datatype>>;
  /** Makes an organised cloud, whose rows have this many points. */
  readonly width?: number;
}

type Point = Record<string, unknown>;

interface Column extends PointField {
  readonly cell: Cell;
}

const NAME = 'createPointCloud';
const SCHEMA = { header: OBJECT, types: OBJECT, width: COUNT };

const alignedTo = (size: number, offset: number): number => Math.ceil(offset / size) * size;

function toPoint(given: unknown, index: number): Point {
  if (isList(given) && given.length === 3) return { x: given[0], y: given[1], z: given[2] };
  if (isPlainObject(given) && Object.keys(given).length > 0) return given;
  throw new UsageError(`${NAME}: point ${index} must be an object of fields or [x, y, z], but is ${show(given)}.`);
}

/** Lays the fields out as C does a struct: in their order, each at a multiple of its size. */
function layOut(model: Point, types: Readonly<Record<string, Datatype>>): { columns: Column[]; step: number } {
  const names = Object.keys(model);
  for (const [name, type] of Object.entries(types)) {
    checkValue(NAME, `types.${name}`, type, oneOf(...DATATYPES));
    if (names.includes(name)) continue;
    throw new UsageError(`${NAME}: types names '${name}', which the points do not have.${didYouMean(name, names)}`);
  }
  let end = 0;
  const columns = Object.entries(model).map(([name, value]) => {
    const type = Object.hasOwn(types, name) ? types[name]! : 'float32';
    const cell = cellOf(name, type);
    const count = isList(value) ? Math.max(value.length, 1) : 1;
    const offset = alignedTo(cell.bytes, end);
    end = offset + count * cell.bytes;
    return { name, offset, datatype: DATATYPES.indexOf(type) + 1, count, cell };
  });
  return { columns, step: alignedTo(Math.max(...columns.map(({ cell }) => cell.bytes)), end) };
}

function writeField(view: DataView, start: number, { offset, count, cell }: Column, value: unknown): boolean {
  if (!isList(value)) return count === 1 && cell.write(view, start + offset, value);
  const writeItem = (item: unknown, index: number): boolean =>
    cell.write(view, start + offset + index * cell.bytes, item);
  return value.length === count && Array.from(value).every(writeItem);
}

function writePoints(points: readonly Point[], columns: readonly Column[], step: number): Uint8Array {
  const view = new DataView(new ArrayBuffer(points.length * step));
  points.forEach((point, index) => {
    if (Object.keys(point).length !== columns.length) {
      const names = columns.map(({ name }) => name).join(', ');
      throw new UsageError(
        `${NAME}: point ${index} must have the fields of the first, ${names}, but is ${show(point)}.`,
      );
    }
    const unfit = columns.find((column) => !writeField(view, index * step, column, point[column.name]));
    if (!unfit) return;
    const { name, count, cell } = unfit;
    const wanted = count === 1 ? `one ${cell.type}` : `a list of ${count}, each one ${cell.type}`;
    throw new UsageError(`${NAME}: ${name} of point ${index} must be ${wanted}, but is ${show(point[name])}.`);
  });
  return new Uint8Array(view.buffer);
}

function isValid(value: unknown): boolean {
  return isList(value) ? Array.from(value).every(isValid) : Number.isFinite(Number(value));
}

/** Builds a `sensor_msgs/msg/PointCloud2` from points such as `{ x, y, z, intensity }` or `[x, y, z]`. */
export function createPointCloud<Stamp extends AnyStamp = Time>(
  points: readonly object[],
  options: PointCloudOptions<Stamp> = {},
): PointCloudMessage<NoInfer<Stamp>> {
  const all = Array.from(checkValue(NAME, 'the points', points, rule('a list', Array.isArray)), toPoint);
  const { header, types = {}, width } = checkOptions(NAME, options, SCHEMA);
  if (width !== undefined && all.length % width !== 0) {
    throw new UsageError(`${NAME}: ${all.length} points do not fill rows of ${width}.`);
  }
  const { columns, step } = layOut(all[0] ?? { x: 0, y: 0, z: 0, ...types }, types);
  const bytes = writePoints(all, columns, step);
  const cloud = {
    header: fullHeader(header),
    height: width === undefined ? 1 : all.length / width,
    width: width ?? all.length,
    fields: columns.map(({ cell, ...field }) => field),
    is_bigendian: false,
    point_step: step,
    row_step: step * (width ?? all.length),
    data: [] as number[],
    is_dense: all.every((point) => Object.values(point).every(isValid)),
  };
  return withData(cloud, bytes);
}
