import { accessSync, constants, existsSync, lstatSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';

/** The logs of earlier runs are kept while they are this few and this small. */
const KEPT_LOGS = { runs: 20, bytes: 256 * 1024 * 1024 };

/** Where compilations, logs and the last failures are kept. Code is loaded from it, so it must be the user's own. */
export function findCacheDir(fallback: string): string {
  const { XDG_CACHE_HOME: base = '' } = process.env;
  const candidates = [
    () => join(isAbsolute(base) ? base : join(homedir(), '.cache'), 'launchtest'),
    () => join(tmpdir(), `launchtest-cache-${process.getuid!()}`),
  ];
  for (const candidate of candidates) {
    try {
      const path = candidate();
      mkdirSync(path, { recursive: true, mode: 0o700 });
      accessSync(path, constants.W_OK);
      if (lstatSync(path).uid === process.getuid!()) return path;
    } catch {
      // The next place may do.
    }
  }
  return fallback;
}

/** A new folder for this run's logs. It is made when the first process starts. */
export function defaultLogDir(cacheDir: string): string {
  const time = new Date().toISOString().slice(0, 19).replace(/[T:]/g, '-');
  return join(cacheDir, 'logs', `${time}-${process.pid}`);
}

function isOfFinishedRun(folderName: string): boolean {
  const pid = /^\d{4}-.*-(\d+)$/.exec(folderName)?.[1];
  return pid !== undefined && !existsSync(`/proc/${pid}`);
}

function sizeOf(folder: string): number {
  let bytes = 0;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) bytes += sizeOf(path);
    else if (!entry.name.endsWith('.index')) bytes += lstatSync(path).size;
  }
  return bytes;
}

/** Removes the oldest logs, but never those of a run that is still going. */
export function pruneLogs(cacheDir: string): void {
  const root = join(cacheDir, 'logs');
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) return;
  const newestFirst = readdirSync(root).filter(isOfFinishedRun).sort().reverse();
  let bytes = 0;
  for (const [index, name] of newestFirst.entries()) {
    const folder = join(root, name);
    try {
      const tooMany = index >= KEPT_LOGS.runs;
      if (!tooMany) bytes += sizeOf(folder);
      if (tooMany || bytes > KEPT_LOGS.bytes) rmSync(folder, { recursive: true, force: true });
    } catch {
      // Another run is pruning too.
    }
  }
}
