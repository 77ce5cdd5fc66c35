// Waits for those who are to hear a bag, and refuses those who could not.
import { messageOf, UsageError } from '../../../launch/input/errors.js';
import { listSome } from '../../../text/lists.js';
import type { Bag } from '../../bags/bag.js';
import { BagTypes } from '../../bags/bag-types.js';
import { CLOCK } from '../../messages/time.js';
import type { Endpoint } from '../driver/driver.js';
import { choosePolicies, incompatibility } from '../driver/qos.js';
import type { Deadline } from '../network/deadline.js';
import { explainTopic } from '../network/graph.js';
import { greet } from '../network/greet.js';
import type { Network } from '../network/network.js';
import { allNodesShow } from '../network/peers.js';
import type { Playback } from './play-options.js';
import type { Track } from './tracks.js';

const NOBODY_REMEDY = 'To play although no node listens, give subscribers: 0.';

/** The living subscribers of a topic, apart from the test's own watches and recordings. */
export function listenersOf(network: Network, topic: string): Endpoint[] {
  const all = network.ghosts.livingEndpoints(network.peers('subscriber', topic).look());
  return all.filter(({ node }) => node !== network.driver.name);
}

export class Audience {
  readonly #types: BagTypes;

  constructor(
    private readonly network: Network,
    private readonly bag: Bag,
    private readonly playback: Playback,
  ) {
    this.#types = new BagTypes(bag, network.codec.fields);
  }

  /** Gives the tracks that can be played, once their subscribers are there. */
  async gather(tracks: readonly Track[], deadline: Deadline): Promise<Track[]> {
    const { network, playback } = this;
    const { subscribers = 1 } = playback;
    // With no process there is no node, and the test itself is the audience.
    if (subscribers > 0 && network.launch.processes.length > 0) {
      if (playback.topics === undefined) await this.#awaitAny(tracks, subscribers, deadline);
      else for (const track of tracks) await this.#awaitEach(track, subscribers, deadline);
      // A node that answers has left its constructor, and so has made its other subscriptions too.
      await greet(network, () => network.otherNodes(), deadline.signal);
    }
    for (const track of tracks) this.#refuseDeaf(track);
    return tracks.filter((track) => this.#isPlayable(track));
  }

  async #awaitEach({ name }: Track, wanted: number, deadline: Deadline): Promise<void> {
    const { network } = this;
    const tooFew = wanted > 1 ? `fewer than ${wanted} subscribers` : 'no subscriber';
    await network.until(
      () => listenersOf(network, name).length >= wanted || undefined,
      deadline,
      (when) =>
        `${name} had ${tooFew} to play to ${when}.${explainTopic(network, name, 'subscriber')}\n${NOBODY_REMEDY}`,
      network.peers('subscriber', name).any(),
    );
  }

  /** Most of a bag's topics are of no interest to the nodes, and there is no telling which. So all nodes must be up. */
  async #awaitAny(tracks: readonly Track[], wanted: number, deadline: Deadline): Promise<void> {
    const { network, bag } = this;
    const names = tracks.map(({ name }) => name).filter((name) => name !== CLOCK || tracks.length === 1);
    await network.until(
      () => names.some((name) => listenersOf(network, name).length >= wanted) || undefined,
      deadline,
      (when) =>
        `${bag.subject} had no topic with ${wanted > 1 ? `${wanted} subscribers` : 'a subscriber'} ${when}. ` +
        `It would publish on: ${listSome(names, 20)}.${explainTopic(network, names[0]!, 'subscriber')}\n` +
        `Use remappings if the nodes know other names. ${NOBODY_REMEDY}`,
    );
    if (await network.within(() => allNodesShow(network) || undefined, deadline.left / 2, deadline.signal)) return;
    network.launch.warn(
      `${bag.subject} began to play before every node of the launch was in the graph. ` +
        'Name its topics, so that it knows which subscribers to wait for.',
    );
  }

  #refuseDeaf({ topic, name, qos }: Track): void {
    for (const { node = 'a node', type, policies } of listenersOf(this.network, name)) {
      if (type !== topic.type) {
        throw new UsageError(
          `${this.bag.subject} has ${topic.name} as ${topic.type}, but ${node} subscribes to ${name} as ${type}.`,
        );
      }
      const clash = incompatibility(choosePolicies(qos, policies), policies);
      if (clash) {
        throw new UsageError(
          `${node} would not hear ${name} as it was recorded: ${clash}.\n` +
            `To publish it otherwise, give its policies in the qos option, under '${topic.name}'.`,
        );
      }
    }
  }

  /** A topic that cannot be played is left out with a warning, unless it was asked for or something listens. */
  #isPlayable({ topic, name }: Track): boolean {
    const { network, bag } = this;
    let obstacle: string | undefined;
    try {
      network.codec.requireUsable(topic.type);
      const change = this.#types.findChange(topic);
      obstacle = change && `It was recorded with another definition of ${topic.type}: ${change}.`;
    } catch (error) {
      obstacle = messageOf(error);
    }
    if (obstacle === undefined) return true;
    const isWanted = this.playback.topics !== undefined || listenersOf(network, name).length > 0;
    if (isWanted) throw new UsageError(`${bag.subject} has ${topic.name}, which cannot be played. ${obstacle}`);
    network.launch.warn(`${bag.subject} was played without ${topic.name}, to which no node subscribes. ${obstacle}`);
    return false;
  }
}
