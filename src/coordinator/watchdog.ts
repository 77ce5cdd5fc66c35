import { schedule } from '../process/clock.js';

const ANSWER_SECONDS = 1.5;

/**
 * Notices a worker that is stuck. A worker enforces its own deadlines, but cannot while its event loop is
 * blocked. So once a deadline has passed, it must keep answering pings.
 */
export class Watchdog {
  #cancel = (): void => {};
  #waiting = false;

  constructor(
    private readonly ping: () => void,
    private readonly onStuck: () => void,
  ) {}

  /** Replaces the deadline. */
  arm(seconds: number): void {
    this.disarm();
    this.#cancel = schedule(seconds, () => this.#ask());
  }

  answered(): void {
    if (this.#waiting) this.arm(ANSWER_SECONDS / 3);
  }

  disarm(): void {
    this.#waiting = false;
    this.#cancel();
  }

  #ask(): void {
    this.#waiting = true;
    this.ping();
    this.#cancel = schedule(ANSWER_SECONDS, () => this.#giveLastChance());
  }

  /** If this process was itself kept from running, the answer may be waiting to be read. */
  #giveLastChance(): void {
    this.#cancel = schedule(0.02, this.onStuck);
  }
}
