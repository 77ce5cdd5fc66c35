import type { Expect } from 'expect';
import { createExpect, type ExpectAdditions } from '../../testing/expect/expect.js';
import type { PartOf } from '../messages/typing.js';
import { toMatchBag, type BagMatchOptions } from './match-bag.js';
import { toMatchImage, type ImageMatchOptions } from './match-image.js';
import { toMatchMessageFile, type MessageFileOptions } from './match-message-file.js';
import { toMatchMessage, type MessageMatchOptions } from './match-message.js';

declare module 'expect' {
  interface Matchers<R, T> {
    /** The fields that are given match, and numbers do so within a tolerance. Lists must be of the same length. */
    toMatchMessage(partial: PartOf<Awaited<T>>, options?: MessageMatchOptions): R;
    /** A `sensor_msgs/msg/Image` has the pixels of another, or of a PNG file, which `--update-snapshots` writes. */
    toMatchImage(imageOrPngPath: object | string, options?: ImageMatchOptions): R;
    /** A message, or a list of them, is what a YAML file holds, which `--update-snapshots` writes. */
    toMatchMessageFile(path: string | URL, options?: MessageFileOptions): R;
    /** A recording, or the bag at a path, has the messages of another bag, which `--update-snapshots` writes. */
    toMatchBag(path: string | URL, options?: BagMatchOptions): Promise<void>;
  }

  interface AsymmetricMatchers {
    /** Stands for any message, or part of one, that matches within a tolerance. */
    toMatchMessage(partial: unknown, options?: MessageMatchOptions): ReturnType<Expect['anything']>;
  }
}

/** Jest's `expect`, with `expect.poll` and matchers for messages. */
export const expect: Expect & ExpectAdditions = createExpect({
  toMatchMessage,
  toMatchImage,
  toMatchMessageFile,
  toMatchBag,
});
