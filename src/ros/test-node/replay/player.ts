import { basename } from 'node:path';
import { UsageError } from '../../../launch/input/errors.js';
import { now } from '../../../process/clock.js';
import { Bag, bytesOf } from '../../bags/bag.js';
import type { Span, StoredMessage } from '../../bags/bag-file.js';
import { selectSpan } from '../../bags/selection.js';
import { CLOCK, CLOCK_TYPE, showTime, toNanoseconds, toStamp } from '../../messages/time.js';
import type { Deadline } from '../network/deadline.js';
import type { Network } from '../network/network.js';
import { Outlet } from '../network/outlet.js';
import { Audience, listenersOf } from './audience.js';
import { Lockstep } from './lockstep.js';
import { Pace } from './pace.js';
import { lockstepOf, type RemappedPlayback } from './play-options.js';
import { planTracks, type Track } from './tracks.js';

const CLOCK_HZ = 100;
const PROGRESS_SECONDS = 0.5;

const secondsOf = (nanoseconds: bigint): number => Number(nanoseconds) / 1e9;

/** Plays one bag once. Its publishers stay until it is closed, for the sake of latched topics. */
export class Player {
  /** By the names in the bag. */
  readonly #outlets = new Map<string, Outlet>();
  #tracks: readonly Track[] = [];
  #bag: Bag | undefined;
  #clock: Outlet | undefined;
  #lockstep: Lockstep | undefined;
  #clockTime: bigint | undefined;
  #sent = 0;
  #reportedAt = now();

  /** `deadline` gives a new one for each wait. Their signal ends the play. */
  constructor(
    private readonly network: Network,
    private readonly path: string,
    private readonly playback: RemappedPlayback,
    private readonly deadline: () => Deadline,
  ) {}

