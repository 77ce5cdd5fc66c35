import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { messageOf, UsageError } from '../../launch/input/errors.js';
import { runFiles } from '../../testing/expect/run-files.js';
import { listSome } from '../../text/lists.js';
import { didYouMean } from '../../text/nearest-name.js';
import { shortPath } from '../../text/source-location.js';
import {
  cutOffAtStart,
  joinSpans,
  type BagFile,
  type BagTopic,
  type Query,
  type Span,
  type StoredMessage,
} from './bag-file.js';
import { filesOfFolder, METADATA } from './bag-folder.js';
import { isZstd, kindOf } from './file-kind.js';
import { library } from './libraries.js';
import { openMcap } from './mcap-file.js';
import { openSqlite } from './sqlite-file.js';
import { unpack } from './unpack.js';

/** Undoes rosbag2's message compression. */
export function bytesOf({ bytes }: StoredMessage): Uint8Array {
  return isZstd(bytes) ? library('fzstd').decompress(bytes) : bytes;
}

function warn(message: string): void {
  const run = runFiles();
  if (run) run.warn(message);
  else process.emitWarning(message);
}

/** A storage file or a rosbag2 folder, which must be closed. */
export class Bag {
  readonly #files: BagFile[] = [];
  /** It goes when the bag is closed. */
  readonly scratchDir = mkdtempSync(join(runFiles()?.scratchDir ?? tmpdir(), 'launchtest-bag-'));

  private constructor(readonly path: string) {}

  static async open(path: string): Promise<Bag> {
    const bag = new Bag(basename(path) === METADATA ? dirname(path) : path);
    try {
      await bag.#addFiles();
      return bag;
    } catch (error) {
      bag.close();
      throw error;
    }
  }

  /** Such as `The bag data/run.mcap`. */
  get subject(): string {
    return `The bag ${shortPath(this.path)}`;
  }

  /** One for each name, in alphabetical order. */
  get topics(): BagTopic[] {
    const all = this.#files.flatMap(({ topics }) => topics);
    return [...new Map(all.map((topic) => [topic.name, topic])).values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Absent if it has no message. */
  get span(): Span | undefined {
    return this.#files.flatMap(({ span }) => span ?? []).reduce<Span | undefined>(joinSpans, undefined);
  }

  /** Every entry for a name: some recorders make one for each publisher, and each file has its own. */
  entriesOf(name: string): BagTopic[] {
    return this.#files.flatMap(({ topics }) => topics.filter((topic) => topic.name === name));
  }

  /** A name needs no slash in front. */
  topic(name: string): BagTopic {
    const { topics } = this;
    const found = topics.find((topic) => topic.name === name || topic.name === `/${name}`);
    if (found) return found;
    const names = topics.map((topic) => topic.name);
    const choice = names.length > 0 ? `Its topics are: ${listSome(names, 100)}.` : 'It has none at all.';
    throw new UsageError(`${this.subject} has no topic ${name}.${didYouMean(name, names)}\n${choice}`);
  }

  async *read(query: Query): AsyncGenerator<readonly StoredMessage[]> {
    for (const file of this.#files) {
      const { span } = file;
      if (span && span.start <= query.end && span.end >= query.start) yield* file.read(query);
    }
  }

  close(): void {
    rmSync(this.scratchDir, { recursive: true, force: true });
  }

  async #addFiles(): Promise<void> {
    const isFolder = statSync(this.path, { throwIfNoEntry: false })?.isDirectory();
    const { paths, isFinished } = isFolder ? filesOfFolder(this.path) : { paths: [this.path], isFinished: true };
    if (!isFinished) warn(`${this.subject} has no ${METADATA}, so its recording may have been cut off.`);
    for (const path of paths) {
      try {
        await this.#addFile(path);
      } catch (error) {
        // The recorder may just have begun its last file.
        const isLastOfMany = path === paths.at(-1) && paths.length > 1;
        if (isFinished || !isLastOfMany) throw error;
        warn(`${messageOf(error)} The files before it are read.`);
      }
    }
  }

  async #addFile(path: string): Promise<void> {
    const file = await this.#openFile(path, path);
    if (file.isCutOff && !file.span) throw cutOffAtStart(path);
    if (file.isCutOff) warn(`The bag ${shortPath(path)} is cut off. Only its messages that are whole are read.`);
    this.#files.push(file);
  }

  async #openFile(path: string, shownPath: string): Promise<BagFile> {
    const kind = kindOf(path, shownPath);
    if (kind === 'mcap') return openMcap(path, shownPath);
    if (kind === 'sqlite') return openSqlite(path, shownPath, this.scratchDir);
    const unpacked = join(mkdtempSync(join(this.scratchDir, 'unpacked-')), 'bag');
    const isWhole = await unpack(path, unpacked);
    if (!isWhole && statSync(unpacked).size === 0) throw cutOffAtStart(shownPath);
    return this.#openFile(unpacked, shownPath);
  }
}
