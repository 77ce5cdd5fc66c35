// A PNG file holds a picture exactly. It has no floats, so the four bytes of each are its red, green, blue and alpha.
import { createRequire } from 'node:module';
import type * as Pngjs from 'pngjs';
import { LaunchError, messageOf } from '../../launch/input/errors.js';
import { readFileBytes } from '../../launch/input/text-file.js';
import { shortPath } from '../../text/source-location.js';
import { blankPicture, formatOf, type Encoding, type Picture } from './picture.js';

const SIGNATURE = '\x89PNG';
const BIT_DEPTH_OFFSET = 24;
const COLOUR_TYPES = { 1: 0, 3: 2, 4: 6 } as const;
/** Each byte is stored as its difference from the one above. To try every filter takes several times as long. */
const FILTER_UP = 2;

const loadLibrary = (): typeof Pngjs => createRequire(import.meta.url)('pngjs') as typeof Pngjs;

export function encodePng({ width, height, encoding, samples }: Picture): Buffer {
  const colorType = COLOUR_TYPES[samples instanceof Float32Array ? 4 : formatOf(encoding).channels];
  return loadLibrary().PNG.sync.write({ width, height, data: Buffer.from(samples.buffer) } as Pngjs.PNG, {
    colorType,
    inputColorType: colorType,
    bitDepth: samples instanceof Uint16Array ? 16 : 8,
    filterType: FILTER_UP,
    deflateLevel: 6,
    deflateStrategy: 0,
  });
}

/** A file's pixels, each as red, green, blue and alpha, however the file stores them. */
export class PngFile {
  readonly #png: Pngjs.PNGWithMetadata;

  constructor(private readonly path: string) {
    const bytes = readFileBytes(path, 'PNG file');
    if (bytes.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE) {
      const isPointer = bytes.toString('latin1', 0, 100).includes('git-lfs');
      const hint = isPointer ? ' It is a pointer of Git LFS: run git lfs pull.' : '';
      throw new LaunchError(`${shortPath(path)} is not a PNG file.${hint}`);
    }
    try {
      this.#png = loadLibrary().PNG.sync.read(bytes, { skipRescale: bytes[BIT_DEPTH_OFFSET] === 16 });
    } catch (error) {
      throw new LaunchError(`${shortPath(path)} is a damaged PNG file: ${messageOf(error)}.`);
    }
  }

  /** The encoding that is nearest to the file's own. */
  get encoding(): Encoding {
    const { depth, alpha, color } = this.#png;
    if (depth === 16) return 'mono16';
    if (alpha) return 'rgba8';
    return color ? 'rgb8' : 'mono8';
  }

  /** Why an image of this encoding cannot have the file's pixels, if it cannot. */
  obstacleTo(encoding: Encoding): string | undefined {
    const { data, depth, alpha } = this.#png;
    const { channels, Samples } = formatOf(encoding);
    const name = shortPath(this.path);
    if (Samples === Float32Array) {
      return depth === 8 && alpha ? undefined : `${name} is not 8-bit RGBA, as which ${encoding} is stored`;
    }
    const bits = depth === 16 ? 16 : 8;
    if (bits !== 8 * Samples.BYTES_PER_ELEMENT) return `${name} has ${bits} bits to a channel, unlike ${encoding}`;
    const opaque = 2 ** bits - 1;
    for (let index = 0; index < data.length; index += 4) {
      const isGrey = data[index] === data[index + 1] && data[index] === data[index + 2];
      if (channels === 1 && !isGrey) return `${name} has colours, unlike ${encoding}`;
      if (channels < 4 && data[index + 3] !== opaque) return `${name} has transparent pixels, unlike ${encoding}`;
    }
    return undefined;
  }

  /** There must be no obstacle. */
  toPicture(encoding: Encoding): Picture {
    const { width, height, data } = this.#png;
    const picture = blankPicture(width, height, encoding);
    const { samples } = picture;
    if (samples instanceof Float32Array) {
      new Uint8Array(samples.buffer).set(data);
      return picture;
    }
    const { channels } = formatOf(encoding);
    for (let pixel = 0; pixel < width * height; pixel++) {
      for (let channel = 0; channel < channels; channel++) {
        samples[pixel * channels + channel] = data[pixel * 4 + channel]!;
      }
    }
    return picture;
  }
}
