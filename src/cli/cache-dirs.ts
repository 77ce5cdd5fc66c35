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
  return join(cacheDir, 'logs', `${new Date().toISOString().slice(0, 19).replace(/[T:]/g, '-')}-${process.pid}`);
}

function sizeOf(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce(
    (sum, name) => sum + (name.endsWith('.index') ? 0 : lstatSync(join(folder, name)).size),
    0,
  );
}

/** Removes the oldest logs, but never those of a run that is still going. */
export function pruneLogs(cacheDir: string): void {
  const root = join(cacheDir, 'logs');
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) return;
  let bytes = 0;
  const finished = readdirSync(root).filter(
    (name) => /^\d{4}-.*-\d+$/.test(name) && !existsSync(`/proc/${name.split('-').at(-1)}`),
  );
  finished
    .sort()
    .reverse()
    .forEach((name, index) => {
      try {
        if (index >= KEPT_LOGS.runs || (bytes += sizeOf(join(root, name))) > KEPT_LOGS.bytes) {
          rmSync(join(root, name), { recursive: true, force: true });
        }
      } catch {
        // Another run is pruning too.
      }
    });
}
