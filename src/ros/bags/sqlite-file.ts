import {
  chmodSync,
  constants,
  copyFileSync,
  existsSync,
  mkdtempSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Database } from 'node-sqlite3-wasm';
import { LaunchError } from '../../launch/input/errors.js';
import { nextTurn } from '../../process/clock.js';
import { shortPath } from '../../text/source-location.js';
import {
  Batch,
  corruptBag,
  cutOffAtStart,
  joinSpans,
  type BagFile,
  type BagTopic,
  type Query,
  type Schema,
  type Span,
  type StoredMessage,
} from './bag-file.js';
import { readHead } from './file-kind.js';
import { library } from './libraries.js';
import { spellInFull } from './schemas.js';

/** Where a database's header has the size and the number of its pages. */
const HEADER = { bytes: 100, pageSizeAt: 16, pageCountAt: 28 };

interface TopicRow {
  readonly id: number;
  readonly name: string;
  readonly type: string;
  readonly serialization_format: string;
  readonly offered_qos_profiles?: string;
}

interface MessageRow {
  readonly topic_id: number;
  readonly timestamp: number | bigint;
  readonly data: Uint8Array;
}

/** The writes of a recorder that was killed may still be in this file, beside the database. */
const logOf = (path: string): string => `${path}-wal`;
const hasPendingWrites = (path: string): boolean => existsSync(logOf(path)) && statSync(logOf(path)).size > 0;

/** How many bytes the whole pages of a file take, if it has fewer than its header says. */
function sizeOfWhatIsLeft(path: string): number | undefined {
  const header = readHead(path);
  if (header.length < HEADER.bytes) return 0;
  const written = header.readUInt16BE(HEADER.pageSizeAt);
  const pageSize = written === 1 ? 2 ** 16 : written;
  const { size } = statSync(path);
  return size < pageSize * header.readUInt32BE(HEADER.pageCountAt) ? size - (size % pageSize) : undefined;
}

class SqliteFile implements BagFile {
  span: Span | undefined;
  readonly #topicsById = new Map<number, BagTopic>();

  constructor(
    private readonly path: string,
    private readonly shownPath: string,
    private readonly scratchDir: string,
    readonly isCutOff: boolean,
  ) {
    const { database, close } = this.#connect();
    try {
      this.#readTopics(database);
      this.#findSpan(database);
    } catch (error) {
      throw isCutOff ? cutOffAtStart(shownPath) : corruptBag(shownPath, error);
    } finally {
      close();
    }
  }

  get topics(): BagTopic[] {
    return [...this.#topicsById.values()];
  }

  async *read({ topics, start, end }: Query): AsyncGenerator<StoredMessage[]> {
    const ids = [...this.#topicsById].filter(([, { name }]) => topics.includes(name)).map(([id]) => id);
    const { database, close } = this.#connect();
    const batch = new Batch();
    try {
      const filter = `WHERE +topic_id IN (${ids.join()}) AND timestamp BETWEEN ${start} AND ${end}`;
      for (const { topic_id: id, timestamp, data } of this.#messages(database, 'topic_id, timestamp, data', filter)) {
        if (!batch.add({ topic: this.#topicsById.get(id)!, time: BigInt(timestamp), bytes: data })) continue;
        yield batch.take();
        // The library never waits, and deadlines must get their turn.
        await nextTurn();
      }
      yield batch.take();
    } catch (error) {
      throw corruptBag(this.shownPath, error);
    } finally {
      close();
    }
  }

  /**
   * SQLite puts a lock and a log beside a database, even to read it. So it gets a link in a folder of its own: a bag's
   * folder stays as it is, may be read-only, and can have several readers.
   */
  #connect(): { database: Database; close(): void } {
    const folder = mkdtempSync(join(this.scratchDir, 'sqlite-'));
    const link = join(folder, 'bag.db3');
    symlinkSync(this.path, link);
    if (hasPendingWrites(this.path)) copyFileSync(logOf(this.path), logOf(link));
    const database = new (library('node-sqlite3-wasm').Database)(link, { readOnly: true });
    // The first lets it use the log without shared memory, and the second lets it open a file that lacks pages.
    database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA writable_schema = ON');
    const close = (): void => {
      database.close();
      rmSync(folder, { recursive: true, force: true });
    };
    return { database, close };
  }

  #readTopics(database: Database): void {
    const tables = database.all("SELECT name FROM sqlite_master WHERE type = 'table'").map(({ name }) => name);
    if (!tables.includes('topics') || !tables.includes('messages')) {
      throw new LaunchError(`${shortPath(this.shownPath)} is no bag: it is an SQLite database, but not rosbag2's.`);
    }
    const schemas = new Map<unknown, Schema>();
    for (const row of tables.includes('message_definitions') ? database.all('SELECT * FROM message_definitions') : []) {
      schemas.set(row.topic_type, { encoding: String(row.encoding), text: String(row.encoded_message_definition) });
    }
    for (const row of database.all('SELECT * FROM topics') as unknown as TopicRow[]) {
      const { id, name, type, serialization_format: format, offered_qos_profiles: offers = '' } = row;
      this.#topicsById.set(Number(id), { name, type: spellInFull(type), format, offers, schema: schemas.get(type) });
    }
  }

  #findSpan(database: Database): void {
    const ends = ['min', 'max'].map((pick) => `(SELECT ${pick}(timestamp) FROM messages)`);
    const filter = this.isCutOff ? '' : `WHERE timestamp IN (${ends.join()})`;
    for (const { timestamp } of this.#messages(database, 'timestamp', filter)) {
      this.span = joinSpans(this.span, { start: BigInt(timestamp), end: BigInt(timestamp) });
    }
  }

  /** The index of a file that is cut off leads to lost pages, so its messages come as written, while they last. */
  *#messages(database: Database, columns: string, filter: string): Generator<MessageRow> {
    const rest = this.isCutOff ? `NOT INDEXED ${filter} ORDER BY id` : `${filter} ORDER BY timestamp, id`;
    const statement = database.prepare(`SELECT ${columns} FROM messages ${rest}`);
    try {
      yield* statement.iterate() as Iterable<unknown> as Iterable<MessageRow>;
    } catch (error) {
      if (!this.isCutOff) throw error;
    } finally {
      try {
        statement.finalize();
      } catch {
        // It repeats the error of the last step.
      }
    }
  }
}

/** Errors name `shownPath`. */
export function openSqlite(path: string, shownPath: string, scratchDir: string): BagFile {
  const left = hasPendingWrites(path) ? undefined : sizeOfWhatIsLeft(path);
  const isCutOff = left !== undefined;
  if (left === 0) throw cutOffAtStart(shownPath);
  if (!isCutOff || left === statSync(path).size) return new SqliteFile(path, shownPath, scratchDir, isCutOff);
  // SQLite would fill up the last page with zeros, and give them as part of a message.
  const trimmed = join(mkdtempSync(join(scratchDir, 'trimmed-')), 'bag.db3');
  copyFileSync(path, trimmed, constants.COPYFILE_FICLONE);
  chmodSync(trimmed, 0o600);
  truncateSync(trimmed, left);
  return new SqliteFile(trimmed, shownPath, scratchDir, isCutOff);
}
