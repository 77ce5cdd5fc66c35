import type { ReadOptions } from '../../messages/codec.js';
import { peek } from '../../messages/lazy-lists.js';
import type { Picker } from '../../messages/matching.js';

export const DEFAULT_CAPACITY = 1000;
/** A thousand camera images would not fit in memory. */
const MOST_BYTES = 256 * 1024 * 1024;
/** How many of the messages that did not match are shown. */
const SHOWN_OTHERS = 3;

/** Roughly the memory that a message holds. */
function sizeOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 8;
  return Object.keys(value).reduce((sum, name) => sum + sizeOf(peek(value, name)), 32);
}

/** A bounded queue of messages. They are converted only when they are read, since most never are. */
export class Mailbox<Raw = Buffer> {
  /** How many were dropped, unread, since it was last emptied. */
  dropped = 0;
  readonly #letters: { raw: Raw; bytes: number }[] = [];
  #bytes = 0;
  #overflowed = false;

  constructor(
    private readonly capacity: number,
    private readonly read: (raw: Raw, options: ReadOptions) => unknown,
    private readonly onFirstOverflow: (held: number) => void,
  ) {}

  get size(): number {
    return this.#letters.length;
  }

  put(raw: Raw): void {
    const bytes = sizeOf(raw);
    this.#letters.push({ raw, bytes });
    this.#bytes += bytes;
    while (this.size > this.capacity || (this.#bytes > MOST_BYTES && this.size > 1)) {
      this.#shift();
      this.dropped++;
      if (!this.#overflowed) this.onFirstOverflow(this.size);
      this.#overflowed = true;
    }
  }

  /** The oldest message, as it arrived. */
  get oldest(): Raw | undefined {
    return this.#letters[0]?.raw;
  }

  /** Removes the oldest message. It must not be empty. */
  take(options: ReadOptions = {}): unknown {
    return this.read(this.#shift(), options);
  }

  /** Removes the oldest message without reading it. */
  discard(): void {
    this.#shift();
  }

  clear(): void {
    this.#letters.length = 0;
    this.#bytes = 0;
    this.dropped = 0;
  }

  #shift(): Raw {
    const { raw, bytes } = this.#letters.shift()!;
    this.#bytes -= bytes;
    return raw;
  }
}

/** One wait's way through a mailbox. It takes out all that it looks at, and remembers what it passed over. */
export class Search {
  readonly found: unknown[] = [];
  readonly #lastOthers: unknown[] = [];
  #others = 0;
  #dropped = 0;

  constructor(
    private readonly mailbox: Pick<Mailbox, 'size' | 'dropped' | 'take'>,
    private readonly accepts: Picker,
    private readonly options: ReadOptions = {},
  ) {}

  /** How many messages it can never see, because the mailbox overflowed. */
  get dropped(): number {
    return this.#dropped;
  }

  /** Gives what it has found once that is `count` messages. */
  advance(count: number): unknown[] | undefined {
    this.#dropped += this.mailbox.dropped;
    this.mailbox.dropped = 0;
    while (this.found.length < count && this.mailbox.size > 0) {
      const message = this.mailbox.take(this.options);
      if (this.accepts(message)) this.found.push(message);
      else this.#passOver(message);
    }
    return this.found.length >= count ? this.found : undefined;
  }

  /** Lines that each begin with a line end. */
  explain(): string {
    return this.#explainOthers() + this.#explainDropped();
  }

  #passOver(message: unknown): void {
    this.#others++;
    this.#lastOthers.push(message);
    if (this.#lastOthers.length > SHOWN_OTHERS) this.#lastOthers.shift();
  }

  #explainOthers(): string {
    if (this.#others === 0) return '';
    const lastly = this.#others > SHOWN_OTHERS ? ', lastly' : '';
    const lines = this.#lastOthers.map((each) => `\n  ${this.accepts.show(each)}`);
    return `\n${this.#others} did not match${lastly}:${lines.join('')}`;
  }

  #explainDropped(): string {
    if (this.#dropped === 0) return '';
    return `\nThe mailbox overflowed, and dropped ${this.#dropped} unread. Raise the capacity option of the watch.`;
  }
}
