import { AssertionFailure, UsageError } from '../../launch/input/errors.js';
import { AMOUNT, BOOLEAN, checkOptions, isPlainObject, show } from '../../launch/input/options.js';
import type { PointCloudMessage } from './create-point-cloud.js';
import { cellOf, DATATYPES, type PointField } from './point-fields.js';
import { viewOfData } from './sensor-data.js';

/** Options of `readPoints`. */
export interface ReadPointsOptions {
  /** Leaves out the points that have a NaN in any field. */
  readonly skipNans?: boolean;
}

/** What most clouds hold. */
export type CloudPoint = { x: number; y: number; z: number; [field: string]: number };

type Point = Record<string, unknown>;
type ReadField = (view: DataView, start: number, point: Point) => void;

/** The names that PCL and others give to padding. */
const PADDING = ['', '_'];

function isCloud(value: unknown): value is PointCloudMessage {
  if (!isPlainObject(value) || !Array.isArray(value.fields)) return false;
  return [value.width, value.height, value.point_step, value.row_step].every(AMOUNT.accepts);
}

function fieldReader(cloud: PointCloudMessage, { name, offset, datatype, count }: PointField): ReadField {
  const refuse = (why: string): Error => new AssertionFailure(`The cloud is malformed: its field '${name}' ${why}.`);
  const type = DATATYPES[datatype - 1];
  if (!type) throw refuse(`has the datatype ${datatype}, which is none of 1 to ${DATATYPES.length}`);
  if (!(count > 0)) throw refuse(`has a count of ${count}`);
  if (cloud.fields.filter((field) => field.name === name).length > 1) throw refuse('is there twice');
  const { read, bytes } = cellOf(name, type);
  const end = offset + count * bytes;
  if (end > cloud.point_step) throw refuse(`ends at byte ${end}, but point_step is ${cloud.point_step}`);
  const littleEndian = !cloud.is_bigendian;
  return (view, start, point) => {
    point[name] =
      count === 1
        ? read(view, start + offset, littleEndian)
        : Array.from({ length: count }, (_, index) => read(view, start + offset + index * bytes, littleEndian));
  };
}

const hasNan = (point: Point): boolean => Object.values(point).flat().some(Number.isNaN);

/** The points of a `sensor_msgs/msg/PointCloud2`, row after row, each as an object of its fields. */
export function readPoints<T = CloudPoint>(cloud: object, options: ReadPointsOptions = {}): T[] {
  const { skipNans } = checkOptions('readPoints', options, { skipNans: BOOLEAN });
  if (!isCloud(cloud)) throw new UsageError(`readPoints takes a sensor_msgs/msg/PointCloud2, not ${show(cloud)}.`);
  const { width, height, point_step: pointStep, row_step: step } = cloud;
  const readers = cloud.fields.filter(({ name }) => !PADDING.includes(name)).map((field) => fieldReader(cloud, field));
  const view = viewOfData('The cloud', cloud, { height, step, stepName: 'row_step', used: width * pointStep });
  const points: Point[] = [];
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const point: Point = {};
      for (const read of readers) read(view, row * step + column * pointStep, point);
      if (!skipNans || !hasNan(point)) points.push(point);
    }
  }
  return points as T[];
}
