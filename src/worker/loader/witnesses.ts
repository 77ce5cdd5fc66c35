import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';

/**
 * A fact about the file system that a compilation rests on: a file's content, or the names in a folder that begin
 * alike.
 */
export interface Witness {
  readonly path: string;
  /** Present for a folder. */
  readonly stem?: string;
  /** Null if there was no such file or folder. */
  readonly seen: string | null;
}

export function fileWitness(path: string, content?: Buffer): Witness {
  // Most are absent, and an exception is slow.
  if (!existsSync(path)) return { path, seen: null };
  try {
    // The content itself is kept, since times can lie and a hash would cost more to load than it saves.
    const realPath = realpathSync.native(path);
    const bytes = content ?? readFileSync(path);
    return { path, seen: `${realPath}\0${bytes.toString('latin1')}` };
  } catch {
    return { path, seen: null };
  }
}

export function folderWitness(path: string, stem: string): Witness {
  try {
    const names = readdirSync(path).filter((name) => name === stem || name.startsWith(`${stem}.`));
    return { path, stem, seen: names.sort().join('/') };
  } catch {
    return { path, stem, seen: null };
  }
}

export function stillHolds({ path, stem, seen }: Witness): boolean {
  const present = stem === undefined ? fileWitness(path) : folderWitness(path, stem);
  return present.seen === seen;
}
