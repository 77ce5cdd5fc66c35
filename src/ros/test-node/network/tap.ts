import { AssertionFailure } from '../../../launch/input/errors.js';
import { STRING, type SchemaOf } from '../../../launch/input/options.js';
import { now } from '../../../process/clock.js';
import { fullTypeName } from '../../messages/definition.js';
import { sightings } from '../../messages/sightings.js';
import type { Endpoint, Subscription } from '../driver/driver.js';
import { choosePolicies, incompatibility, QOS, type Policies, type Qos } from '../driver/qos.js';
import { Copies, type Channel } from './copies.js';
import type { Deadline } from './deadline.js';
import { explainTopic, topicType } from './graph.js';
import { greet } from './greet.js';
import type { Network } from './network.js';
import type { OtherSide, Peers } from './peers.js';

/** How to talk on a topic. */
export interface TopicOptions {
  /** Such as `'std_msgs/msg/String'`. By default it is found from the graph. */
  readonly type?: string;
  readonly qos?: Qos;
}

interface TapOptions extends TopicOptions {
  /** It only observes, so it is not the subscriber that `publish` waits for. */
  readonly passive: boolean;
  /** The test did not ask for it, so it is not that subscriber even where there is no other. */
  readonly unasked?: boolean;
  /** Its owner has it follow the graph, so the network need not. */
  readonly isFollowed?: boolean;
}

export const TOPIC_SCHEMA: SchemaOf<TopicOptions> = { type: STRING, qos: QOS };

/**
 * Hears every publisher of a topic. No one QoS does that, so it has a subscription for each kind of
 * publisher that turns up, and passes on only the first copy of each message.
 */
export class Tap {
  type: string | undefined;
  /** At some time, a publisher was connected. */
  hadPublisher = false;
  /** When it last looked, the topic had a publisher of another type, or with a QoS that it does not suit. */
  deaf = false;
  readonly #subscriptions = new Map<string, { policies: Policies; subscription: Subscription }>();
  readonly #copies = new Copies();
  /** It hears from as far back as any of its subscriptions. */
  readonly #witness = { hearsFrom: Infinity };
  /** The best-effort subscription that was made before any publisher was known. */
  #guess: string | undefined;
  #error: unknown;

  constructor(
    private readonly network: Network,
    readonly topic: string,
    private readonly options: TapOptions,
    private readonly onArrival: (bytes: Buffer, type: string) => void,
  ) {
    this.type = options.type === undefined ? undefined : fullTypeName(options.type, 'msg');
    this.#adapt();
    network.taps.add(this);
  }

  get isFollowed(): boolean {
    return this.options.isFollowed ?? false;
  }

  get isUnasked(): boolean {
    return this.options.unasked ?? false;
  }

  get lacksType(): boolean {
    return this.type === undefined && !this.#error;
  }

  /** How many of its subscriptions only observe a publisher of this kind. */
  observers(type: string, offered: Policies): number {
    const { passive, unasked } = this.options;
    // With no process there is no node, and the test's own watches are what it publishes to.
    const isObserver = unasked || (passive && this.network.launch.processes.length > 0);
    if (!isObserver || type !== this.type) return 0;
    return this.#policies.filter((own) => !incompatibility(offered, own)).length;
  }

  /** Takes a type that a later call gives, unless it has one by then. */
  suggestType(type: string): void {
    if (this.type !== undefined) return;
    this.type = fullTypeName(type, 'msg');
    this.adapt();
  }

