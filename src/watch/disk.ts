import { createHash } from 'node:crypto';
import { readFileSync, statSync, type Stats } from 'node:fs';

/** A larger file, such as a bag, is taken to have changed when it has been written to. */
const LONGEST_HASHED = 32 * 1024 * 1024;
/** A file's times are this coarse, so a second write within it may leave them as they are. */
const TICK_MILLISECONDS = 20;

/** What a path leads to, through any links. */
interface FileState {
  /** The same for the same content. Absent if there is no regular file. */
  readonly digest?: string;
  /** Differs whenever the file has been touched. */
  readonly stamp: string;
  /** Milliseconds since the epoch. */
  readonly changedAt: number;
}

const NO_FILE: FileState = { stamp: '', changedAt: 0 };

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    // A folder on the way is a file now, or is closed to us.
    return undefined;
  }
}

function digestOf(path: string, { size, mode }: Stats, stamp: string): string {
  if (size > LONGEST_HASHED) return stamp;
  try {
    return `${mode & 0o111} ${createHash('sha256').update(readFileSync(path)).digest('base64')}`;
  } catch {
    return stamp;
  }
}

/**
 * Looks files up by path, and reads one only when it has been touched. Unlike a subscription to the kernel's events,
 * that holds for a link that is pointed elsewhere, a folder that is made anew, and a mount of another machine's.
 */
export class Disk {
  readonly #known = new Map<string, FileState>();

  look(path: string): FileState {
    const stats = statOf(path);
    if (!stats?.isFile()) return NO_FILE;
    const stamp = [stats.dev, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join(' ');
    const known = this.#known.get(path);
    if (known?.stamp === stamp) return known;
    const isFresh = Math.abs(Date.now() - stats.ctimeMs) < TICK_MILLISECONDS;
    const state = { digest: digestOf(path, stats, stamp), stamp, changedAt: stats.ctimeMs };
    if (!isFresh) this.#known.set(path, state);
    return state;
  }

  forgetAllBut(paths: ReadonlySet<string>): void {
    for (const path of this.#known.keys()) if (!paths.has(path)) this.#known.delete(path);
  }
}