  /** Resolves once no subscriber can miss a message. */
  async connect(): Promise<void> {
    const { network, playback } = this;
    const bag = await this.#open();
    const planned = planTracks(bag, playback);
    selectSpan(bag, playback);
    if (planned.length === 0 || !bag.span) throw new UsageError(`${bag.subject} has no message to play.`);
    this.#tracks = await new Audience(network, bag, playback).gather(planned, this.deadline());
    if (this.#tracks.length === 0) throw new UsageError(`${bag.subject} has no topic that can be played.`);

    const deadline = this.deadline();
    deadline.signal.throwIfAborted();
    for (const { topic, name, qos } of this.#tracks) {
      this.#outlets.set(topic.name, new Outlet(network, name, { type: topic.type, qos }));
    }
    if (playback.clock) this.#clock = new Outlet(network, CLOCK, { type: CLOCK_TYPE });
    await Promise.all(this.#allOutlets().map((outlet) => outlet.connect(0, deadline)));
    const lockstep = lockstepOf(playback);
    this.#lockstep = lockstep && new Lockstep(network, lockstep, this.deadline);
    await this.#lockstep?.connect(this.#tracks, deadline);
  }

  async play(): Promise<void> {
    const bag = this.#bag!;
    const { rate = this.#lockstep ? Infinity : 1 } = this.playback;
    const span = selectSpan(bag, this.playback);
    try {
      await this.#sendLatchedBefore(span);
      this.#review(await this.#sendSpan(span, rate));
    } finally {
      this.network.launch.host.report({ type: 'progress' });
      this.#lockstep?.close();
      this.#lockstep = undefined;
      bag.close();
    }
  }

  close(): void {
    this.#lockstep?.close();
    for (const outlet of this.#allOutlets()) outlet.close();
    this.#bag?.close();
  }

  async #open(): Promise<Bag> {
    this.#bag = await Bag.open(this.path);
    const { signal } = this.deadline();
    if (signal.aborted) this.#bag.close();
    signal.throwIfAborted();
    return this.#bag;
  }

  #allOutlets(): Outlet[] {
    return [...this.#outlets.values(), ...(this.#clock ? [this.#clock] : [])];
  }

  /** A play that starts later still needs the map and the static transforms. */
  async #sendLatchedBefore({ start }: Span): Promise<void> {
    const latched = this.#tracks.filter(({ qos }) => qos.durability === 'transient_local');
    if (latched.length === 0 || start === 0n) return;
    const topics = latched.map(({ topic }) => topic.name);
    for await (const batch of this.#bag!.read({ topics, start: 0n, end: start - 1n })) {
      for (const message of batch) await this.#send(message);
    }
  }

  /** Gives the pace that it kept, unless there was no message. */
  async #sendSpan(span: Span, rate: number): Promise<Pace | undefined> {
    const bag = this.#bag!;
    const end = span.end < bag.span!.end ? span.end : bag.span!.end;
    let pace: Pace | undefined;
    let start: bigint | undefined;
    for await (const batch of bag.read({ topics: [...this.#outlets.keys()], ...span })) {
      for (const message of batch) {
        pace ??= new Pace(rate, this.deadline().signal);
        start ??= message.time;
        for (const time of this.#ticksUpTo(message.time)) {
          await pace.reach(secondsOf(time - start));
          await this.#sendClock(time);
        }
        await pace.reach(secondsOf(message.time - start));
        await this.#send(message);
        this.#reportProgress(message.time - start, end - start);
      }
    }
    return pace;
  }

  /** They depend on the bag alone, and so are the same at any speed. */
  *#ticksUpTo(time: bigint): Generator<bigint> {
    const { clock } = this.playback;
    const last = this.#clockTime;
    if (!clock || (last !== undefined && time <= last)) return;
    const period = toNanoseconds(1 / (clock === true ? CLOCK_HZ : clock)) || 1n;
    for (let tick = (last ?? time) + period; tick < time; tick += period) yield tick;
    yield time;
  }

  async #sendClock(time: bigint): Promise<void> {
    const { network } = this;
    this.#clock!.send(network.codec.encode(CLOCK_TYPE, { clock: toStamp(time) }));
    this.#clockTime = time;
    network.simTime = time;
    await this.#lockstep?.follow(CLOCK, () => `the time ${showTime(time)} on ${CLOCK}`);
  }

  async #send(message: StoredMessage): Promise<void> {
    this.deadline().signal.throwIfAborted();
    const outlet = this.#outlets.get(message.topic.name)!;
    const { buffer, byteOffset, length } = bytesOf(message);
    outlet.send(Buffer.from(buffer, byteOffset, length));
    const number = ++this.#sent;
    const place = (): string => showTime(message.time - this.#bag!.span!.start);
    await this.#lockstep?.follow(outlet.topic, () => `message ${number} (${outlet.topic}, ${place()} into the bag)`);
  }

  #reportProgress(played: bigint, length: bigint): void {
    if (now() - this.#reportedAt < PROGRESS_SECONDS) return;
    this.#reportedAt = now();
    const [done, all] = [played, length].map((each) => secondsOf(each).toFixed(1));
    const text = `playing ${basename(this.path)}: ${done} of ${all} s`;
    this.network.launch.host.report({ type: 'progress', text });
  }

  #review(pace: Pace | undefined): void {
    const { network } = this;
    const { subject } = this.#bag!;
    if (!pace) throw new UsageError(`${subject} has no message to play on ${[...this.#outlets.keys()].join(' or ')}.`);
    this.#lockstep?.review();
    const shortfall = this.#lockstep ? undefined : pace.shortfall();
    if (shortfall) network.launch.warn(`${subject} ${shortfall}. The machine, or the test, is too busy for that rate.`);
    const isClockUnheard = this.#clock && network.otherNodes().length > 0 && listenersOf(network, CLOCK).length === 0;
    if (isClockUnheard) {
      network.launch.warn(`${subject} drove ${CLOCK}, but no node follows it. Set their use_sim_time.`);
    }
  }
}
