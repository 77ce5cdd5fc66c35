import { now } from '../../../process/clock.js';
import { crc32 } from '../../messages/checksum.js';

/** The copies of one message arrive well within this time of each other. */
const WINDOW_SECONDS = 1;
/** Of a longer message, only this much of each end goes into its fingerprint. */
const SAMPLED_BYTES = 2048;

/** One of a tap's subscriptions. */
export interface Channel {
  /** It gets no message from before this time. */
  readonly hearsFrom: number;
}

interface Original {
  readonly time: number;
  /** The channels that have brought it. */
  readonly channels: Channel[];
}

function fingerprint(bytes: Uint8Array): number {
  if (bytes.length <= 2 * SAMPLED_BYTES) return crc32(bytes);
  return crc32(bytes.subarray(-SAMPLED_BYTES), crc32(bytes.subarray(0, SAMPLED_BYTES), bytes.length));
}

/**
 * Tells a message from its copies on other subscriptions. Bytes come with no sign of their sender, so a copy is
 * known by its content. Equal messages stay apart, since each subscription brings each message once at most.
 */
export class Copies {
  /** By fingerprint, oldest first. The older map is dropped whole when its time is up. */
  #recent = new Map<number, Original[]>();
  #older = new Map<number, Original[]>();
  #since = now();
  /** The channels that have brought any of those. */
  readonly #heardAt = new Map<Channel, number>();

  /** Takes note of an arrival, and tells whether it is a copy. */
  isCopy(bytes: Uint8Array, channel: Channel): boolean {
    const time = now();
    this.#age(time);
    this.#heardAt.set(channel, time);
    const key = fingerprint(bytes);
    const alone = this.#heardAt.size === 1;
    const lacks = (original: Original): boolean =>
      original.time >= channel.hearsFrom && !original.channels.includes(channel);
    const original = alone ? undefined : (this.#older.get(key)?.find(lacks) ?? this.#recent.get(key)?.find(lacks));
    if (original) original.channels.push(channel);
    else this.#add(key, { time, channels: [channel] });
    return original !== undefined;
  }

  #add(key: number, original: Original): void {
    const equals = this.#recent.get(key);
    if (equals) equals.push(original);
    else this.#recent.set(key, [original]);
  }

  #age(time: number): void {
    if (time - this.#since < WINDOW_SECONDS) return;
    this.#older = time - this.#since < 2 * WINDOW_SECONDS ? this.#recent : new Map();
    this.#recent = new Map();
    for (const [channel, heardAt] of this.#heardAt) if (heardAt < this.#since) this.#heardAt.delete(channel);
    this.#since = time;
  }
}
