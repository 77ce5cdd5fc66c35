import type { Message } from '../messages/definition.js';
import { rangeOf, viewable } from '../comparing/failure-pictures.js';
import { ENCODINGS, formatOf, isImage, pictureOf, type ImageMessage } from '../sensors/picture.js';
import { encodePng } from '../sensors/png.js';

const LONGEST_SIDE = 240;
/** A compressed image goes into the page as it is, since making it smaller would take a decoder. */
const LARGEST_FILE_BYTES = 300 * 1024;
const SIGNATURES = { 'image/jpeg': '\xff\xd8\xff', 'image/png': '\x89PNG' };

/** These are shown in grey, by the one byte of each pixel that tells its brightness. */
const GREY_LAYOUTS = [
  { pattern: /^bayer_\w{4}8$/, pixelBytes: 1, offset: 0 },
  { pattern: /^(?:yuv422|uyvy)$/, pixelBytes: 2, offset: 1 },
  { pattern: /^(?:yuv422_yuy2|yuyv)$/, pixelBytes: 2, offset: 0 },
];

/** Which bytes of each pixel to take, and as what. */
interface Layout {
  readonly encoding: string;
  readonly pixelBytes: number;
  readonly offset: number;
  readonly taken: number;
}

export function hasPictures(type: string): boolean {
  return type === 'sensor_msgs/msg/Image' || type === 'sensor_msgs/msg/CompressedImage';
}

function layoutOf(given: string): Layout | undefined {
  const encoding = ENCODINGS.find((name) => name === given);
  if (encoding) {
    const { channels, Samples } = formatOf(encoding);
    const pixelBytes = channels * Samples.BYTES_PER_ELEMENT;
    return { encoding, pixelBytes, offset: 0, taken: pixelBytes };
  }
  const grey = GREY_LAYOUTS.find(({ pattern }) => pattern.test(given));
  return grey && { ...grey, encoding: 'mono8', taken: 1 };
}

/** Every nth pixel, so that the time that it takes does not depend on the size of the image. */
function shrink(image: ImageMessage, bytes: Uint8Array, { encoding, pixelBytes, offset, taken }: Layout): ImageMessage {
  const stride = Math.ceil(Math.max(image.width, image.height) / LONGEST_SIDE);
  const [width, height] = [Math.ceil(image.width / stride), Math.ceil(image.height / stride)];
  const data = new Uint8Array(width * height * taken);
  let to = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const from = (y * image.step + x * pixelBytes) * stride + offset;
      for (let byte = 0; byte < taken; byte++) data[to++] = bytes[from + byte]!;
    }
  }
  return { ...image, encoding, width, height, step: width * taken, data: data as unknown as number[] };
}

function asUrl(file: Uint8Array): string | undefined {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const start = bytes.toString('latin1', 0, 4);
  const [contentType] = Object.entries(SIGNATURES).find(([, signature]) => start.startsWith(signature)) ?? [];
  return contentType && `data:${contentType};base64,${bytes.toString('base64')}`;
}

/** A `data:` URL for an image that was decoded with typed arrays. There is none for a malformed or unknown one. */
export function thumbnail(message: Message): string | undefined {
  const { data } = message;
  if (!(data instanceof Uint8Array)) return undefined;
  if (!isImage(message)) return data.length <= LARGEST_FILE_BYTES ? asUrl(data) : undefined;
  const { width, height, step } = message;
  const layout = layoutOf(message.encoding);
  if (!layout || width * height === 0) return undefined;
  if (step < width * layout.pixelBytes || data.length < height * step) return undefined;
  const picture = pictureOf(shrink(message, data, layout), 'The image');
  return asUrl(encodePng(viewable(picture, rangeOf([picture]))));
}