  /** Follows the graph. An error is kept for whoever next calls `check`. */
  adapt(): void {
    try {
      if (!this.#error) this.#adapt();
    } catch (error) {
      this.#error = error;
    }
  }

  check(): void {
    if (this.#error) throw this.#error;
  }

  /** For a check that silence would pass. */
  requireHearing(): void {
    this.check();
    if (this.deaf) {
      throw new AssertionFailure(
        `${this.topic} has a publisher that the test cannot hear, so its messages cannot be checked.` +
          `${this.explain()}\nCorrect the type or qos option, or leave it out.`,
      );
    }
  }

  /** Resolves once nothing that the known publishers send can be missed. */
  async connect(deadline: Deadline): Promise<void> {
    const connected = (): true | undefined => {
      this.adapt();
      this.check();
      const publishers = this.#publishers();
      const all = [...this.#subscriptions.values()].every(
        ({ policies, subscription }) =>
          subscription.matched() >= publishers.filter((each) => !incompatibility(each.policies, policies)).length,
      );
      return (this.type !== undefined && all) || undefined;
    };
    await this.network.until(
      connected,
      deadline,
      (when) => {
        if (this.type) return `${this.topic} could not be connected to ${when}.${this.explain()}`;
        const remedy = 'To watch a topic that does not exist yet, give its type.';
        return `${this.topic} did not appear ${when}.${this.explain()}\n${remedy}`;
      },
      this.type === undefined ? this.anyPublisher() : undefined,
    );
    await greet(this.network, () => this.#publishers().map(({ node }) => node), deadline.signal);
  }

  /** For a wait for a message. */
  anyPublisher(): OtherSide {
    return this.#peers.any();
  }

  explain(): string {
    return explainTopic(this.network, this.topic, 'publisher', this.type, this.#policies);
  }

  close(): void {
    if (this.network.taps.delete(this)) {
      for (const { subscription } of this.#subscriptions.values()) subscription.close();
    }
  }

  get #peers(): Peers {
    return this.network.peers('publisher', this.topic);
  }

  get #policies(): Policies[] {
    return [...this.#subscriptions.values()].map(({ policies }) => policies);
  }

  #publishers(): Endpoint[] {
    return this.network.driver.endpoints(this.topic, 'publisher').filter(({ type }) => type === this.type);
  }

  #adapt(): void {
    this.type ??= topicType(this.network, this.topic, 'publisher');
    if (this.type === undefined) return;
    const all = this.#peers.look();
    const needed = all
      .filter(({ type }) => type === this.type)
      .map(({ policies: { reliability, durability } }) => this.#subscribe({ reliability, durability }));
    if (this.#subscriptions.size === 0) {
      // The first messages come before their publisher shows in the graph, so both kinds must be expected.
      const reliable = this.#subscribe({});
      const bestEffort = this.#subscribe({ reliability: 'best_effort' });
      if (bestEffort !== reliable) this.#guess = bestEffort;
    } else if (this.#guess && needed.length > 0) {
      // Beside a reliable publisher it would only double the traffic.
      if (!all.some(({ policies }) => policies.reliability === 'best_effort')) {
        this.#subscriptions.get(this.#guess)!.subscription.close();
        this.#subscriptions.delete(this.#guess);
      }
      this.#guess = undefined;
    }
    this.deaf = all.some(
      ({ type, policies }) => type !== this.type || this.#policies.every((own) => incompatibility(policies, own)),
    );
    this.hadPublisher ||= [...this.#subscriptions.values()].some(({ subscription }) => subscription.matched() > 0);
  }

  /** Gives the key of the subscription that suits this kind of publisher. */
  #subscribe(kind: Qos): string {
    const policies = choosePolicies(this.options.qos, kind);
    const key = JSON.stringify(policies);
    if (!this.#subscriptions.has(key)) {
      this.network.codec.requireUsable(this.type!);
      const channel = { hearsFrom: policies.durability === 'transient_local' ? 0 : now() };
      this.#witness.hearsFrom = Math.min(this.#witness.hearsFrom, channel.hearsFrom);
      const onArrival = (bytes: Buffer): void => this.#arrive(bytes, channel);
      const subscription = this.network.driver.subscribe(this.topic, this.type!, policies, onArrival);
      this.#subscriptions.set(key, { policies, subscription });
    }
    return key;
  }

  #arrive(bytes: Buffer, channel: Channel): void {
    if (!this.network.taps.has(this) || this.#copies.isCopy(bytes, channel)) return;
    this.hadPublisher = true;
    const [topic, type] = [this.topic, this.type!];
    this.network.launch.resource(sightings)?.add({ topic, type, bytes, direction: 'received', witness: this.#witness });
    this.onArrival(bytes, type);
  }
}
