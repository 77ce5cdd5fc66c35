import { readSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { isatty, ReadStream } from 'node:tty';

/** A pipe holds at most this much, so a drain ends even while a leftover child keeps writing. */
const LARGEST_PIPE = 1024 * 1024;

/** Reads one output stream of a child. The bytes given to `onData` are valid only during the call. */
export class Capture {
  #open = true;
  readonly #socket: Socket;

  constructor(
    private readonly fd: number,
    private readonly buffer: Buffer,
    private readonly onData: (bytes: Buffer) => void,
    private readonly onClose: () => void,
  ) {
    const callback = (length: number): void => onData(buffer.subarray(0, length));
    const options = { readable: true, writable: false, onread: { buffer, callback } } as SocketConstructorOpts;
    this.#socket = isatty(fd) ? new ReadStream(fd, options) : new Socket({ ...options, fd });
    // A terminal can report its end while output is still queued, and reports it as an error, too.
    this.#socket
      .on('end', () => this.close())
      .on('error', () => this.close())
      .resume();
  }

  get open(): boolean {
    return this.#open;
  }

  /** Delivers all that has been written so far, without waiting for more. */
  drain(): void {
    if (this.#open && this.#readQueued() === 'end') this.close();
  }

  close(): void {
    if (!this.#open) return;
    this.#readQueued();
    this.#open = false;
    this.#socket.destroy();
    this.onClose();
  }

  #readQueued(): 'end' | 'more' {
    let total = 0;
    while (total <= LARGEST_PIPE && !this.#socket.destroyed) {
      let length: number;
      try {
        length = readSync(this.fd, this.buffer);
      } catch (error) {
        return (error as NodeJS.ErrnoException).code === 'EAGAIN' ? 'more' : 'end';
      }
      if (length === 0) return 'end';
      total += length;
      this.onData(this.buffer.subarray(0, length));
    }
    return 'more';
  }
}
