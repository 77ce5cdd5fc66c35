import { now } from '../../../process/clock.js';
import { fullTypeName } from '../../messages/definition.js';
import { SENDER, sightings } from '../../messages/sightings.js';
import type { Endpoint, Publisher } from '../driver/driver.js';
import { choosePolicies, incompatibility, type Policies } from '../driver/qos.js';
import type { Deadline } from './deadline.js';
import { isOver } from './ghosts.js';
import { explainTopic, topicType } from './graph.js';
import { greet } from './greet.js';
import type { Network } from './network.js';
import type { Peers } from './peers.js';
import type { TopicOptions } from './tap.js';

/** For this long, what the graph showed is taken to hold, unless there is a sign of change. */
const FRESH_SECONDS = 0.02;

/** Publishes on a topic, with a QoS that its subscribers accept. */
export class Outlet {
  type: string | undefined;
  readonly #publishers = new Map<string, Publisher>();
  #latest: { policies: Policies; publisher: Publisher; at: number } | undefined;
  #connected: { signs: string; at: number } | undefined;
  #greeted = '';

  constructor(
    private readonly network: Network,
    readonly topic: string,
    private readonly options: TopicOptions,
  ) {
    this.type = options.type === undefined ? undefined : fullTypeName(options.type, 'msg');
  }

  async findType(wanted: number, deadline: Deadline): Promise<string> {
    const { network, topic } = this;
    return (this.type ??= await network.until(
      () => topicType(network, topic, 'subscriber'),
      deadline,
      (when) => this.#noSubscriber(when, wanted),
      this.#peers.any(),
    ));
  }

  /** Resolves once `wanted` subscribers exist, and every known one would get a message that is sent now. */
  async connect(wanted: number, deadline: Deadline): Promise<void> {
    const connected = this.#connected;
    if (connected && now() - connected.at < FRESH_SECONDS && connected.signs === this.#signs(wanted)) return;
    await this.#connectAfresh(wanted, deadline);
    this.#connected = { signs: this.#signs(wanted), at: now() };
  }

  /** Sends at once. */
  send(bytes: Buffer): void {
    const latest = this.#latest;
    const { publisher } = latest && now() - latest.at < FRESH_SECONDS ? latest : this.#adapt();
    publisher.publish(bytes);
    const [topic, type] = [this.topic, this.type!];
    this.network.launch.resource(sightings)?.add({ topic, type, bytes, direction: 'sent', witness: SENDER });
  }

  close(): void {
    for (const publisher of this.#publishers.values()) publisher.close();
    this.#publishers.clear();
    this.#latest = undefined;
    this.#connected = undefined;
  }

  /** What is quick to read, and changes when the other side does. */
  #signs(wanted: number): string {
    const { taps, launch } = this.network;
    const lives = launch.processes.flatMap((process) => process.lives);
    return [wanted, this.#latest?.publisher.matched(), taps.size, lives.length, lives.filter(isOver).length].join();
  }

  async #connectAfresh(wanted: number, deadline: Deadline): Promise<void> {
    const { network } = this;
    const type = await this.findType(wanted, deadline);
    const peers = await network.until(
      () => this.#connectedPeers(type, wanted),
      deadline,
      (when) => this.#noSubscriber(when, wanted),
      this.#peers.any(),
    );
    // The endpoints of a process that was killed stay in the graph for a while, beside those of its next life.
    const peerIds = peers.map(({ id }) => id).sort();
    const lifeCount = network.launch.processes.flatMap(({ lives }) => lives).length;
    const company = [...peerIds, this.#publishers.size, lifeCount].join(' ');
    if (company === this.#greeted) return;
    network.followGraph();
    await greet(network, () => this.#subscribers().map(({ node }) => node), deadline.signal);
    this.#greeted = company;
  }

  get #peers(): Peers {
    return this.network.peers('subscriber', this.topic);
  }

  #subscribers(): Endpoint[] {
    return this.#peers.look().filter(({ type }) => type === this.type);
  }

  /** The subscribers that suit the offer, once there are `wanted` of them and all are matched. */
  #connectedPeers(type: string, wanted: number): Endpoint[] | undefined {
    const { policies, publisher } = this.#adapt();
    const reached = this.#subscribers().filter((each) => !incompatibility(policies, each.policies));
    const observers = this.#observers(type, policies);
    const listeners = this.network.ghosts.livingEndpoints(reached).length - observers;
    return listeners >= wanted && publisher.matched() >= reached.length ? reached : undefined;
  }

  /** The test's own watches do not count: they would match first, and the message would never reach the node. */
  #observers(type: string, offered: Policies): number {
    const taps = [...this.network.taps].filter(({ topic }) => topic === this.topic);
    return taps.reduce((sum, tap) => sum + tap.observers(type, offered), 0);
  }

  /** An offer only ever grows, so a subscriber that leaves does not make the others change publisher. */
  #adapt(): { policies: Policies; publisher: Publisher } {
    const requests = this.#subscribers().map(({ policies }) => policies);
    if (this.#latest) requests.push(this.#latest.policies);
    const policies = choosePolicies(this.options.qos, {
      durability: requests.find(({ durability }) => durability === 'transient_local')?.durability,
      liveliness: requests.find(({ liveliness }) => liveliness === 'manual_by_topic')?.liveliness,
    });
    const key = JSON.stringify(policies);
    if (!this.#publishers.has(key)) {
      this.network.codec.requireUsable(this.type!);
      this.#publishers.set(key, this.network.driver.advertise(this.topic, this.type!, policies));
    }
    this.#latest = { policies, publisher: this.#publishers.get(key)!, at: now() };
    return this.#latest;
  }

  #noSubscriber(when: string, wanted: number): string {
    const offered = this.#latest && [this.#latest.policies];
    const why = explainTopic(this.network, this.topic, 'subscriber', this.type, offered);
    const tooFew = wanted > 1 ? `fewer than ${wanted} subscribers` : 'no subscriber';
    const remedy = wanted > 0 ? 'give the type and subscribers: 0' : 'give the type';
    return `${this.topic} had ${tooFew} to publish to ${when}.${why}\nTo publish although nothing listens, ${remedy}.`;
  }
}
