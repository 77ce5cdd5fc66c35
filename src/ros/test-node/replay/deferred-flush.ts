import { schedule } from '../../../process/clock.js';

/** How long a message may stay in memory, and so how much of a recording a SIGKILL can take. */
const FLUSH_SECONDS = 0.2;

/** Writes soon after a message has come, and keeps the first error for whoever ends the recording. */
export class DeferredFlush {
  error: unknown;
  #cancel: (() => void) | undefined;

  constructor(private readonly flush: () => void) {}

  /** Runs `write`, unless something has failed before, and has a flush follow it. */
  after(write: () => void): void {
    this.attempt(write);
    this.#cancel ??= schedule(FLUSH_SECONDS, () => {
      this.#cancel = undefined;
      this.attempt(this.flush);
    });
  }

  attempt(work: () => void): void {
    try {
      if (this.error === undefined) work();
    } catch (error) {
      this.error = error;
    }
  }

  cancel(): void {
    this.#cancel?.();
  }
}
