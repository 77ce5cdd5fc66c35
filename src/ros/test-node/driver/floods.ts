import { now, schedule } from '../../../process/clock.js';

/** A subscription is flooded once this many messages have come within this time. */
const FLOOD = { messages: 32, seconds: 0.128 };
const BATCH_SECONDS = 0.008;

interface Count {
  since: number;
  messages: number;
}

/**
 * Waking up costs more than reading a small message, so a subscription that gets hundreds a second is read in
 * batches. Messages that answer the test's own are no flood, however fast they come.
 */
export class Floods {
  readonly #counts = new Map<object, Count>();
  readonly #flooded = new Set<object>();
  #cancelBatch: (() => void) | undefined;

  /** `onChange` is called when `has` has changed for some subscription. */
  constructor(
    private readonly readBatch: () => void,
    private readonly onChange: () => void,
  ) {}

  has(subscription: object): boolean {
    return this.#flooded.has(subscription);
  }

  arrived(subscription: object): void {
    const count = this.#counts.get(subscription);
    if (!count || now() - count.since > FLOOD.seconds) {
      this.#counts.set(subscription, { since: now(), messages: 1 });
    } else if (++count.messages >= FLOOD.messages && !this.has(subscription)) {
      this.#flooded.add(subscription);
      this.onChange();
      this.#cancelBatch ??= schedule(BATCH_SECONDS, () => this.#batch());
    }
  }

  /** What arrives next may be an answer, so it must be counted anew. */
  sent(): void {
    for (const subscription of this.#counts.keys()) if (!this.has(subscription)) this.#counts.delete(subscription);
  }

  forget(subscription: object): void {
    this.#counts.delete(subscription);
    this.#flooded.delete(subscription);
  }

  close(): void {
    this.#cancelBatch?.();
  }

  #batch(): void {
    for (const subscription of this.#flooded) this.#counts.delete(subscription);
    this.readBatch();
    const ebbed = [...this.#flooded].filter((subscription) => (this.#counts.get(subscription)?.messages ?? 0) < 2);
    for (const subscription of ebbed) this.#flooded.delete(subscription);
    if (ebbed.length > 0) this.onChange();
    this.#cancelBatch = this.#flooded.size > 0 ? schedule(BATCH_SECONDS, () => this.#batch()) : undefined;
  }
}
