import { existsSync } from 'node:fs';
import { extname, join } from 'node:path';
import { LaunchError, messageOf, UsageError } from '../../../launch/input/errors.js';
import { now } from '../../../process/clock.js';
import { shortPath } from '../../../text/source-location.js';
import type { StoredMessage } from '../../bags/bag-file.js';
import { isOwnRecording, McapWriter } from '../../bags/mcap-writer.js';
import type { Deadline } from '../network/deadline.js';
import { greet } from '../network/greet.js';
import type { Network } from '../network/network.js';
import { DeferredFlush } from './deferred-flush.js';
import { TopicSet, type TopicChoice } from './topic-set.js';

/** A message of this size travels in pieces. One that is lost comes again within moments, but after later replies. */
const PIECEMEAL = { bytes: 64 * 1024, quietSeconds: 0.3, mostSeconds: 1 };

/** The paths of a launch's recordings, and whether each is still being written. */
const recordings = (): Map<string, boolean> => new Map();

function checkPath(path: string, isBeingWritten: boolean | undefined): void {
  const refuse = (why: string): UsageError => new UsageError(`${shortPath(path)} cannot be recorded to: ${why}.`);
  if (extname(path) !== '.mcap') throw refuse('its name must end in .mcap');
  if (isBeingWritten) throw refuse('another recording is being written there');
  if (existsSync(path) && !isOwnRecording(path)) throw refuse('it exists, and is no earlier recording of launchtest');
}

/** Writes topics to an MCAP file. */
export class Recorder {
  readonly path: string;
  readonly #writer: McapWriter;
  readonly #topics: TopicSet;
  readonly #writes = new DeferredFlush(() => this.#writer.flush());
  #isOpen = true;
  #lastPiecemealAt: number | undefined;

  /** Without a path, it goes beside the launch's logs. */
  constructor(
    private readonly network: Network,
    choice: TopicChoice,
    path?: string,
  ) {
    const { host } = network.launch;
    const known = network.launch.resource(recordings);
    this.path = path ?? join(host.logDir, `recording-${known.size + 1}.mcap`);
    checkPath(this.path, known.get(this.path));
    this.#topics = new TopicSet(network, choice, (message) => this.#add(message));
    try {
      this.#writer = new McapWriter(this.path, host.environment.ROS_DISTRO);
    } catch (error) {
      this.#topics.close();
      throw this.#unwritable(error);
    }
    known.set(this.path, true);
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** Resolves once nothing that the known publishers send can be missed. `lenient` passes over topics to come. */
  async connect(deadline: Deadline, lenient = false): Promise<void> {
    const taps = this.#topics.taps.filter(({ lacksType }) => !lenient || !lacksType);
    await Promise.all(taps.map((tap) => tap.connect(deadline)));
  }

  /** Takes in what the nodes have sent so far, and finishes the file. */
  async stop(signal: AbortSignal): Promise<void> {
    const { driver, ghosts } = this.network;
    const publishers = this.#topics.taps.flatMap(({ topic }) => driver.endpoints(topic, 'publisher'));
    // A node's reply comes after the messages that it sent before.
    await greet(this.network, () => ghosts.livingEndpoints(publishers).map(({ node }) => node), signal);
    if (this.#lastPiecemealAt !== undefined) await this.#awaitPieces(signal);
    this.close();
  }

  /** Finishes the file with what has arrived. It throws if that is not all that it should be. */
  close(): void {
    if (!this.#isOpen) return;
    const { network } = this;
    network.drainAll();
    this.#isOpen = false;
    this.#writes.cancel();
    this.#writes.attempt(() => {
      for (const topic of this.#topics.topics) this.#writer.addTopic(topic);
      this.#writer.flush();
    });
    this.#writer.close();
    const faults = this.#topics.lateFaults();
    this.#topics.close();
    network.launch.resource(recordings).set(this.path, false);
    if (this.#writes.error !== undefined) throw this.#unwritable(this.#writes.error);
    this.#topics.check();
    this.#warnOfGaps();
    for (const [topic, why] of faults) network.launch.warn(`${shortPath(this.path)} lacks some of ${topic}. ${why}`);
  }

  async #awaitPieces(signal: AbortSignal): Promise<void> {
    const since = now();
    const quietFor = (): number => now() - Math.max(since, this.#lastPiecemealAt!);
    await this.network.within(() => quietFor() > PIECEMEAL.quietSeconds || undefined, PIECEMEAL.mostSeconds, signal);
  }

  #add(message: StoredMessage): void {
    if (message.bytes.length >= PIECEMEAL.bytes) this.#lastPiecemealAt = now();
    this.#writes.after(() => this.#writer.add(message));
  }

  #warnOfGaps(): void {
    const unknown = this.#topics.taps.filter(({ lacksType }) => lacksType);
    const gaps = [...this.#topics.unheard, ...unknown.map(({ topic }) => [topic, 'It never appeared.'])];
    for (const [topic, why] of gaps) this.network.launch.warn(`${shortPath(this.path)} lacks ${topic}. ${why}`);
  }

  #unwritable(error: unknown): LaunchError {
    return new LaunchError(`The recording ${shortPath(this.path)} could not be written: ${messageOf(error)}.`);
  }
}
