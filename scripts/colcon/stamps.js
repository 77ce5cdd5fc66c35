// Tells which steps of the colcon build are up to date. Contents decide, since git changes the times of files.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const isBytecode = (path) => path.includes('__pycache__');

function filesIn(root, name) {
  if (statSync(join(root, name)).isFile()) return [name];
  const entries = readdirSync(join(root, name)).sort();
  return entries.filter((entry) => !isBytecode(entry)).flatMap((entry) => filesIn(root, join(name, entry)));
}

/** A hash of these files and folders under `root`. */
export function hashOf(root, names) {
  const hash = createHash('sha256');
  for (const file of names.flatMap((name) => filesIn(root, name))) {
    hash.update(`${file}\0`).update(readFileSync(join(root, file)));
  }
  return hash.digest('hex');
}

export function readStamp(path) {
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}

/** Runs `step`, unless the file `stamp` says that it has been finished for this `state`. */
export function whenChanged(stamp, state, step) {
  if (readStamp(stamp) === state) return;
  rmSync(stamp, { force: true });
  step();
  writeFileSync(stamp, state);
}
