import type { Paint } from './failure-text.js';

const REDRAW_MS = 100;
const WRAPPING_OFF = '\x1b[?7l';
const WRAPPING_ON = '\x1b[?7h';
/** Text that a slow reader has not taken waits in memory, up to this many bytes. */
const LONGEST_BACKLOG = 16 * 1024 * 1024;

/** A stream of text with, on a terminal, lines of progress that stay below it. */
export class LiveOutput {
  #drawn = 0;
  #midLine = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  /** The reader is too far behind for anything that can be done without. */
  get congested(): boolean {
    return this.stream.writableLength > LONGEST_BACKLOG;
  }

  get canRedraw(): boolean {
    return this.stream.isTTY && !process.env.CI && process.env.TERM !== 'dumb';
  }

  write(text: string): void {
    this.stream.write(this.#erase() + text);
    this.#midLine = !text.endsWith('\n');
  }

  /** Writes text that must begin on a line of its own. */
  writeLines(text: string): void {
    this.write(this.#midLine ? `\n${text}` : text);
  }

  showProgress(lines: () => readonly string[], paint: Paint): void {
    if (!this.canRedraw) return;
    this.#timer = setInterval(() => {
      if (this.#midLine) return;
      const shown = lines();
      const rows = shown.map((line) => `${paint(line)}\n`).join('');
      // With wrapping off, each line takes one row however wide it is.
      this.stream.write(this.#erase() + WRAPPING_OFF + rows + WRAPPING_ON);
      this.#drawn = shown.length;
    }, REDRAW_MS);
  }

  endProgress(): void {
    clearInterval(this.#timer);
  }

  #erase(): string {
    const rows = this.#drawn;
    this.#drawn = 0;
    return rows === 0 ? '' : `\r\x1b[${rows}A\x1b[J`;
  }
}
