import { UsageError } from '../../../launch/input/errors.js';
import { nameOf, withTypeOf, type TopicName } from '../../messages/typed-names.js';
import { absoluteName } from '../../workspace/names.js';
import type { Deadline } from '../network/deadline.js';
import type { Network } from '../network/network.js';
import { namedNode } from '../network/peers.js';
import { canBePinged, Ping } from '../network/ping.js';
import { Tap, type TopicOptions } from '../network/tap.js';
import { listenersOf } from './audience.js';
import type { LockstepTopics } from './play-options.js';
import type { Track } from './tracks.js';

/** No node answers these, however well it listens. */
const BACKGROUND = /\/(?:tf|tf_static|clock)$/;

/** Holds a player back until the nodes have dealt with its last message. */
export class Lockstep {
  readonly #tap: Tap;
  readonly #pings = new Map<string, Ping>();
  /** By topic, the nodes that can be asked whether they have got this far. */
  readonly #askable = new Map<string, Ping[]>();
  #inputs: readonly string[] = [];
  #questions = 0;
  #answers = 0;

  constructor(
    private readonly network: Network,
    private readonly topics: Partial<LockstepTopics> & { readonly output: TopicName },
    private readonly deadline: () => Deadline,
  ) {
    const options = withTypeOf<TopicOptions>(topics.output);
    const output = absoluteName(nameOf(topics.output), 'topic');
    this.#tap = new Tap(network, output, { ...options, passive: true }, () => this.#answers++);
  }

  async connect(tracks: readonly Track[], deadline: Deadline): Promise<void> {
    this.#inputs = this.#chooseInputs(tracks);
    await this.#tap.connect(deadline);
    // What a latched topic still holds answers nothing.
    this.network.drain();
    this.#answers = 0;
  }

  /** Waits until the message that has just gone out on `topic` is dealt with. `which` says which one that is. */
  follow(topic: string, which: () => string): Promise<unknown> {
    return this.#inputs.includes(topic) ? this.#awaitAnswer(topic, which) : this.#awaitTurn(topic, which);
  }

  /** Says so if the answers cannot be paired with the messages. */
  review(): void {
    if (this.#questions === 0) {
      throw new UsageError(`lockstep waited for nothing: no message was played on ${this.#inputs.join(' or ')}.`);
    }
    if (this.#answers <= this.#questions) return;
    this.network.launch.warn(
      `${this.#tap.topic} had ${this.#answers} messages for ${this.#questions} that were played, so the bag may have ` +
        'run ahead of the node. lockstep needs a topic that has exactly one answer to each.',
    );
  }

  close(): void {
    this.#tap.close();
    for (const ping of this.#pings.values()) ping.close();
  }

  #chooseInputs(tracks: readonly Track[]): string[] {
    const played = tracks.map(({ name }) => name);
    const { input } = this.topics;
    if (input !== undefined) {
      const inputs = [input].flat().map((each) => absoluteName(nameOf(each), 'topic'));
      const unplayed = inputs.find((name) => !played.includes(name));
      if (!unplayed) return inputs;
      throw new UsageError(`The input of lockstep, ${unplayed}, is not played. These are: ${played.join(', ')}.`);
    }
    const heard = tracks.filter(({ name }) => listenersOf(this.network, name).length > 0);
    const streams = heard.filter(({ name, qos }) => qos.durability !== 'transient_local' && !BACKGROUND.test(name));
    const candidates = [streams, heard, tracks].find((each) => each.length > 0)!;
    return candidates.map(({ name }) => name);
  }

  #awaitAnswer(topic: string, which: () => string): Promise<unknown> {
    const tap = this.#tap;
    const before = this.#answers;
    const hint = (): string =>
      this.#inputs.length > 1 && this.topics.input === undefined
        ? `\nIf the node does not answer ${topic}, name what it does answer: lockstep: { input, output }.`
        : '';
    this.#questions++;
    return this.network.until(
      () => {
        tap.check();
        return this.#answers > before || undefined;
      },
      this.deadline(),
      (when) => `No answer to ${which()} came on ${tap.topic} ${when}.${tap.explain()}${hint()}`,
      tap.anyPublisher(),
    );
  }

  /** An executor runs subscriptions before services, so a node that replies has seen what was sent before. */
  async #awaitTurn(topic: string, which: () => string): Promise<void> {
    for (const ping of this.#pingsFor(topic)) {
      ping.forget();
      await this.network.until(
        () => ping.answered() || undefined,
        this.deadline(),
        (when) => `${ping.node} had not got past ${which()} ${when}.`,
        namedNode(ping.node, this.network),
      );
    }
  }

  #pingsFor(topic: string): Ping[] {
    const { network } = this;
    const pingOf = (node: string): Ping => {
      if (!this.#pings.has(node)) this.#pings.set(node, new Ping(network.connect(), node));
      return this.#pings.get(node)!;
    };
    if (!this.#askable.has(topic)) {
      const nodes = new Set(listenersOf(network, topic).flatMap(({ node }) => node ?? []));
      const askable = [...nodes].filter((node) => canBePinged(network.driver, node));
      this.#askable.set(topic, askable.map(pingOf));
    }
    return this.#askable.get(topic)!;
  }
}
