// Where a copy of rclnodejs can be, and which of them counts.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fingerprint } from '../../../text/fingerprint.js';

/** launchtest uses private parts of rclnodejs, so it installs only the version that it has been run with. */
export const PINNED_VERSION = '2.2.0';

export const TEMPLATE = 'rosidl_gen/templates/message-template.cjs';

export interface Copy {
  readonly root: string;
  /** It was found from the user's folders, so that no other copy can take its place. */
  readonly isProjects: boolean;
}

export function hasTemplate(root: string): boolean {
  return existsSync(join(root, TEMPLATE));
}

export function projectOf(root: string): string {
  return root.replace(/\/node_modules\/rclnodejs$/, '');
}

function resolveFrom(file: string): string | undefined {
  try {
    return dirname(createRequire(file).resolve('rclnodejs/package.json'));
  } catch {
    return undefined;
  }
}

/** The folders into which launchtest itself fetches a copy. The user's is for an installation that is read-only. */
export function fetchFolders(distribution: string): { installations: string; users: string } {
  const installation = fileURLToPath(new URL('..', import.meta.url));
  const { XDG_CACHE_HOME: base = '' } = process.env;
  const cache = isAbsolute(base) ? base : join(homedir(), '.cache');
  const name = `${encodeURIComponent(distribution)}-${PINNED_VERSION}`;
  return {
    // npm leaves a hidden folder alone.
    installations: join(installation, 'node_modules/.test-node', name),
    users: join(cache, 'launchtest/test-node', `${name}-${fingerprint(installation)}`),
  };
}

/** The project's copy wins. Then comes one that launchtest has fetched, and last its optional dependency. */
export function findCopy(folders: readonly string[], distribution: string): Copy | undefined {
  const projects = folders.map((folder) => resolveFrom(join(folder, 'index.js'))).find(Boolean);
  if (projects) return { root: projects, isProjects: true };
  const { users, installations } = fetchFolders(distribution);
  const fetched = [users, installations]
    .map((folder) => join(folder, 'node_modules/rclnodejs'))
    .find((root) => existsSync(join(root, 'package.json')));
  const root = fetched ?? resolveFrom(import.meta.url);
  return root === undefined ? undefined : { root, isProjects: false };
}
