import { schedule } from '../../process/clock.js';
import { LineBuffer, PlainTextDecoder } from '../../process/plain-text.js';

const PAUSE_SECONDS = 0.25;

/** Passes on a live stream as whole lines of plain text, and an unfinished line, such as a prompt, after a pause. */
export class LineRelay {
  readonly #decoder = new PlainTextDecoder();
  readonly #lines = new LineBuffer();
  #cancelFlush: (() => void) | undefined;

  constructor(private readonly onText: (text: string) => void) {}

  write(bytes: Buffer): void {
    const text = this.#decoder.write(bytes);
    const whole = this.#lines.write(text);
    this.#cancelFlush?.();
    this.#cancelFlush = text.endsWith('\n') ? undefined : schedule(PAUSE_SECONDS, () => this.flush());
    if (whole) this.onText(whole);
  }

  flush(): void {
    this.#cancelFlush?.();
    const rest = this.#lines.end();
    if (rest) this.onText(rest);
  }
}
