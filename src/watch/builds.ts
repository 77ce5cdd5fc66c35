import { readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readProcFile } from '../process/marks.js';
import { readEntry } from '../process/process-table.js';

export interface Build {
  /** `colcon build`, `make` and the like. */
  readonly name: string;
  readonly pid: number;
}

const BUILD_TOOLS = ['make', 'gmake', 'ninja'];
/** The options that let colcon and CMake write outside the folder that they run in. */
const PLACE_OPTION = /^--(?:build-base|install-base|build|install|prefix)$/;

function buildName(words: readonly string[]): string | undefined {
  const [program = '', ...rest] = words.map((word) => basename(word));
  if (BUILD_TOOLS.includes(program)) return program;
  if (program === 'cmake') return rest.includes('--build') || rest.includes('--install') ? program : undefined;
  const isColcon = program === 'colcon' || (program.startsWith('python') && rest.slice(0, 2).includes('colcon'));
  return isColcon && rest.includes('build') ? 'colcon build' : undefined;
}

/** Resolves the links in as much of a path as exists. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return join(realPath(dirname(path)), basename(path));
  }
}

function placesOf(pid: number, words: readonly string[]): string[] {
  try {
    const cwd = readlinkSync(`/proc/${pid}/cwd`);
    const parts = words.flatMap((word) => word.split('='));
    const named = parts.filter((_, index) => PLACE_OPTION.test(parts[index - 1] ?? ''));
    return [cwd, ...named.map((place) => realPath(resolve(cwd, place)))];
  } catch {
    // It has ended, or is another user's.
    return [];
  }
}

/** `make watch` may be what started launchtest, and it ends only when launchtest does. */
function ancestors(pid: number): number[] {
  const parent = readEntry(pid)?.parent;
  return parent ? [parent, ...ancestors(parent)] : [];
}

/** A build that is running in a folder that holds one of these files. More of its changes are likely to follow. */
export function findBuild(paths: readonly string[]): Build | undefined {
  const files = paths.flatMap((path) => [realPath(path), join(realPath(dirname(path)), basename(path))]);
  const holdsFile = (place: string): boolean => files.some((file) => file.startsWith(`${place}/`));
  const own = ancestors(process.pid);
  for (const pid of readdirSync('/proc').map(Number)) {
    if (!pid || own.includes(pid)) continue;
    const words = readProcFile(pid, 'cmdline').split('\0');
    const name = buildName(words);
    if (name && placesOf(pid, words).some(holdsFile)) return { name, pid };
  }
  return undefined;
}
