import { STRING, type SchemaOf } from '../../launch/options.js';
import { fullTypeName } from '../messages/definition.js';
import type { Arrival, Endpoint, Subscription } from './driver.js';
import { explainTopic, topicType } from './graph.js';
import { greet } from './greet.js';
import type { Deadline, Network } from './network.js';
import { choosePolicies, incompatibility, QOS, type Policies, type Qos } from './qos.js';

/** How to talk on a topic. */
export interface TopicOptions {
  /** Such as `'std_msgs/msg/String'`. By default it is found from the graph. */
  readonly type?: string;
  readonly qos?: Qos;
}

export const TOPIC_SCHEMA: SchemaOf<TopicOptions> = { type: STRING, qos: QOS };

const REMEMBERED_ARRIVALS = 4096;

/**
 * Hears every publisher of a topic. No one QoS does that, so it has a subscription for each kind of
 * publisher that turns up, and passes on only the first copy of each message.
 */
export class Tap {
  type: string | undefined;
  /** At some time, a publisher was connected. */
  hadPublisher = false;
  readonly #subscriptions = new Map<string, { policies: Policies; subscription: Subscription }>();
  readonly #firstCopies = new Map<string, string>();
  #error: unknown;

  /** A `passive` tap only observes, so it is not the subscriber that `publish` waits for. */
  constructor(
    private readonly network: Network,
    readonly topic: string,
    private readonly options: TopicOptions & { readonly passive: boolean },
    private readonly onArrival: (arrival: Arrival, type: string) => void,
  ) {
    this.type = options.type === undefined ? undefined : fullTypeName(options.type, 'msg');
    this.#adapt();
    network.taps.add(this);
  }

  /** How many of its subscriptions only observe a publisher of this kind. */
  observers(type: string, offered: Policies): number {
    return this.options.passive && type === this.type ? this.#policies.filter((own) => !incompatibility(offered, own)).length : 0;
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

  /** Resolves once nothing that the known publishers send can be missed. */
  async connect(deadline: Deadline): Promise<void> {
    const connected = (): true | undefined => {
      this.adapt();
      this.check();
      const publishers = this.#publishers();
      const all = [...this.#subscriptions.values()].every(({ policies, subscription }) => subscription.matched() >= publishers.filter((each) => !incompatibility(each.policies, policies)).length);
      return (this.type !== undefined && all) || undefined;
    };
    await this.network.until(connected, deadline, (when) => `${this.topic} ${this.type ? 'could not be connected to' : 'did not appear'} ${when}.${this.explain()}`
      + (this.type ? '' : '\nTo watch a topic that does not exist yet, give its type.'));
    await greet(this.network, () => this.#publishers().map(({ node }) => node), deadline.signal);
  }

  explain(): string {
    return explainTopic(this.network, this.topic, 'publisher', this.type, this.#policies);
  }

  close(): void {
    if (this.network.taps.delete(this)) for (const { subscription } of this.#subscriptions.values()) subscription.close();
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
    const kinds: Qos[] = this.#publishers().map(({ policies: { reliability, durability } }) => ({ reliability, durability }));
    for (const kind of kinds.length > 0 || this.#subscriptions.size > 0 ? kinds : [{}]) {
      const policies = choosePolicies(this.options.qos, kind);
      const key = JSON.stringify(policies);
      if (this.#subscriptions.has(key)) continue;
      this.#subscriptions.set(key, { policies, subscription: this.network.driver.subscribe(this.topic, this.type, policies, (arrival) => this.#arrive(arrival, key)) });
    }
    this.hadPublisher ||= [...this.#subscriptions.values()].some(({ subscription }) => subscription.matched() > 0);
  }

  #arrive(arrival: Arrival, through: string): void {
    if ((this.#firstCopies.get(arrival.id) ?? through) !== through || !this.network.taps.has(this)) return;
    this.#firstCopies.set(arrival.id, through);
    if (this.#firstCopies.size > REMEMBERED_ARRIVALS) this.#firstCopies.delete(this.#firstCopies.keys().next().value!);
    this.hadPublisher = true;
    this.onArrival(arrival, this.type!);
  }
}
