import { messageOf } from '../../launch/input/errors.js';
import { now } from '../../process/clock.js';
import type { Burst, Sample, TopicTraffic } from '../../protocol/evidence.js';
import { evenly, joinBursts, thin } from '../../protocol/thinning.js';
import type { Decoder } from '../messages/decoder.js';
import type { Sighting } from '../messages/sightings.js';
import { Copies } from '../test-node/network/copies.js';
import { abridge } from './abridge.js';
import { hasPictures, thumbnail } from './thumbnail.js';

/** How many samples a topic gets at once and for each second, and how much may wait to be decoded. */
const LIMITS = {
  messages: { atOnce: 200, perSecond: 50, waiting: 400, waitingBytes: 256 * 1024 },
  pictures: { atOnce: 8, perSecond: 2, waiting: 16, waitingBytes: 4 * 1024 * 1024 },
};
/** A picture costs as much as hundreds of small messages, so its topic is taken only this often. */
const PICTURE_SECONDS = { usually: 0.45, whenBusy: 3 };
const MOST_BURSTS = 200;
const WORD_BYTES = 4;

interface Arrival {
  readonly time: number;
  readonly number: number;
  readonly bytes: Uint8Array;
  readonly sent: true | undefined;
}

/** The middleware may pad what was sent to a whole word, and note that in the header. */
function withoutPadding(bytes: Uint8Array): Uint8Array {
  const lastWord = Math.max(Math.ceil(bytes.length / WORD_BYTES) - 1, 1) * WORD_BYTES;
  let end = bytes.length;
  while (end > lastWord && bytes[end - 1] === 0) end--;
  return bytes.subarray(WORD_BYTES, end);
}

/** Counts the messages of one topic as they come. It decodes some of them later, when they are taken. */
export class TopicSampler {
  readonly #copies = new Copies();
  readonly #limits: (typeof LIMITS)['messages'];
  #seen = 0;
  #counts = { received: 0, sent: 0 };
  #bursts: Burst[] = [];
  /** Every nth arrival, with n such that they stay within the limits. */
  #waiting: Arrival[] = [];
  #waitingBytes = 0;
  #stride = 1;
  #latest: Arrival | undefined;
  #allowance: number;
  #takenAt = now();

  constructor(
    private readonly topic: string,
    private readonly type: string,
    private readonly decoder: Decoder,
  ) {
    this.#limits = hasPictures(type) ? LIMITS.pictures : LIMITS.messages;
    this.#allowance = this.#limits.atOnce;
  }

  /** Tells whether the message is new. */
  add({ bytes, direction, witness }: Sighting): boolean {
    if (this.#copies.isCopy(withoutPadding(bytes), witness)) return false;
    const time = now();
    this.#counts[direction]++;
    this.#bursts.push([time, time, 1]);
    if (this.#bursts.length >= 10 * MOST_BURSTS) this.#bursts = joinBursts(this.#bursts, MOST_BURSTS);
    this.#latest = { time, number: ++this.#seen, bytes, sent: direction === 'sent' || undefined };
    if (this.#seen % this.#stride === 0) this.#keepWaiting(this.#latest);
    return true;
  }

  /** Whether `take` is worth its time now. `isBusy` says that the test has little to spare. */
  isRipe(isBusy: boolean): boolean {
    return !hasPictures(this.type) || now() - this.#takenAt >= PICTURE_SECONDS[isBusy ? 'whenBusy' : 'usually'];
  }

  /** What has come since the last call, which must be something. The latest message is always among the samples. */
  take(mostToDecode = Infinity): TopicTraffic {
    const arrivals = evenly([...new Set([...this.#waiting, this.#latest!])], mostToDecode);
    const traffic = {
      topic: this.topic,
      messageType: this.type,
      ...this.#counts,
      bursts: joinBursts(this.#bursts, MOST_BURSTS),
      samples: this.#sample(arrivals, this.#spend(arrivals.length)),
    };
    this.#counts = { received: 0, sent: 0 };
    this.#bursts = [];
    this.#waiting = [];
    this.#waitingBytes = 0;
    this.#stride = 1;
    this.#latest = undefined;
    return traffic;
  }

  #keepWaiting(arrival: Arrival): void {
    this.#waiting.push(arrival);
    this.#waitingBytes += arrival.bytes.length;
    const { waiting, waitingBytes } = this.#limits;
    const isOver = this.#waiting.length > waiting || this.#waitingBytes > waitingBytes;
    if (!isOver || this.#waiting.length === 1) return;
    this.#stride *= 2;
    this.#waiting = this.#waiting.filter((_, index) => index % 2 === 0);
    this.#waitingBytes = this.#waiting.reduce((sum, { bytes }) => sum + bytes.length, 0);
  }

  /** How many of the samples that are wanted the topic may have now. */
  #spend(wanted: number): number {
    const { atOnce, perSecond } = this.#limits;
    const allowance = Math.min(this.#allowance + (now() - this.#takenAt) * perSecond, atOnce);
    const granted = Math.min(Math.max(Math.floor(allowance), 1), wanted);
    this.#allowance = Math.max(allowance - granted, 0);
    this.#takenAt = now();
    return granted;
  }

  #sample(arrivals: readonly Arrival[], count: number): Sample[] {
    const read = (arrival: Arrival): Sample => this.#read(arrival);
    return hasPictures(this.type) ? evenly(arrivals, count).map(read) : thin(arrivals.map(read), count);
  }

  #read({ bytes, ...arrival }: Arrival): Sample {
    const facts = { ...arrival, bytes: bytes.length };
    try {
      const message = this.decoder.decode(this.type, bytes);
      return { ...facts, fields: abridge(message), picture: hasPictures(this.type) ? thumbnail(message) : undefined };
    } catch (error) {
      return { ...facts, fields: { $: messageOf(error) } };
    }
  }
}
