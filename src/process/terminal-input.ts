import { writeSync } from 'node:fs';
import { Capture } from './capture.js';
import type { ChildInput } from './child-input.js';
import { delay } from './clock.js';
import type { TerminalKeeper } from './terminal-keeper.js';

const NEWLINE = 0x0a;
const DELETE = 0x7f;
/** Ctrl-D hands the line so far to the reader. After nothing, it reads as end-of-file. */
const END_OF_TEXT = 0x04;
/** Ctrl-V takes the special meaning from the next key. */
const LITERAL_NEXT = 0x16;
/** A terminal drops what a line has beyond 4,095 bytes. */
const LONGEST_LINE = 4000;

const FULL_SECONDS = 0.002;
const END_OF_FILE_SECONDS = 0.05;

/** The keys that make a terminal which edits lines hand over exactly these bytes, and at once. */
function keysFor(bytes: Uint8Array): Buffer {
  const keys = Buffer.allocUnsafe(2 * bytes.length + Math.ceil(bytes.length / LONGEST_LINE));
  let length = 0;
  let lineLength = 0;
  bytes.forEach((byte, index) => {
    const isControl = byte < 0x20 || byte === DELETE;
    if (isControl && byte !== NEWLINE) keys[length++] = LITERAL_NEXT;
    keys[length++] = byte;
    lineLength = byte === NEWLINE ? 0 : lineLength + 1;
    const endsUnfinished = lineLength > 0 && index === bytes.length - 1;
    if (lineLength === LONGEST_LINE || endsUnfinished) {
      keys[length++] = END_OF_TEXT;
      lineLength = 0;
    }
  });
  return keys.subarray(0, length);
}

/** Types into the terminal that is a child's stdin. The child's output has other terminals, so no echo reaches it. */
export class TerminalInput implements ChildInput {
  readonly #echo: Capture;
  #queue: Promise<unknown> = Promise.resolve();
  #ended = false;
  #abandoned = false;

  constructor(
    private readonly fd: number,
    private readonly keeper: TerminalKeeper,
    readBuffer: Buffer,
    private readonly untilIdle: () => Promise<void>,
  ) {
    const discard = (): void => {};
    this.#echo = new Capture(fd, readBuffer, discard, discard);
  }

  write(data: string | Uint8Array): Promise<void> {
    if (this.#ended) return Promise.reject(new Error('write after end'));
    const bytes = Buffer.from(data);
    return this.#enqueue(async () => {
      // A keyboard program discards unread keys each time that it switches the terminal to raw mode.
      await this.untilIdle();
      const editsLines = await this.keeper.editsLines();
      await this.#press(editsLines ? keysFor(bytes) : bytes);
    });
  }

  /** On a terminal, end-of-file lasts for one read. So it is repeated, as a pipe would, until nothing can read it. */
  end(): void {
    if (this.#ended) return;
    this.#ended = true;
    void this.#enqueue(async () => {
      for (;;) {
        await this.#press(Buffer.of(END_OF_TEXT));
        await delay(END_OF_FILE_SECONDS);
      }
    });
  }

  /** The terminal stays, since the child's own children may yet restore its settings. */
  abandon(): void {
    this.#abandoned = true;
    this.keeper.dismiss();
  }

  close(): void {
    this.abandon();
    this.#echo.close();
  }

  #enqueue(step: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(step);
    this.#queue = done.catch(() => {});
    return done;
  }

  /** Node's streams would block the event loop while the terminal is full. */
  async #press(keys: Buffer): Promise<void> {
    let offset = 0;
    while (offset < keys.length) {
      if (this.#abandoned || !this.#echo.open) throw new Error('its terminal is closed');
      try {
        offset += writeSync(this.fd, keys, offset);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        await delay(FULL_SECONDS);
      }
    }
  }
}
