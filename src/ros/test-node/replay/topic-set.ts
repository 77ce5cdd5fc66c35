import { messageOf } from '../../../launch/input/errors.js';
import { now } from '../../../process/clock.js';
import type { BagTopic, StoredMessage } from '../../bags/bag-file.js';
import { writeOffers } from '../../bags/offers.js';
import { schemaOf } from '../../bags/schemas.js';
import { wallClock } from '../../messages/time.js';
import type { Endpoint, Role } from '../driver/driver.js';
import type { Listener, Network } from '../network/network.js';
import { installedTypes } from '../network/ros-network.js';
import { Tap, type TopicOptions } from '../network/tap.js';

/** Following the graph for many topics may take at most this share of the time. */
const SHARE_OF_TIME = 0.05;

export interface NamedTopic extends TopicOptions {
  readonly name: string;
}

export interface TopicChoice {
  readonly named: readonly NamedTopic[];
  readonly patterns: readonly RegExp[];
  /** The test did not ask for it, and must not be able to tell that it is there. */
  readonly unasked?: boolean;
  /** With `unasked`, it leaves a topic alone until another node subscribes to it. */
  readonly neverFirst?: boolean;
}

/** Hears the topics that have a name or fit a pattern, and gives their messages in the form that a bag takes. */
export class TopicSet implements Listener {
  readonly lacksType = false;
  /** By topic, why one that fits a pattern is not heard. */
  readonly unheard = new Map<string, string>();
  readonly #named: Tap[] = [];
  readonly #found = new Map<string, Tap>();
  readonly #described = new Map<string, BagTopic>();
  #nextReview = 0;
  #lastTime = 0n;

  constructor(
    private readonly network: Network,
    private readonly choice: TopicChoice,
    private readonly onMessage: (message: StoredMessage) => void,
  ) {
    try {
      for (const { name, ...options } of choice.named) this.#named.push(this.#tap(name, options));
    } catch (error) {
      this.close();
      throw error;
    }
    if (choice.patterns.length === 0) return;
    network.taps.add(this);
    this.adapt();
  }

  get taps(): Tap[] {
    return [...this.#named, ...this.#found.values()];
  }

  /** Also those that have had no message, where their type is known. */
  get topics(): BagTopic[] {
    return this.taps.flatMap(({ topic, type }) => (type === undefined ? [] : this.#describe(topic, type)));
  }

  observers(): number {
    return 0;
  }

  adapt(): void {
    for (const [topic, types] of this.network.driver.topics()) if (this.#isNew(topic)) this.#add(topic, types);
    if (now() < this.#nextReview) return;
    const startedAt = now();
    for (const tap of this.#found.values()) this.#review(tap);
    this.#nextReview = now() + (now() - startedAt) / SHARE_OF_TIME;
  }

  /** Throws what keeps it from hearing a topic that was named. */
  check(): void {
    for (const tap of this.#named) tap.requireHearing();
  }

  /** By topic, what keeps it from hearing all of one that it has found by a pattern. */
  lateFaults(): [topic: string, why: string][] {
    return [...this.#found.values()].flatMap((tap) => {
      try {
        tap.adapt();
        tap.check();
      } catch (error) {
        return [[tap.topic, messageOf(error)]];
      }
      return tap.deaf ? [[tap.topic, `Not every publisher could be heard.${tap.explain()}`]] : [];
    });
  }

  close(): void {
    this.network.taps.delete(this);
    for (const tap of this.taps) tap.close();
  }

  #isNew(topic: string): boolean {
    const isKnown = this.#found.has(topic) || this.unheard.has(topic) || this.#named.some((tap) => tap.topic === topic);
    return !isKnown && this.choice.patterns.some((pattern) => topic.search(pattern) >= 0);
  }

  #add(topic: string, types: readonly string[]): void {
    if (this.choice.unasked && !this.#isUsedByOthers(topic)) return;
    try {
      this.#found.set(topic, this.#tap(topic, { type: types.length === 1 ? types[0] : undefined, isFollowed: true }));
    } catch (error) {
      this.unheard.set(topic, messageOf(error));
    }
  }

  /** Its subscription would keep a topic in the graph that has left it. */
  #review(tap: Tap): void {
    if (!this.choice.unasked || this.#isUsedByOthers(tap.topic)) return tap.adapt();
    this.network.drain();
    tap.close();
    this.#found.delete(tap.topic);
  }

  #isUsedByOthers(topic: string): boolean {
    const connection = this.network.connect();
    const isOther = ({ node }: Endpoint): boolean => node === undefined || !connection.isOwn(node);
    const roles: Role[] = this.choice.neverFirst ? ['subscriber'] : ['publisher', 'subscriber'];
    return roles.some((role) => connection.driver.endpoints(topic, role).some(isOther));
  }

  #tap(topic: string, options: TopicOptions & { readonly isFollowed?: boolean }): Tap {
    const { unasked } = this.choice;
    return new Tap(this.network, topic, { ...options, passive: true, unasked }, (bytes, type) => {
      // A bag is read in the order of its times, which must therefore be that of arrival.
      const time = wallClock();
      if (time > this.#lastTime) this.#lastTime = time;
      this.onMessage({ topic: this.#describe(topic, type), time: this.#lastTime, bytes });
    });
  }

  #describe(name: string, type: string): BagTopic {
    const known = this.#described.get(name);
    if (known?.type === type) return known;
    const { driver, launch } = this.network;
    const offers = writeOffers(driver.endpoints(name, 'publisher').map(({ policies }) => policies));
    const schema = schemaOf(type, (each) => launch.resource(installedTypes).struct(each));
    const topic = { name, type, format: 'cdr', offers, schema };
    this.#described.set(name, topic);
    return topic;
  }
}
