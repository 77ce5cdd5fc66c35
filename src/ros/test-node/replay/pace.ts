import { delay, nextTurn, now } from '../../../process/clock.js';

/** A player that never has to wait must still leave time for everything else. */
const LONGEST_BURST_SECONDS = 0.005;
/** Messages that go out later than this were not played at their rate. */
const TOLERATED_LAG_SECONDS = 0.25;

const rounded = (value: number): number => Number(value.toPrecision(3));

/** Keeps a bag's time to the wall clock's, without drift. */
export class Pace {
  readonly #startedAt = now();
  #restedAt = now();
  #played = 0;
  #worstLag = 0;

  constructor(
    private readonly rate: number,
    private readonly signal: AbortSignal,
  ) {}

  /** Waits until the moment that lies `seconds` into the play. */
  async reach(seconds: number): Promise<void> {
    const due = this.#startedAt + seconds / this.rate;
    const mustRest = now() - this.#restedAt > LONGEST_BURST_SECONDS;
    if (due > now() || mustRest) {
      await (due > now() ? delay(due - now(), this.signal) : nextTurn());
      this.#restedAt = now();
    }
    this.signal.throwIfAborted();
    this.#played = seconds;
    this.#worstLag = Math.max(this.#worstLag, now() - due);
  }

  /** Words to follow the bag's name, if the rate was not kept. */
  shortfall(): string | undefined {
    if (this.rate === Infinity || this.#worstLag <= TOLERATED_LAG_SECONDS) return undefined;
    const reached = this.#played / (now() - this.#startedAt);
    return (
      `could not keep the rate ${this.rate}: it fell up to ${rounded(this.#worstLag)} s behind, ` +
      `and reached ${rounded(reached)} in all`
    );
  }
}
