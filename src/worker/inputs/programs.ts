import { spawnSync } from 'node:child_process';
import { lstatSync, readlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { findExecutable, findSystemProgram, readStart } from '../../process/executable.js';
import { inheritedMark, readProcFile } from '../../process/marks.js';
import { findMarked, ownStartTick } from '../../process/process-table.js';
import type { Notes } from './notes.js';

export interface Invocation {
  /** The program and its arguments, or a line for a shell. */
  readonly words: readonly string[];
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
}

/** What stands between the paths in a line for a shell, in `--config=path` and in `name:=path`. */
const SEPARATORS = /[\s=;&|<>()'"`,]+/;
/** An argument with more parts than this is a document, such as a robot's description. */
const MOST_PARTS = 200;
const LDD_MILLISECONDS = 5000;

function isFileOrLink(path: string): boolean {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats !== undefined && (stats.isFile() || stats.isSymbolicLink());
  } catch {
    // The word is too long to be a path, or leads through a file.
    return false;
  }
}

function partsOf(word: string): string[] {
  const parts = word.split(SEPARATORS).filter(Boolean);
  return parts.length > MOST_PARTS ? [] : parts;
}

function linkOf(pid: number, name: string): string | undefined {
  try {
    return readlinkSync(`/proc/${pid}/${name}`);
  } catch {
    return undefined;
  }
}

/** Notes the programs that are started, their libraries, and the files that their command lines name. */
export class Programs {
  readonly #linked = new Set<string>();

  constructor(private readonly notes: Notes) {}

  starting({ words, cwd, env }: Invocation): void {
    const [program = '', flag, line = ''] = words;
    // A shell's line may run any of its words.
    const commands = [program, ...(flag === '-c' ? partsOf(line) : [])];
    for (const command of new Set(commands)) {
      const path = findExecutable(command, env.PATH, cwd);
      if (path && this.notes.isUsers(path)) this.#noteProgram(path, env);
    }
    this.#noteNamedFiles(words, cwd);
  }

  /** The processes as they are now show what wrappers have started, and the plugins and components that are loaded. */
  lookAtRunning(): void {
    for (const { pid } of findMarked(inheritedMark()!, ownStartTick())) {
      const code = readProcFile(pid, 'maps').matchAll(/^\S+ r-xp \S+ \S+ \d+ +(\/.*?)(?: \(deleted\))?$/gm);
      for (const [, path] of code) this.notes.add('read', path!);
      this.#noteNamedFiles(readProcFile(pid, 'cmdline').split('\0'), linkOf(pid, 'cwd') ?? '/');
    }
  }

  #noteNamedFiles(words: readonly string[], cwd: string): void {
    for (const word of new Set([...words, ...words.flatMap(partsOf)])) {
      const path = resolve(cwd, word);
      if (this.notes.isUsers(path) && isFileOrLink(path)) this.notes.add('read', path);
    }
  }

  /** A program may be gone before it can be looked at, so the libraries that it is linked with are asked for. */
  #noteProgram(path: string, env: NodeJS.ProcessEnv): void {
    this.notes.add('read', path);
    const ldd = findSystemProgram('ldd');
    if (!ldd || this.#linked.has(path)) return;
    this.#linked.add(path);
    if (!readStart(path).startsWith('\x7fELF')) return;
    const { LD_LIBRARY_PATH = '' } = env;
    const listing = spawnSync(ldd, [path], { env: { LD_LIBRARY_PATH }, encoding: 'utf8', timeout: LDD_MILLISECONDS });
    const text = listing.stdout ?? '';
    for (const [, library] of text.matchAll(/ => (\/.*) \(0x/g)) this.notes.add('read', library!);
    for (const [, name] of text.matchAll(/(\S+) => not found/g)) {
      for (const folder of LD_LIBRARY_PATH.split(':')) this.notes.add('sought', resolve(folder, name!));
    }
  }
}
