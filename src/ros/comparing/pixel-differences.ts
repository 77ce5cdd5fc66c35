import { shortFloat32 } from '../messages/primitives.js';
import { formatOf, type Picture } from '../sensors/picture.js';
import { isNear } from './tolerance.js';

interface PixelDifferences {
  readonly count: number;
  /** 1 for each pixel that differs. */
  readonly mask: Uint8Array;
  /** The most by which a channel differs, where both have a finite value. */
  readonly largest: number;
}

export function haveOneSize(first: Picture, second: Picture): boolean {
  return first.width === second.width && first.height === second.height;
}

/** Whether their pixels can be compared, as those of `rgb8` and `bgr8` can. */
export function haveOneFormat(first: Picture, second: Picture): boolean {
  const [one, other] = [formatOf(first.encoding), formatOf(second.encoding)];
  return one.channels === other.channels && one.Samples === other.Samples;
}

/** The pictures must have one size and one format. */
export function findPixelDifferences(expected: Picture, actual: Picture, tolerance: number): PixelDifferences {
  const { channels, Samples } = formatOf(actual.encoding);
  const mask = new Uint8Array(actual.width * actual.height);
  // As float32 values, 1.1 and 1 are further than 0.1 apart.
  const isNearAsShown = (wanted: number, got: number): boolean =>
    Samples === Float32Array && isNear(shortFloat32(wanted), shortFloat32(got), tolerance);
  let count = 0;
  let largest = 0;
  for (let index = 0; index < actual.samples.length; index++) {
    const wanted = expected.samples[index]!;
    const got = actual.samples[index]!;
    if (wanted === got || isNear(wanted, got, tolerance) || isNearAsShown(wanted, got)) continue;
    const pixel = Math.floor(index / channels);
    if (mask[pixel] === 0) count++;
    mask[pixel] = 1;
    const gap = Math.abs(wanted - got);
    if (gap > largest && gap < Infinity) largest = gap;
  }
  return { count, mask, largest };
}

function showPixel({ encoding, samples }: Picture, pixel: number): string {
  const { channels } = formatOf(encoding);
  if (channels === 1) return String(shortFloat32(samples[pixel]!));
  const names = 'rgba'.slice(0, channels);
  return `${names}(${samples.subarray(pixel * channels, (pixel + 1) * channels).join(', ')})`;
}

function describeExtent(mask: Uint8Array, width: number): string {
  let left = width;
  let right = 0;
  for (let pixel = mask.indexOf(1); pixel >= 0; pixel = mask.indexOf(1, pixel + 1)) {
    left = Math.min(left, pixel % width);
    right = Math.max(right, pixel % width);
  }
  const [top, bottom] = [mask.indexOf(1), mask.lastIndexOf(1)].map((pixel) => Math.floor(pixel / width));
  return `They lie within x ${left} to ${right}, and y ${top} to ${bottom}.`;
}

/** At least one pixel must differ. */
export function describePixelDifferences(expected: Picture, actual: Picture, found: PixelDifferences): string[] {
  const { count, mask, largest } = found;
  const { width } = actual;
  const first = mask.indexOf(1);
  const place = `(${first % width}, ${Math.floor(first / width)})`;
  const values = `expected ${showPixel(expected, first)}, received ${showPixel(actual, first)}`;
  if (count === 1) return [`1 of ${mask.length} pixels differs, at ${place}: ${values}`];
  const widest = largest > 0 ? ` The largest difference is ${Number(largest.toPrecision(6))}.` : '';
  return [
    `${count} of ${mask.length} pixels differ, the first at ${place}: ${values}`,
    describeExtent(mask, width) + widest,
  ];
}
