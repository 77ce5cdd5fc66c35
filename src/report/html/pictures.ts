// The pictures that failures have left, made small enough for the page.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Pngjs from 'pngjs';
import { now } from '../../process/clock.js';
import type { Attachment } from '../../protocol/results.js';
import { shortPath } from '../../text/source-location.js';
import { printable } from '../failure-text.js';
import type { PictureData } from './page-data.js';

/** Of files, which as text add a third more to the page. Later failures get less once it is half used. */
const BYTES = { budget: 3 * 1024 * 1024, most: 400 * 1024, least: 40 * 1024 };
const CHANNELS = 4;
const GREEN = 1;
/** A slow machine makes a large picture smaller in this time. */
const SHRINK_SECONDS = 0.5;

/** The offsets of the pixels in one square of a picture. */
function blockAt({ width, height }: Pngjs.PNG, left: number, top: number, size: number): number[] {
  const offsets: number[] = [];
  for (let y = top; y < Math.min(top + size, height); y++) {
    for (let x = left; x < Math.min(left + size, width); x++) offsets.push((y * width + x) * CHANNELS);
  }
  return offsets;
}

/** In a difference each square becomes its darkest pixel, so that a single red one is not lost. */
function shrink({ PNG }: typeof Pngjs, source: Pngjs.PNG, factor: number, isDifference: boolean): Buffer {
  const { data } = source;
  const small = new PNG({ width: Math.ceil(source.width / factor), height: Math.ceil(source.height / factor) });
  const darker = (a: number, b: number): number => (data[b + GREEN]! < data[a + GREEN]! ? b : a);
  for (let y = 0; y < small.height; y++) {
    for (let x = 0; x < small.width; x++) {
      const block = blockAt(source, x * factor, y * factor, isDifference ? factor : 1);
      const from = block.reduce(darker);
      for (let channel = 0; channel < CHANNELS; channel++) {
        small.data[(y * small.width + x) * CHANNELS + channel] = data[from + channel]!;
      }
    }
  }
  return PNG.sync.write(small, { filterType: 2, deflateLevel: 6, deflateStrategy: 0 });
}

function fit(file: Buffer, allowance: number, isDifference: boolean): { bytes: Buffer; note: string } {
  const library = createRequire(import.meta.url)('pngjs') as typeof Pngjs;
  const source = library.PNG.sync.read(file);
  for (let factor = Math.ceil(Math.sqrt(file.length / allowance)); ; factor = Math.ceil(factor * 1.3)) {
    const bytes = shrink(library, source, factor, isDifference);
    if (bytes.length <= allowance) return { bytes, note: `at 1/${factor} of ${source.width} × ${source.height}` };
  }
}

/** Reads each picture once, in the order in which they are asked for, until the page has no more room. */
export class Pictures {
  readonly all: PictureData[] = [];
  readonly #places = new Map<string, number>();
  #left = BYTES.budget;

  /** Gives its place in `all`. None is made smaller near the deadline. */
  add(attachment: Attachment, deadline: number): number {
    const { name, path } = attachment;
    if (!this.#places.has(path)) {
      this.#places.set(path, this.all.length);
      this.all.push({ name: printable(name), path: printable(shortPath(path)), ...this.#read(attachment, deadline) });
    }
    return this.#places.get(path)!;
  }

  #read({ name, path }: Attachment, deadline: number): Pick<PictureData, 'url' | 'note'> {
    const allowance = Math.min(this.#left > BYTES.budget / 2 ? BYTES.most : BYTES.least, this.#left);
    try {
      if (allowance < BYTES.least) throw new Error('earlier pictures have taken all the room');
      const file = readFileSync(path);
      const fits = file.length <= allowance;
      if (!fits && now() + SHRINK_SECONDS > deadline) throw new Error('the run timeout left no time for it');
      const { bytes, note } = fits ? { bytes: file, note: undefined } : fit(file, allowance, name === 'difference');
      this.#left -= bytes.length;
      return { url: `data:image/png;base64,${bytes.toString('base64')}`, note };
    } catch (error) {
      return { note: printable(`not in the page: ${(error as Error).message}`) };
    }
  }
}
