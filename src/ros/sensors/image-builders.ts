import { CallSite } from '../../launch/input/call-site.js';
import { LaunchError, UsageError } from '../../launch/input/errors.js';
import {
  checkOptions,
  checkValue,
  COUNT,
  FILE,
  isList,
  OBJECT,
  oneOf,
  required,
  rule,
  show,
} from '../../launch/input/options.js';
import type { Time } from '../messages/time.js';
import {
  blankPicture,
  ENCODINGS,
  formatOf,
  imageOf,
  type Encoding,
  type ImageMessage,
  type Picture,
} from './picture.js';
import { PngFile } from './png.js';
import type { AnyStamp, HeaderOptions } from './sensor-data.js';

/** A number for all channels, or red, green, blue and perhaps alpha, in that order whatever the encoding. */
type Pixel = number | readonly number[];

/** Options of `imageFromFile`. */
export interface ImageOptions<Stamp> extends HeaderOptions<Stamp> {
  /** By default `rgb8`, or for a file the nearest to its own. */
  readonly encoding?: Encoding;
}

/** Options of `createImage`. */
export interface CreateImageOptions<Stamp> extends ImageOptions<Stamp> {
  readonly width: number;
  readonly height: number;
  /** One colour, or a function that gives each pixel's. (0, 0) is the top left. Default 0. */
  readonly pixels?: Pixel | ((x: number, y: number) => Pixel);
}

const IMAGE_SCHEMA = { encoding: oneOf(...ENCODINGS), header: OBJECT };
const CREATE_SCHEMA = {
  width: required(COUNT),
  height: required(COUNT),
  ...IMAGE_SCHEMA,
  pixels: rule(
    'a number, a list of channels, or a function of x and y',
    (value) => ['number', 'function'].includes(typeof value) || isList(value),
  ),
};
const ALPHA = 3;
const OPAQUE = 255;

function describePixel({ encoding, samples }: Picture): string {
  if (samples instanceof Float32Array) return 'a number';
  const range = `a number from 0 to ${2 ** (8 * samples.BYTES_PER_ELEMENT) - 1}`;
  return { 1: range, 3: `${range}, or a list of 3`, 4: `${range}, or a list of 3 or 4` }[formatOf(encoding).channels];
}

function channelOf(pixel: unknown, channel: number): unknown {
  if (isList(pixel)) return channel < pixel.length ? pixel[channel] : OPAQUE;
  return channel === ALPHA ? OPAQUE : pixel;
}

/** Gives a function that sets a pixel, and says whether the encoding can hold it. */
function painter({ encoding, samples }: Picture): (index: number, pixel: unknown) => boolean {
  const { channels } = formatOf(encoding);
  const isFloat = samples instanceof Float32Array;
  const lengths = [channels, Math.min(channels, ALPHA)];
  return (index, pixel) => {
    if (isList(pixel) && !lengths.includes(pixel.length)) return false;
    for (let channel = 0; channel < channels; channel++) {
      const given = channelOf(pixel, channel);
      if (typeof given !== 'number') return false;
      const sample = isFloat ? given : Math.round(given);
      samples[index * channels + channel] = sample;
      // A typed array wraps what is out of its range.
      if (!isFloat && samples[index * channels + channel] !== sample) return false;
    }
    return true;
  };
}

/** Builds a `sensor_msgs/msg/Image` of one colour, or from a function of x and y. */
export function createImage<Stamp extends AnyStamp = Time>(
  options: CreateImageOptions<Stamp>,
): ImageMessage<NoInfer<Stamp>> {
  const { width, height, encoding = 'rgb8', pixels = 0, header } = checkOptions('createImage', options, CREATE_SCHEMA);
  const picture = blankPicture(width, height, encoding);
  const paint = painter(picture);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const pixel = typeof pixels === 'function' ? pixels(x, y) : pixels;
      if (paint(y * width + x, pixel)) continue;
      throw new UsageError(
        `createImage: the pixel at (${x}, ${y}) is ${show(pixel)}, but ${encoding} takes ${describePixel(picture)}.`,
      );
    }
  }
  return imageOf(picture, header);
}

/** Builds a `sensor_msgs/msg/Image` from a PNG file. A relative path starts at the calling file. */
export function imageFromFile<Stamp extends AnyStamp = Time>(
  path: string | URL,
  options: ImageOptions<Stamp> = {},
): ImageMessage<NoInfer<Stamp>> {
  const checked = checkOptions('imageFromFile', options, IMAGE_SCHEMA);
  const png = new PngFile(new CallSite().resolve(checkValue('imageFromFile', 'the path', path, FILE)));
  const { encoding = png.encoding, header } = checked;
  const obstacle = png.obstacleTo(encoding);
  if (obstacle) throw new LaunchError(`imageFromFile: ${obstacle}. Convert the file, or give another encoding.`);
  return imageOf(png.toPicture(encoding), header);
}
