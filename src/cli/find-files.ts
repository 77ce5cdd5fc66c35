import { existsSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { FileKind } from '../protocol/events.js';
import { didYouMean } from '../text/nearest-name.js';
import { CommandLineError } from './exit-codes.js';

const SKIPPED_FOLDERS = ['node_modules', 'build', 'install', 'log'];

export interface FoundFile {
  readonly file: string;
  /** `suite` or `suite::test`, if only some of the file was asked for. */
  readonly paths?: readonly string[];
}

/** The files under a folder, in order. Links to folders are not followed, since they can loop. */
function walk(folder: string): string[] {
  let entries;
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw new CommandLineError(`The folder ${folder} cannot be searched for tests: ${(error as Error).message}`);
  }
  return entries
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) =>
      !entry.isDirectory()
        ? join(folder, entry.name)
        : SKIPPED_FOLDERS.includes(entry.name)
          ? []
          : walk(join(folder, entry.name)),
    );
}

function expand(word: string): string[] {
  const path = resolve(word);
  if (existsSync(path)) {
    return statSync(path).isDirectory() ? walk(path).filter((file) => file.endsWith('.test.ts')) : [path];
  }
  const picomatch = createRequire(import.meta.url)('picomatch') as typeof import('picomatch');
  const { isGlob, base, glob } = picomatch.scan(word);
  if (isGlob) {
    const matches = picomatch(glob);
    return walk(resolve(base)).filter((file) => matches(relative(resolve(base), file)));
  }
  const hint = /^[\w.-]+=/.test(word)
    ? ` A launch argument is written ${word.replace('=', ':=')}.`
    : didYouMean(
        basename(path),
        statSync(dirname(path), { throwIfNoEntry: false })?.isDirectory() ? readdirSync(dirname(path)) : [],
      );
  throw new CommandLineError(`There is no file or directory '${word}'.${hint}`);
}

export function kindOf(file: string): FileKind {
  return /\.(?:xml|launch|ya?ml|json|py)$/i.test(file) ? 'launch' : 'test';
}

/** The test files that the words name, each once. A glob or a folder that holds none is passed to `onEmpty`. */
export function findFiles(words: readonly string[], onEmpty: (word: string) => void): FoundFile[] {
  const found = new Map<string, string[] | undefined>();
  for (const word of words.length > 0 ? words : ['.']) {
    const cut = existsSync(word) ? -1 : word.indexOf('::');
    const files = expand(cut < 0 ? word : word.slice(0, cut));
    if (files.length === 0) onEmpty(word);
    for (const file of files) {
      const whole = cut < 0 || (found.has(file) && found.get(file) === undefined);
      found.set(file, whole ? undefined : [...(found.get(file) ?? []), word.slice(cut + 2)]);
    }
  }
  return [...found].map(([file, paths]) => ({ file, paths }));
}

/**
 * A dotted name for each file, for reports and log folders. It starts at the file's ROS package if it has
 * one, so that it is the same wherever the command is run from.
 */
export function nameFiles(files: readonly string[]): Map<string, string> {
  const dotted = (path: string): string =>
    path
      .replace(/(?:\.test)?\.[^./]+$/, '')
      .split('/')
      .filter((part) => part && part !== '..')
      .join('.');
  const packageOf = (folder: string): string | undefined =>
    existsSync(join(folder, 'package.xml'))
      ? folder
      : folder === dirname(folder)
        ? undefined
        : packageOf(dirname(folder));
  const short = files.map((file) => {
    const near = relative(packageOf(dirname(file)) ?? '.', file);
    return dotted(near.startsWith('..') ? basename(file) : near);
  });
  const names = short.map((name, index) =>
    short.indexOf(name) === short.lastIndexOf(name) ? name : dotted(relative('.', files[index]!)),
  );
  return new Map(
    files.map((file, index) => [
      file,
      names.indexOf(names[index]!) === index ? names[index]! : `${names[index]}-${index + 1}`,
    ]),
  );
}
