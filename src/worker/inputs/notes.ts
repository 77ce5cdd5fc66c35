import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Assignment, FileEvent } from '../../protocol/events.js';
import type { FileUse } from '../../protocol/file-use.js';

const OF_THE_SYSTEM = /^\/(?:proc|sys|dev|etc|run\/(?!media)[^/]*|(?:usr\/)?(?:s?bin|lib(?:32|64|exec)?)|usr\/share)\//;

/** The beginnings of the paths that are launchtest's own, Node's, or the ROS distribution's. */
function foreignPrefixes({ scratchDir, cacheDir, logDir }: Assignment): string[] {
  const installed = ['./', '../python/'].map((folder) => fileURLToPath(new URL(folder, import.meta.url)));
  const ofTheRun = [`${dirname(scratchDir)}/`, `${cacheDir}/`, logDir];
  return [...installed, ...ofTheRun, process.execPath, `/opt/ros/${process.env.ROS_DISTRO}/`];
}

/** Tells the coordinator, once each, of the uses of files that a user may edit or build. */
export class Notes {
  readonly #told = new Set<string>();
  readonly #foreignPrefixes: readonly string[];

  constructor(
    assignment: Assignment,
    private readonly send: (event: FileEvent) => void,
  ) {
    this.#foreignPrefixes = foreignPrefixes(assignment);
  }

  isUsers(path: string): boolean {
    if (OF_THE_SYSTEM.test(path) || path.includes('/node_modules/')) return false;
    return !this.#foreignPrefixes.some((prefix) => path.startsWith(prefix));
  }

  add(use: FileUse, given: string): void {
    const path = resolve(given);
    const key = `${use} ${path}`;
    if (!this.isUsers(path) || this.#told.has(key)) return;
    this.#told.add(key);
    this.send({ type: 'file-use', use, path });
  }
}
