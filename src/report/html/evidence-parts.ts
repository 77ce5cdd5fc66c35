// What is kept of one topic, of one process's usage and of one launch's graphs. Each can be made smaller.
import type { Reading, Usage } from '../../process/usage.js';
import type { Burst, Graph, Sample, TopicTraffic } from '../../protocol/evidence.js';
import { joinBursts, thin } from '../../protocol/thinning.js';
import { embeddedBytes } from './embed.js';
import type { UsageData } from './page-data.js';

/** A series that reaches this length is halved, however much room there is. */
const LONGEST_SERIES = 4000;
/** Of what a series keeps, this share is for what came right before its end and before failures. */
const SHARE_BEFORE_FAILURES = 0.25;
/** With an equal share, a camera among many topics would have two or three pictures. */
const CLAIM_OF_PICTURES = 8;

export interface Part {
  /** At least what it adds to the page. */
  readonly bytes: number;
  readonly isTooLong: boolean;
  /** It may be this many times as large as others before it is halved. By default once. */
  readonly claim?: number;
  /** Tells whether there was anything left to give up. `failures` are the times at which something failed. */
  halve(failures: readonly number[]): boolean;
}

function halveSeries<T extends Pick<Sample, 'time' | 'fields'>>(
  series: readonly T[],
  failures: readonly number[],
): T[] {
  const most = Math.floor(series.length / 2);
  const moments = [...failures, Infinity];
  const each = Math.ceil((most * SHARE_BEFORE_FAILURES) / moments.length);
  const leadingUpTo = (moment: number): T[] => {
    const end = series.findLastIndex(({ time }) => time <= moment) + 1;
    return series.slice(Math.max(end - each, 0), end);
  };
  const pinned = new Set(moments.flatMap(leadingUpTo).slice(0, most));
  const others = series.filter((item) => !pinned.has(item));
  const kept = new Set([...pinned, ...thin(others, most - pinned.size)]);
  return series.filter((item) => kept.has(item));
}

export class TopicPart implements Part {
  bytes: number;
  readonly data: Omit<{ -readonly [Key in keyof TopicTraffic]: TopicTraffic[Key] }, 'bursts' | 'samples'> & {
    bursts: Burst[];
    samples: Sample[];
  };

  constructor(topic: string, messageType: string) {
    this.data = { topic, messageType, received: 0, sent: 0, bursts: [], samples: [] };
    this.bytes = embeddedBytes(this.data);
  }

  get isTooLong(): boolean {
    return this.data.samples.length >= LONGEST_SERIES;
  }

  get claim(): number {
    return this.data.samples.at(-1)?.picture ? CLAIM_OF_PICTURES : 1;
  }

  add({ received, sent, bursts, samples }: TopicTraffic): void {
    const { data } = this;
    data.received += received;
    data.sent += sent;
    data.bursts.push(...bursts);
    data.samples.push(...samples);
    this.bytes += embeddedBytes([bursts, samples]);
    if (data.bursts.length < LONGEST_SERIES) return;
    const joined = joinBursts(data.bursts, LONGEST_SERIES / 4);
    this.bytes += embeddedBytes(joined) - embeddedBytes(data.bursts);
    data.bursts = joined;
  }

  halve(failures: readonly number[]): boolean {
    const { data } = this;
    if (data.samples.length === 0 && data.bursts.length <= 1) return false;
    // Where a few pictures take the room, the times of the messages need not suffer.
    const burstsWeigh = embeddedBytes(data.bursts) > this.bytes / 4;
    if (burstsWeigh || data.samples.length === 0) data.bursts = joinBursts(data.bursts, data.bursts.length >> 1);
    data.samples = halveSeries(data.samples, failures);
    this.bytes = embeddedBytes(data);
    return true;
  }
}

export class UsagePart implements Part {
  /** The totals take less than this. */
  static readonly #TOTAL_BYTES = 120;
  bytes = UsagePart.#TOTAL_BYTES;
  #readings: Reading[] = [];

  constructor(private total: Usage) {}

  get data(): UsageData {
    return { total: this.total, readings: this.#readings };
  }

  get isTooLong(): boolean {
    return this.#readings.length >= LONGEST_SERIES;
  }

  add(reading: Reading, total: Usage): void {
    this.total = total;
    this.#readings.push(reading);
    this.bytes += embeddedBytes(reading) + 1;
  }

  halve(failures: readonly number[]): boolean {
    if (this.#readings.length === 0) return false;
    const series = this.#readings.map((reading) => ({ time: reading[0], fields: reading.slice(1), reading }));
    this.#readings = halveSeries(series, failures).map(({ reading }) => reading);
    this.bytes = UsagePart.#TOTAL_BYTES + embeddedBytes(this.#readings);
    return true;
  }
}

export class GraphPart implements Part {
  bytes = 0;
  data: Graph[] = [];

  get isTooLong(): boolean {
    return this.data.length >= LONGEST_SERIES;
  }

  add(graph: Graph): void {
    this.data.push(graph);
    this.bytes += embeddedBytes(graph) + 1;
  }

  /** The first failures tell most, and of the other graphs the latest. */
  halve(): boolean {
    if (this.data.length === 0) return false;
    const atFailures = this.data.filter(({ atFailure }) => atFailure);
    const others = this.data.filter(({ atFailure }) => !atFailure).reverse();
    const kept = new Set([...atFailures, ...others].slice(0, this.data.length >> 1));
    this.data = this.data.filter((graph) => kept.has(graph));
    this.bytes = embeddedBytes(this.data);
    return true;
  }
}
