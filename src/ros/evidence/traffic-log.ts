import { performance } from 'node:perf_hooks';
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
/** A round that takes longer hurries, and the next ones decode less. A backlog would look like silent topics. */
const LATE_SECONDS = 0.75;
/** How many messages of a topic are decoded in a round. */
const SHARE = { least: 4, most: 512 };
/** The worker counts as busy if it did anything but wait for more than this share of the time. */
const BUSY_SHARE = 0.4;

interface Round {
  /** Those whose turn is still to come. */
  readonly topics: TopicSampler[];
  readonly lateAt: number;
}

/** Leaves out the time in which a busy machine kept the worker from the processor. */
function stopwatch(): () => number {
  const [startedAt, cpuBefore] = [now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(cpuBefore);
    return Math.min(now() - startedAt, (user + system) / 1e6);
  };
}

/** Tells the coordinator what was seen on each topic, a few times a second. */
export class TrafficLog implements Sightings {
  readonly #samplers = new Map<string, TopicSampler>();
  /** Those that have news, the longest waiting first. */
  readonly #due = new Set<TopicSampler>();
  #cancelTurn: (() => void) | undefined;
  #share = SHARE.most;
  #loopBefore = performance.eventLoopUtilization();
  #closed = false;

  constructor(private readonly launch: LaunchView) {}

  add(sighting: Sighting): void {
    if (this.#closed) return;
    const sampler = this.#samplerOf(sighting);
    if (!sampler.add(sighting)) return;
    this.#due.add(sampler);
    this.#cancelTurn ??= schedule(ROUND_SECONDS, () => this.#beginRound());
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

  #samplerOf({ topic, type }: Sighting): TopicSampler {
    const key = `${topic} ${type}`;
    if (!this.#samplers.has(key)) {
      const installed: Definitions = (name) => this.launch.resource(installedTypes).struct(name).fields;
      this.#samplers.set(key, new TopicSampler(topic, type, new Decoder(installed, 'typed')));
    }
    return this.#samplers.get(key)!;
  }

  #beginRound(): void {
    const isBusy = performance.eventLoopUtilization(this.#loopBefore).utilization > BUSY_SHARE;
    this.#loopBefore = performance.eventLoopUtilization();
    const topics = [...this.#due].filter((sampler) => sampler.isRipe(isBusy));
    if (topics.length > 0) this.#turn({ topics, lateAt: now() + LATE_SECONDS });
    else this.#cancelTurn = this.#due.size > 0 ? schedule(ROUND_SECONDS, () => this.#beginRound()) : undefined;
  }

  #turn(round: Round): void {
    const { topics, lateAt } = round;
    const isLate = now() > lateAt;
    const spent = stopwatch();
    do this.#report(topics.shift()!, isLate ? SHARE.least : this.#share);
    while (topics.length > 0 && spent() < TURN.seconds);
    const rest = spent() * TURN.rest;
    if (topics.length > 0) {
      this.#cancelTurn = schedule(rest, () => this.#turn(round));
      return;
    }
    this.#share = isLate ? Math.max(this.#share >> 1, SHARE.least) : Math.min(Math.ceil(this.#share * 1.5), SHARE.most);
    this.#cancelTurn = schedule(Math.max(rest, ROUND_SECONDS), () => this.#beginRound());
  }

  #report(sampler: TopicSampler, mostToDecode: number): void {
    if (this.#due.delete(sampler)) this.launch.host.report({ type: 'traffic', ...sampler.take(mostToDecode) });
  }
}
