import type { LaunchView } from '../../launch/model/contract.js';
import { now, schedule } from '../../process/clock.js';
import { Decoder } from '../messages/decoder.js';
import type { Definitions } from '../messages/definition.js';
import type { Sighting, Sightings } from '../messages/sightings.js';
import { installedTypes } from '../test-node/network/ros-network.js';
import { TopicSampler } from './topic-sampler.js';

const ROUND_SECONDS = 0.25;
/** It works for about this long at a time, and then rests for a multiple of that, so that the test comes first. */
const TURN = { seconds: 0.004, rest: 15 };
/** A flush cannot rest, so all topics together get this many messages decoded. */
const MOST_IN_A_FLUSH = 1000;

/** Tells the coordinator what was seen on each topic, a few times a second. */
export class TrafficLog implements Sightings {
  readonly #samplers = new Map<string, TopicSampler>();
  /** Those that have news, the longest waiting first. */
  readonly #due = new Set<TopicSampler>();
  #cancelTurn: (() => void) | undefined;
  #closed = false;

  constructor(private readonly launch: LaunchView) {}

  add(sighting: Sighting): void {
    if (this.#closed) return;
    const sampler = this.#samplerOf(sighting);
    if (!sampler.add(sighting)) return;
    this.#due.add(sampler);
    this.#cancelTurn ??= schedule(ROUND_SECONDS, () => this.#turn([...this.#due]));
  }

  /** Reports all that is new at once. */
  flush(): void {
    const share = Math.ceil(MOST_IN_A_FLUSH / this.#due.size);
    for (const sampler of this.#due) this.#report(sampler, share);
  }

  close(): void {
    this.flush();
    this.#closed = true;
    this.#cancelTurn?.();
  }

  #samplerOf({ topic, type, definitions }: Sighting): TopicSampler {
    const key = `${topic} ${type}`;
    if (!this.#samplers.has(key)) {
      const installed: Definitions = (name) => this.launch.resource(installedTypes).struct(name).fields;
      this.#samplers.set(key, new TopicSampler(topic, type, new Decoder(definitions ?? installed, 'typed')));
    }
    return this.#samplers.get(key)!;
  }

  /** `round` has the topics whose turn is still to come in this round. */
  #turn(round: TopicSampler[]): void {
    const startedAt = now();
    while (round.length > 0 && now() - startedAt < TURN.seconds) this.#report(round.shift()!);
    const rest = (now() - startedAt) * TURN.rest;
    if (round.length > 0) this.#cancelTurn = schedule(rest, () => this.#turn(round));
    else this.#cancelTurn = schedule(Math.max(rest, ROUND_SECONDS), () => this.#nextRound());
  }

  #nextRound(): void {
    if (this.#due.size > 0) this.#turn([...this.#due]);
    else this.#cancelTurn = undefined;
  }

  #report(sampler: TopicSampler, mostToDecode?: number): void {
    if (this.#due.delete(sampler)) this.launch.host.report({ type: 'traffic', ...sampler.take(mostToDecode) });
  }
}
