import { now } from '../../../process/clock.js';

/** One wall-clock budget for all the steps of a call. */
export class Deadline {
  readonly #end: number;

  constructor(
    readonly seconds: number,
    readonly signal: AbortSignal,
  ) {
    this.#end = now() + seconds;
  }

  get left(): number {
    return Math.max(0, this.#end - now());
  }
}
