import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { FileUse } from '../../protocol/file-use.js';
import { listenToCalls } from './listen-to-calls.js';
import type { Notes } from './notes.js';

/** What each function of `node:fs` does with its first arguments. */
const USES: Readonly<Record<string, readonly FileUse[]>> = {
  readFile: ['read'],
  createReadStream: ['read'],
  copyFile: ['read', 'written'],
  cp: ['read', 'written'],
  writeFile: ['written'],
  appendFile: ['written'],
  createWriteStream: ['written'],
  truncate: ['written'],
  rename: ['written', 'written'],
  rm: ['written'],
  unlink: ['written'],
};
/** These tell that a file is not there by throwing, or by giving nothing. */
const PROBES = ['existsSync', 'statSync'];

function useOfOpen(flags: unknown): FileUse {
  const { O_WRONLY, O_RDWR } = fs.constants;
  if (typeof flags === 'number') return flags & (O_WRONLY | O_RDWR) ? 'written' : 'read';
  return typeof flags === 'string' && /[wa+]/.test(flags) ? 'written' : 'read';
}

/** Listens to the function in each of its forms: with a callback, synchronous, and with a promise. */
function beforeEachForm(name: string, before: (args: unknown[]) => void): void {
  listenToCalls(fs, name, { before });
  listenToCalls(fs, `${name}Sync`, { before });
  listenToCalls(fs.promises, name, { before });
}

/** Notes the files that launchtest and the tests' own code read, write and look for in this process. */
export function observeFileCalls(notes: Notes): void {
  const note = (use: FileUse, path: unknown): void => {
    if (typeof path === 'string') notes.add(use, path);
    else if (path instanceof URL) notes.add(use, fileURLToPath(path));
  };
  for (const [name, uses] of Object.entries(USES)) {
    beforeEachForm(name, (args) => uses.forEach((use, index) => note(use, args[index])));
  }
  beforeEachForm('open', ([path, flags]) => note(useOfOpen(flags), path));

  const sought = ([path]: unknown[]): void => note('sought', path);
  for (const name of PROBES) listenToCalls(fs, name, { onNothing: sought, onFailure: sought });
  listenToCalls(fs, 'accessSync', { onFailure: sought });
}
