import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { replaceFile } from '../../process/replace-file.js';
import { joinSpans, type BagTopic, type Span, type StoredMessage } from './bag-file.js';
import { METADATA } from './bag-folder.js';
import { library } from './libraries.js';
import { McapWriter } from './mcap-writer.js';
import { strongestOffer } from './offers.js';

/** Room is made by dropping the oldest of this many files. */
const FILES = 8;
/** Of a latched topic, so many messages outlast their file: `/tf_static` has one from each of its publishers. */
const LATCHED_MESSAGES = 64;
/** Humble's, which every later distribution reads too. */
const METADATA_VERSION = 5;

interface Part {
  readonly writer: McapWriter;
  latched: StoredMessage[];
}

const bytesIn = (messages: readonly StoredMessage[]): number =>
  messages.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** The latest few of each topic, within `mostBytes`. A topic that is small or quiet gives way last. */
function latestOf(messages: readonly StoredMessage[], mostBytes: number): StoredMessage[] {
  const byTopic = new Map<BagTopic, StoredMessage[]>();
  for (const message of messages) {
    byTopic.set(message.topic, [...(byTopic.get(message.topic) ?? []), message].slice(-LATCHED_MESSAGES));
  }
  const lists = [...byTopic.values()];
  while (bytesIn(lists.flat()) > mostBytes) lists.sort((a, b) => bytesIn(b) - bytesIn(a))[0]!.shift();
  return lists.flat();
}

function extentOf(writers: readonly McapWriter[]): object {
  const span = writers.flatMap((writer) => writer.span ?? []).reduce<Span | undefined>(joinSpans, undefined);
  return {
    starting_time: { nanoseconds_since_epoch: span?.start ?? 0 },
    duration: { nanoseconds: span ? span.end - span.start : 0 },
    message_count: writers.flatMap(({ counts }) => [...counts.values()]).reduce((sum, count) => sum + count, 0),
  };
}

function metadataOf(writers: readonly McapWriter[]): string {
  const counts = new Map<BagTopic, number>();
  for (const [topic, count] of writers.flatMap((writer) => [...writer.counts])) {
    counts.set(topic, (counts.get(topic) ?? 0) + count);
  }
  const topics = [...counts].map(([{ name, type, format, offers }, count]) => ({
    topic_metadata: { name, type, serialization_format: format, offered_qos_profiles: offers },
    message_count: count,
  }));
  const information = {
    version: METADATA_VERSION,
    storage_identifier: 'mcap',
    ...extentOf(writers),
    topics_with_message_count: topics,
    compression_format: '',
    compression_mode: '',
    relative_file_paths: writers.map(({ path }) => basename(path)),
    files: writers.map((writer) => ({ path: basename(writer.path), ...extentOf([writer]) })),
  };
  return library('yaml').stringify({ rosbag2_bagfile_information: information });
}

/** A rosbag2 folder that holds the latest messages, within a size. What was latched before them stays at its start. */
export class RollingBag {
  readonly #parts: Part[] = [];
  readonly #isLatched = new Map<BagTopic, boolean>();
  /** What is left of the parts that were dropped. It counts as one of the files. */
  #carried: Part | undefined;
  #written = 0;

  constructor(
    private readonly folder: string,
    private readonly mostBytes: number,
    private readonly distribution?: string,
  ) {
    rmSync(folder, { recursive: true, force: true });
    this.#parts.push(this.#newPart());
    this.flush();
  }

  get isEmpty(): boolean {
    return this.#parts.every(({ writer }) => !writer.span);
  }

  add(message: StoredMessage): void {
    const { topic, bytes } = message;
    if (this.#current.writer.span && this.#current.writer.size + bytes.length > this.#partBytes) this.#roll();
    const part = this.#current;
    part.writer.add(message);
    if (!this.#isLatched.has(topic)) {
      this.#isLatched.set(topic, strongestOffer([topic])?.durability === 'transient_local');
    }
    if (this.#isLatched.get(topic)) part.latched.push(message);
  }

  flush(): void {
    this.#current.writer.flush();
    const writers = [this.#carried, ...this.#parts].flatMap((part) => (part?.writer.span ? part.writer : []));
    replaceFile(join(this.folder, METADATA), metadataOf(writers.length > 0 ? writers : [this.#current.writer]));
  }

  close(): void {
    this.#current.writer.close();
  }

  get #current(): Part {
    return this.#parts.at(-1)!;
  }

  get #partBytes(): number {
    return this.mostBytes / FILES;
  }

  #newPart(): Part {
    return { writer: new McapWriter(join(this.folder, `bag_${this.#written++}.mcap`), this.distribution), latched: [] };
  }

  #roll(): void {
    const full = this.#current;
    full.writer.flush();
    full.latched = latestOf(full.latched, this.#partBytes);
    this.#parts.push(this.#newPart());
    full.writer.close();

    const dropped: Part[] = [];
    const held = (): number => this.#parts.reduce((sum, { writer }) => sum + writer.size, 0);
    while (this.#parts.length > 2 && held() > this.mostBytes - 2 * this.#partBytes) dropped.push(this.#parts.shift()!);
    if (dropped.length > 0) {
      if (this.#carried) dropped.unshift(this.#carried);
      this.#carried = this.#carry(dropped.flatMap(({ latched }) => latched));
    }
    // The metadata never lists a file that is gone.
    this.flush();
    for (const { writer } of dropped) rmSync(writer.path);
  }

  /** They get the time of the first message that stays, or a player would sit out the gap. */
  #carry(messages: readonly StoredMessage[]): Part | undefined {
    const latched = latestOf(messages, this.#partBytes);
    if (latched.length === 0) return undefined;
    const { writer } = this.#newPart();
    const time = this.#parts[0]!.writer.span!.start;
    for (const message of latched) writer.add({ ...message, time });
    writer.flush();
    writer.close();
    return { writer, latched };
  }
}
