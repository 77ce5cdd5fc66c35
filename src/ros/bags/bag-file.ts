// What the readers of both storage formats give. Times are nanoseconds since the epoch.
import { LaunchError, messageOf } from '../../launch/input/errors.js';
import { shortPath } from '../../text/source-location.js';

/** The definition of a type and of all that it uses. */
export interface Schema {
  /** `ros2msg` or `ros2idl`, where the recorder found one. */
  readonly encoding: string;
  readonly text: string;
}

export interface BagTopic {
  readonly name: string;
  readonly type: string;
  /** How its messages are serialized. */
  readonly format: string;
  /** The QoS of its publishers, in rosbag2's YAML. */
  readonly offers: string;
  readonly schema: Schema | undefined;
}

export interface StoredMessage {
  readonly topic: BagTopic;
  readonly time: bigint;
  readonly bytes: Uint8Array;
}

/** Both ends belong to it. */
export interface Span {
  readonly start: bigint;
  readonly end: bigint;
}

export const EVERY_TIME: Span = { start: 0n, end: 2n ** 63n - 1n };

export interface Query extends Span {
  readonly topics: readonly string[];
}

/** One storage file. It is open only while its messages are read. */
export interface BagFile {
  readonly topics: readonly BagTopic[];
  /** Absent if it has no message. */
  readonly span: Span | undefined;
  readonly isCutOff: boolean;
  /** Gives messages a few at a time, since awaiting each would cost more than reading it. */
  read(query: Query): AsyncIterable<readonly StoredMessage[]>;
}

const BATCH = { messages: 512, bytes: 1024 * 1024 };

/** Gathers messages for `BagFile.read`. */
export class Batch {
  #messages: StoredMessage[] = [];
  #bytes = 0;

  /** Tells whether it is full. */
  add(message: StoredMessage): boolean {
    this.#bytes += message.bytes.length;
    return this.#messages.push(message) >= BATCH.messages || this.#bytes >= BATCH.bytes;
  }

  take(): StoredMessage[] {
    const messages = this.#messages;
    this.#messages = [];
    this.#bytes = 0;
    return messages;
  }
}

export function joinSpans(one: Span | undefined, other: Span): Span {
  return {
    start: one && one.start < other.start ? one.start : other.start,
    end: one && one.end > other.end ? one.end : other.end,
  };
}

/** Words what a storage library has thrown. */
export function corruptBag(path: string, error: unknown): LaunchError {
  if (error instanceof LaunchError) return error;
  return new LaunchError(`The bag ${shortPath(path)} is corrupt: ${messageOf(error)}.`, { cause: error });
}

export function cutOffAtStart(path: string): LaunchError {
  return new LaunchError(`The bag ${shortPath(path)} is cut off before its first message.`);
}
