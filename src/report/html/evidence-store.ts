import type { EvidenceEvent, TopicTraffic } from '../../protocol/evidence.js';
import { printable } from '../failure-text.js';
import type { LaunchRecord } from '../run-record.js';
import { GraphPart, TopicPart, UsagePart, type Part } from './evidence-parts.js';
import { relativeTime } from './log-excerpts.js';
import type { LaunchData, UsageData } from './page-data.js';

/** The topics, graphs and usage of all launches together add at most this much to the page. */
const BUDGET_BYTES = 6 * 1024 * 1024;
/** A part of a launch that has passed gives way to one that is this many times as large of any other launch. */
const PASSED_WEIGHT = 16;
const MOST_FAILURES = 20;

interface Kept {
  /** By a key that tells the kind and the name. */
  readonly parts: Map<string, Part>;
  /** The keys of the parts for which there was no room at all. */
  readonly dropped: Set<string>;
  readonly failures: number[];
}

function withRelativeTimes(traffic: TopicTraffic, origin: number): TopicTraffic {
  return {
    ...traffic,
    bursts: traffic.bursts.map(([from, to, count]) => [relativeTime(from, origin), relativeTime(to, origin), count]),
    samples: traffic.samples.map((sample) => ({ ...sample, time: relativeTime(sample.time, origin) })),
  };
}

/** Keeps the evidence of a run as it comes. Whenever that is over the budget, its largest part is halved. */
export class EvidenceStore {
  readonly #launches = new Map<LaunchRecord, Kept>();
  #bytes = 0;

  constructor(private readonly budget = BUDGET_BYTES) {}

  take(launch: LaunchRecord, event: EvidenceEvent): void {
    const kept = this.#keptOf(launch);
    const origin = launch.times.start;
    if (event.type === 'traffic') {
      const { topic, messageType } = event;
      const make = (): TopicPart => new TopicPart(printable(topic), printable(messageType));
      this.#grow(kept, `topic ${topic} ${messageType}`, make, (part) => part.add(withRelativeTimes(event, origin)));
    } else if (event.type === 'usage') {
      const [time, cpu, memory] = event.reading;
      const add = (part: UsagePart): void => part.add([relativeTime(time, origin), cpu, memory], event.total);
      this.#grow(kept, `usage ${event.process}`, () => new UsagePart(event.total), add);
    } else {
      const graph = { ...event.graph, time: relativeTime(event.graph.time, origin) };
      this.#grow(
        kept,
        'graphs',
        () => new GraphPart(),
        (part) => part.add(graph),
      );
    }
    while (this.#bytes > this.budget) this.#halve(...this.#heaviest());
  }

  /** What came right before this time is the last to be thinned. */
  noteFailure(launch: LaunchRecord, time: number): void {
    const { failures } = this.#keptOf(launch);
    if (failures.length < MOST_FAILURES) failures.push(relativeTime(time, launch.times.start));
  }

  describe(launch: LaunchRecord): Pick<LaunchData, 'topics' | 'graphs' | 'droppedTopics'> {
    const { parts, dropped } = this.#keptOf(launch);
    const topics = [...parts.values()].flatMap((part) => (part instanceof TopicPart ? part.data : []));
    return {
      topics: topics.sort((a, b) => a.topic.localeCompare(b.topic, 'en', { numeric: true })),
      graphs: (parts.get('graphs') as GraphPart | undefined)?.data ?? [],
      droppedTopics: [...dropped].filter((key) => key.startsWith('topic ')).length,
    };
  }

  usageOf(launch: LaunchRecord, process: string): UsageData | undefined {
    return (this.#keptOf(launch).parts.get(`usage ${process}`) as UsagePart | undefined)?.data;
  }

  #keptOf(launch: LaunchRecord): Kept {
    if (!this.#launches.has(launch)) this.#launches.set(launch, { parts: new Map(), dropped: new Set(), failures: [] });
    return this.#launches.get(launch)!;
  }

  #grow<T extends Part>(kept: Kept, key: string, make: () => T, add: (part: T) => void): void {
    if (kept.dropped.has(key)) return;
    const known = kept.parts.get(key) as T | undefined;
    const bytesBefore = known?.bytes ?? 0;
    const part = known ?? make();
    kept.parts.set(key, part);
    add(part);
    this.#bytes += part.bytes - bytesBefore;
    if (part.isTooLong) this.#halve(kept, key);
  }

  #halve({ parts, dropped, failures }: Kept, key: string): void {
    const part = parts.get(key)!;
    this.#bytes -= part.bytes;
    if (part.halve(failures)) this.#bytes += part.bytes;
    else if (parts.delete(key)) dropped.add(key);
  }

  #heaviest(): [Kept, string] {
    let heaviest: [Kept, string] | undefined;
    let most = -1;
    for (const [launch, kept] of this.#launches) {
      const hasPassed = launch.times.end !== undefined && kept.failures.length === 0;
      for (const [key, { bytes, claim = 1 }] of kept.parts) {
        const weight = (hasPassed ? bytes * PASSED_WEIGHT : bytes) / claim;
        if (weight <= most) continue;
        most = weight;
        heaviest = [kept, key];
      }
    }
    return heaviest!;
  }
}
