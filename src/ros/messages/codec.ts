import { Decoder, type Form } from './decoder.js';
import type { Definitions, Message } from './definition.js';
import { Encoder } from './encoder.js';
import { wallClock } from './time.js';

/** How a test wants its messages. */
export interface ReadOptions {
  /** Lists of numbers come as typed arrays on the bytes of the message, not as plain arrays. */
  readonly typedArrays?: boolean;
}

/** Converts between what tests write and read, and what a driver carries: bytes on topics, and objects otherwise. */
export class Codec {
  readonly #encoder: Encoder;
  readonly #decoders: Readonly<Record<Form, Decoder>>;

  #clockReads = 0;

  /** `clock` gives the time that `'now'` stands for, in nanoseconds. */
  constructor(
    readonly fields: Definitions,
    clock: () => bigint = wallClock,
  ) {
    this.#encoder = new Encoder(fields, () => {
      this.#clockReads++;
      return clock();
    });
    this.#decoders = {
      plain: new Decoder(fields, 'plain'),
      typed: new Decoder(fields, 'typed'),
      exact: new Decoder(fields, 'exact'),
    };
  }

  /** Throws unless messages of this type can be read and written. */
  requireUsable(type: string): void {
    this.#decoders.plain.readerOf(type);
  }

  /** Fills in the defaults, and refuses unknown fields and values that the type cannot hold. */
  encode(type: string, given: unknown): Buffer {
    return this.#encoder.encode(type, given);
  }

  /** Checks a message before the wait for its receiver, and gives it afterwards, when a `'now'` in it is due. */
  prepare<T>(make: () => T): () => T {
    const readsBefore = this.#clockReads;
    const made = make();
    return this.#clockReads === readsBefore ? () => made : make;
  }

  /** By default it gives only plain objects, arrays and scalars, which compare equal to literals. */
  decode(type: string, bytes: Uint8Array, { typedArrays }: ReadOptions = {}): Message {
    return this.#decoders[typedArrays ? 'typed' : 'plain'].decode(type, bytes);
  }

  /** Like `encode`, for a service or an action. */
  complete(type: string, given: unknown): Message {
    return this.#decoders.exact.decode(type, this.encode(type, given));
  }

  /** Like `decode`, for a service or an action. */
  plain(type: string, received: Message): Message {
    return this.decode(type, this.encode(type, received));
  }
}
