import { AssertionFailure } from '../../../launch/input/errors.js';
import { now } from '../../../process/clock.js';
import { CLOCK, CLOCK_TYPE, fromStamp, wallClock } from '../../messages/time.js';
import type { Clock, Network } from './network.js';
import { Tap } from './tap.js';

/** A test node that is younger than this may not have discovered a publisher of `/clock` yet. */
const DISCOVERY_SECONDS = 0.3;
const FIRST_TIME_SECONDS = 5;

/** Follows `/clock` once that has a publisher, and until then the wall clock. */
export class RosClock implements Clock {
  readonly #tap: Tap;
  #heard: Buffer | undefined;

  constructor(private readonly network: Network) {
    this.#tap = new Tap(network, CLOCK, { type: CLOCK_TYPE, passive: true }, (bytes) => (this.#heard = bytes));
    const hasCompany = network.launch.processes.some(({ finished }) => !finished);
    const discoveryLeft = network.connect().openedAt + DISCOVERY_SECONDS - now();
    this.#blockUntil(() => this.#hasPublisher(), hasCompany ? discoveryLeft : 0);
    this.#tap.adapt();
  }

  now(): bigint {
    if (!this.#heard) {
      if (!this.#hasPublisher()) return wallClock();
      this.#blockUntil(() => this.#heard !== undefined, FIRST_TIME_SECONDS);
    }
    if (this.#heard) return fromStamp(this.network.codec.decode(CLOCK_TYPE, this.#heard).clock);
    throw new AssertionFailure(
      `The time is not known: /clock has a publisher, but gave no time within ${FIRST_TIME_SECONDS} s.` +
        `${this.#tap.explain()}\nWait for it first, as with ready: { topic: '/clock' }.`,
    );
  }

  #hasPublisher(): boolean {
    const { driver, ghosts } = this.network;
    return ghosts.livingEndpoints(driver.endpoints(CLOCK, 'publisher')).some(({ node }) => node !== driver.name);
  }

  /** The time is asked for where nothing can be awaited. The middleware has threads of its own, and goes on. */
  #blockUntil(holds: () => boolean, seconds: number): void {
    const end = now() + seconds;
    const cell = new Int32Array(new SharedArrayBuffer(4));
    while (!holds() && now() < end) {
      Atomics.wait(cell, 0, 0, 2);
      this.#tap.adapt();
      this.network.drain();
    }
  }
}
