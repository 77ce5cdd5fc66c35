// The pixels of a `sensor_msgs/msg/Image`, apart from how the message lays them out.
import { UsageError } from '../../launch/input/errors.js';
import { AMOUNT, isPlainObject, show } from '../../launch/input/options.js';
import { fullHeader, viewOfData, withData, type Header } from './sensor-data.js';

type Samples = Uint8Array | Uint16Array | Float32Array;

interface Format {
  readonly channels: 1 | 3 | 4;
  readonly Samples: { new (length: number): Samples; readonly BYTES_PER_ELEMENT: number };
  /** The message has blue before red. */
  readonly swapped?: boolean;
}

const FORMATS = {
  rgb8: { channels: 3, Samples: Uint8Array },
  bgr8: { channels: 3, Samples: Uint8Array, swapped: true },
  rgba8: { channels: 4, Samples: Uint8Array },
  bgra8: { channels: 4, Samples: Uint8Array, swapped: true },
  mono8: { channels: 1, Samples: Uint8Array },
  mono16: { channels: 1, Samples: Uint16Array },
  '8UC1': { channels: 1, Samples: Uint8Array },
  '8UC3': { channels: 3, Samples: Uint8Array },
  '8UC4': { channels: 4, Samples: Uint8Array },
  '16UC1': { channels: 1, Samples: Uint16Array },
  '32FC1': { channels: 1, Samples: Float32Array },
} as const;

export type Encoding = keyof typeof FORMATS;

export const ENCODINGS = Object.keys(FORMATS) as Encoding[];

export const formatOf = (encoding: Encoding): Format => FORMATS[encoding];

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly encoding: Encoding;
  /** Row after row with no padding, and red before blue. */
  readonly samples: Samples;
}

/** A `sensor_msgs/msg/Image`. */
export type ImageMessage<Stamp = unknown> = {
  header: Header<Stamp>;
  height: number;
  width: number;
  encoding: string;
  is_bigendian: number;
  step: number;
  data: number[];
};

export function blankPicture(width: number, height: number, encoding: Encoding): Picture {
  const { channels, Samples } = formatOf(encoding);
  return { width, height, encoding, samples: new Samples(width * height * channels) };
}

/** A copy with the first and third channel of each pixel exchanged. */
export function swapRedAndBlue({ encoding, samples }: Picture): Samples {
  const { channels } = formatOf(encoding);
  const swapped = samples.slice();
  for (let index = 0; index < samples.length; index += channels) {
    swapped[index] = samples[index + 2]!;
    swapped[index + 2] = samples[index]!;
  }
  return swapped;
}

export function isImage(value: unknown): value is ImageMessage {
  if (!isPlainObject(value) || typeof value.encoding !== 'string') return false;
  return [value.width, value.height, value.step].every(AMOUNT.accepts);
}

/** `subject` is such as `The received image`. */
export function pictureOf(image: ImageMessage, subject: string): Picture {
  const { width, height, step } = image;
  const encoding = ENCODINGS.find((name) => name === image.encoding);
  if (!encoding) {
    throw new UsageError(
      `${subject} has the encoding ${show(image.encoding)}, which is none of ${ENCODINGS.join(', ')}. ` +
        'toMatchMessage compares the bytes of any image.',
    );
  }
  const { channels, Samples, swapped } = formatOf(encoding);
  const size = Samples.BYTES_PER_ELEMENT;
  const used = width * channels * size;
  const view = viewOfData(subject, image, { height, step, stepName: 'step', used });
  const picture = blankPicture(width, height, encoding);
  const packed = Buffer.from(picture.samples.buffer);
  for (let y = 0; y < height; y++) packed.set(new Uint8Array(view.buffer, view.byteOffset + y * step, used), y * used);
  if (image.is_bigendian && size === 2) packed.swap16();
  if (image.is_bigendian && size === 4) packed.swap32();
  return swapped ? { ...picture, samples: swapRedAndBlue(picture) } : picture;
}

export function imageOf<Stamp>(picture: Picture, header?: Partial<Header<Stamp>>): ImageMessage<Stamp> {
  const { width, height, encoding } = picture;
  const { channels, Samples, swapped } = formatOf(encoding);
  const step = width * channels * Samples.BYTES_PER_ELEMENT;
  const samples = swapped ? swapRedAndBlue(picture) : picture.samples;
  const image = { header: fullHeader(header), height, width, encoding, is_bigendian: 0, step, data: [] as number[] };
  return withData(image, new Uint8Array(samples.buffer));
}
