import { AssertionFailure } from '../../../launch/input/errors.js';
import { BOOLEAN, COUNT, type SchemaOf } from '../../../launch/input/options.js';
import type { ReadOptions } from '../../messages/codec.js';
import { describeMatching, fitPattern, pickerOf, showMessage, type Picker } from '../../messages/matching.js';
import type { Deadline } from './deadline.js';
import { DEFAULT_CAPACITY, Mailbox, Search } from './mailbox.js';
import type { Network } from './network.js';
import { Tap, TOPIC_SCHEMA, type TopicOptions } from './tap.js';

/** Options of `ros.watch`. */
export interface WatchOptions extends TopicOptions, ReadOptions {
  /** How many unread messages are kept, before the oldest are dropped with a warning. Default 1000. */
  readonly capacity?: number;
}

export const WATCH_SCHEMA: SchemaOf<WatchOptions> = { ...TOPIC_SCHEMA, capacity: COUNT, typedArrays: BOOLEAN };

/** A topic, with all that the user and an adapter have said about it. */
export interface Source extends WatchOptions {
  readonly topic: string;
  readonly fromRos?: (message: never) => unknown;
}

/** Which messages a read is for, and how it wants them. */
export interface Reading extends ReadOptions {
  readonly matching?: unknown;
}

/** Turns a received message into what the test sees. */
export function readFrom(network: Network, source: Omit<Source, 'topic'>, type: string, bytes: Buffer): unknown {
  const { fromRos } = source;
  const message = network.codec.decode(type, bytes, source);
  return fromRos ? fromRos(message as never) : message;
}

/** The topics that the description watches. */
export const watchedTopics = (): Map<string, Inbox> => new Map();

/** A watched topic. */
export class Inbox {
  readonly mailbox: Mailbox;
  readonly tap: Tap;

  constructor(
    private readonly network: Network,
    readonly source: Source,
    onArrival?: (bytes: Buffer, type: string) => void,
  ) {
    const { topic, fromRos, capacity = DEFAULT_CAPACITY } = source;
    this.mailbox = new Mailbox(
      capacity,
      (bytes, { typedArrays = source.typedArrays }) =>
        readFrom(network, { fromRos, typedArrays }, this.tap.type!, bytes),
      (held) =>
        network.launch.warn(
          `The mailbox of ${topic} overflowed at ${held} messages, so the oldest were dropped. ` +
            'Read or clear it sooner, or raise the capacity option of the watch.',
        ),
    );
    this.tap = new Tap(network, topic, { ...source, passive: true }, (bytes, type) => {
      this.mailbox.put(bytes);
      onArrival?.(bytes, type);
    });
  }

  /** Gives the test for `matching`. The pattern is checked against the type as soon as that is known. */
  matcher(matching: unknown): Picker {
    let fitted: { pattern: unknown } | undefined;
    const fit = (): unknown => {
      if (this.source.fromRos) return matching;
      fitted ??= { pattern: fitPattern(this.network.codec, this.tap.type!, matching) };
      return fitted.pattern;
    };
    if (this.tap.type) fit();
    return pickerOf(fit);
  }

  /** Takes messages until `count` of them have matched. */
  expect(count: number, reading: Reading, deadline: Deadline): Promise<unknown[]> {
    const { matching } = reading;
    const search = new Search(this.mailbox, this.matcher(matching), reading);
    return this.network.until(
      () => this.advance(search, count),
      deadline,
      (when) => {
        const got = search.found.length === 0 ? 'No message' : `Only ${search.found.length} of ${count} messages`;
        const why = search.explain() || this.tap.explain();
        return `${got}${describeMatching(matching)} arrived on ${this.source.topic} ${when}.${why}`;
      },
      this.tap.anyPublisher(),
    );
  }

  /** Takes what is there and what arrives within `seconds`, and stops early at `most` that match. */
  async collect(most: number, reading: Reading, seconds: number, signal: AbortSignal): Promise<Search> {
    const search = new Search(this.mailbox, this.matcher(reading.matching), reading);
    this.tap.adapt();
    const enough = (): unknown[] | undefined => {
      const found = this.advance(search, most);
      if (!found) this.tap.requireHearing();
      return found;
    };
    await this.network.within(enough, seconds, signal);
    return search;
  }

  async expectNone(reading: Reading, seconds: number, signal: AbortSignal): Promise<void> {
    const { matching } = reading;
    const { topic } = this.source;
    const search = await this.collect(1, reading, seconds, signal);
    if (search.found.length > 0) {
      throw new AssertionFailure(
        `A message${describeMatching(matching)} was published on ${topic}:\n  ${showMessage(search.found[0])}`,
      );
    }
    if (search.dropped > 0) {
      throw new AssertionFailure(
        `A message${describeMatching(matching)} may have been published on ${topic}.${search.explain()}`,
      );
    }
    if (!this.tap.hadPublisher) {
      this.network.launch.warn(
        `assertNoMessagePublished passed, but nothing could have published on ${topic}.${this.tap.explain()}`,
      );
    }
  }

  advance(search: Search, count: number): unknown[] | undefined {
    this.tap.check();
    return search.advance(count);
  }

  close(): void {
    this.tap.close();
  }
}
