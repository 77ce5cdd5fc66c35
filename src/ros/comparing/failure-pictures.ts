// The pictures of a failed comparison, which are made to be looked at.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../../process/replace-file.js';
import type { Attachment } from '../../protocol/results.js';
import { blankPicture, formatOf, type Picture } from '../sensors/picture.js';
import { encodePng } from '../sensors/png.js';

const RED = [255, 0, 0];
const MAGENTA = [255, 0, 255];
const BLUE = [0, 0, 255];
/** With no more differing pixels than this, each gets a frame, since one pixel cannot be seen in a large image. */
const MOST_FRAMED = 100;
const FRAME_RADIUS = 6;

interface Range {
  readonly low: number;
  readonly high: number;
}

const isDeep = ({ samples }: Picture): boolean => samples.BYTES_PER_ELEMENT > 1;

/** The finite values of the pictures that have more than 8 bits, which a screen would show nearly black. */
export function rangeOf(pictures: readonly Picture[]): Range | undefined {
  let low = Infinity;
  let high = -Infinity;
  for (const { samples } of pictures.filter(isDeep)) {
    for (const sample of samples) {
      if (!Number.isFinite(sample)) continue;
      low = Math.min(low, sample);
      high = Math.max(high, sample);
    }
  }
  return low <= high ? { low, high } : undefined;
}

/** The picture in 8 bits: the range goes from black to white, and what is not finite is magenta. */
export function viewable(picture: Picture, { low, high }: Range = { low: 0, high: 0 }): Picture {
  if (!isDeep(picture)) return picture;
  const shown = blankPicture(picture.width, picture.height, 'rgb8');
  picture.samples.forEach((sample: number, pixel: number) => {
    const grey = Math.round((255 * (sample - low)) / (high - low || 1));
    if (Number.isFinite(sample)) shown.samples.fill(grey, pixel * 3, pixel * 3 + 3);
    else shown.samples.set(MAGENTA, pixel * 3);
  });
  return shown;
}

function drawFrame({ width, height, samples }: Picture, pixel: number): void {
  const [middleX, middleY] = [pixel % width, Math.floor(pixel / width)];
  for (let y = Math.max(middleY - FRAME_RADIUS, 0); y <= Math.min(middleY + FRAME_RADIUS, height - 1); y++) {
    for (let x = Math.max(middleX - FRAME_RADIUS, 0); x <= Math.min(middleX + FRAME_RADIUS, width - 1); x++) {
      const isOnFrame = Math.max(Math.abs(x - middleX), Math.abs(y - middleY)) === FRAME_RADIUS;
      if (isOnFrame) samples.set(BLUE, (y * width + x) * 3);
    }
  }
}

/** A pale copy of an 8-bit picture, with the pixels of the mask in red. */
export function differencePicture({ width, height, encoding, samples }: Picture, mask: Uint8Array): Picture {
  const { channels } = formatOf(encoding);
  const green = channels === 1 ? 0 : 1;
  const shown = blankPicture(width, height, 'rgb8');
  const marked: number[] = [];
  for (let pixel = 0; pixel < mask.length; pixel++) {
    const pale = 191 + (samples[pixel * channels + green]! >> 2);
    for (let channel = 0; channel < 3; channel++) shown.samples[pixel * 3 + channel] = pale;
    if (mask[pixel]) marked.push(pixel);
  }
  if (marked.length <= MOST_FRAMED) for (const pixel of marked) drawFrame(shown, pixel);
  for (const pixel of marked) shown.samples.set(RED, pixel * 3);
  return shown;
}

/** Writes each picture as `image-1-name.png`, or with the next number that is free. */
export function writePictures(folder: string, pictures: Readonly<Record<string, Picture>>): Attachment[] {
  const pathOf = (number: number, name: string): string => join(folder, `image-${number}-${name}.png`);
  const isTaken = (number: number): boolean => ['expected', 'actual'].some((name) => existsSync(pathOf(number, name)));
  let number = 1;
  while (isTaken(number)) number++;
  // PNG cannot hold an image with no pixels.
  const drawable = Object.entries(pictures).filter(([, { samples }]) => samples.length > 0);
  return drawable.map(([name, picture]) => {
    const path = pathOf(number, name);
    replaceFile(path, encodePng(picture));
    return { name, path, contentType: 'image/png' };
  });
}
