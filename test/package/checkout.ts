import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from '../support/project.js';

/** Makes `folder` a fresh clone of this checkout as it stands, which can be installed from the loopback registry. */
export function cloneCheckout(folder) {
  const isSource = (path) => !['.git', 'node_modules', 'dist', '__pycache__'].includes(basename(path));
  cpSync(ROOT, folder, { recursive: true, filter: isSource });
  // The registry packs each package anew, so the lock file's checksums and addresses do not hold.
  const lock = join(folder, 'package-lock.json');
  const withoutOrigin = (key, value) => (key === 'integrity' || key === 'resolved' ? undefined : value);
  writeFileSync(lock, JSON.stringify(JSON.parse(readFileSync(lock, 'utf8')), withoutOrigin));
  const git = (...words) => execFileSync('git', words, { cwd: folder, stdio: 'pipe' });
  git('init');
  git('add', '.');
  git('-c', 'user.name=launchtest', '-c', 'user.email=launchtest@example.org', 'commit', '-m', 'Copy the checkout');
}
