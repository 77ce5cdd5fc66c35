import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { FileKind } from '../protocol/events.js';
import { isStdin, STDIN_NAME, STDIN_WORD } from '../protocol/stdin.js';
import { didYouMean } from '../text/nearest-name.js';
import { isPythonTest, pythonTraits } from '../text/python-file.js';
import { CommandLineError } from './exit-codes.js';

const SKIPPED_FOLDERS = ['node_modules', 'build', 'install', 'log'];
const LAUNCH_FILE_NAME = /[._]launch\.(?:xml|ya?ml|py)$/i;

export interface FoundFile {
  readonly file: string;
  /** `suite` or `suite::test`, if only some of the file was asked for. */
  readonly paths?: readonly string[];
}

/** A clone of launchtest in the user's workspace, whose examples are not the user's tests. */
function isLaunchtest(folder: string): boolean {
  return existsSync(join(folder, 'cmake/launchtestConfig.cmake'));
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
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return [path];
      return SKIPPED_FOLDERS.includes(entry.name) || isLaunchtest(path) ? [] : walk(path);
    });
}

/** Someone who is used to `ros2 launch` names a package before the file. */
function shareFolderOf(name: string): string | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const prefixes = (process.env.AMENT_PREFIX_PATH ?? '').split(':').filter(Boolean);
  const prefix = prefixes.find((each) => existsSync(join(each, 'share/ament_index/resource_index/packages', name)));
  return prefix && join(prefix, 'share', name);
}

function hintForMissing(word: string): string {
  if (/^[\w.-]+=/.test(word)) return ` A launch argument is written ${word.replace('=', ':=')}.`;
  const share = shareFolderOf(word);
  if (share) return ` It is a ROS package, but launchtest takes a path. The package's files are under ${share}.`;
  const path = resolve(word);
  const folder = dirname(path);
  const hasFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  return didYouMean(basename(path), hasFolder ? readdirSync(folder) : []);
}

function expand(word: string): string[] {
  if (word === STDIN_WORD) return [resolve(STDIN_NAME)];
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
  throw new CommandLineError(`There is no file or directory '${word}'.${hintForMissing(word)}`);
}

/** A file that cannot be read is left to its worker, which says why. */
function pythonText(file: string): string {
  try {
    return /\.py$/i.test(file) && statSync(file).isFile() ? readFileSync(file, 'utf8') : '';
  } catch {
    return '';
  }
}

export function kindOf(file: string): FileKind {
  if (isStdin(file)) return 'launch';
  if (isPythonTest(pythonText(file))) return 'python-test';
  return /\.(?:xml|launch|ya?ml|json|py)$/i.test(file) ? 'launch' : 'test';
}

/** Points to a Python test and a launch file in a folder, since a search of the folder passes over them. */
export function hintForEmpty(word: string): string {
  if (!existsSync(word) || !statSync(word).isDirectory()) return '';
  const files = walk(word);
  const pythonTest = files.find((file) => pythonTraits(pythonText(file)).describesTest);
  const launchFile = files.find((file) => LAUNCH_FILE_NAME.test(file) && kindOf(file) === 'launch');
  const hints = [
    pythonTest && ` A launch_testing file, such as ${pythonTest}, runs if you name it.`,
    launchFile && ` A launch file, such as ${launchFile}, is smoke-tested if you name it.`,
  ];
  return hints.filter(Boolean).join('');
}

/** Splits `file::suite::test` after the file. */
function splitSelector(word: string): { files: string; path?: string } {
  const cut = word.indexOf('::');
  if (cut < 0 || existsSync(word)) return { files: word };
  return { files: word.slice(0, cut), path: word.slice(cut + 2) };
}

/** The test files that the words name, each once. A glob or a folder that holds none is passed to `onEmpty`. */
export function findFiles(words: readonly string[], onEmpty: (word: string) => void): FoundFile[] {
  const found = new Map<string, FoundFile>();
  for (const word of words.length > 0 ? words : ['.']) {
    const { files, path } = splitSelector(word);
    const matches = expand(files);
    if (matches.length === 0) onEmpty(word);
    for (const file of matches) {
      const earlierPaths = found.has(file) ? found.get(file)!.paths : [];
      const isWhole = path === undefined || earlierPaths === undefined;
      found.set(file, { file, paths: isWhole ? undefined : [...earlierPaths, path] });
    }
  }
  return [...found.values()];
}

function dotted(path: string): string {
  const withoutExtension = path.replace(/(?:\.test)?\.[^./]+$/, '');
  const parts = withoutExtension.split('/').filter((part) => part && part !== '..');
  return parts.join('.');
}

function packageOf(folder: string): string | undefined {
  if (existsSync(join(folder, 'package.xml'))) return folder;
  const parent = dirname(folder);
  return parent === folder ? undefined : packageOf(parent);
}

function shortName(file: string): string {
  if (isStdin(file)) return 'stdin';
  const near = relative(packageOf(dirname(file)) ?? '.', file);
  return dotted(near.startsWith('..') ? basename(file) : near);
}

/**
 * A dotted name for each file, for reports and log folders. It starts at the file's ROS package if it has
 * one, so that it is the same wherever the command is run from.
 */
export function nameFiles(files: readonly string[]): Map<string, string> {
  const shortNames = files.map(shortName);
  const names = shortNames.map((name, index) => {
    const isUnique = shortNames.indexOf(name) === shortNames.lastIndexOf(name);
    return isUnique ? name : dotted(relative('.', files[index]!));
  });
  const numbered = names.map((name, index) => {
    const isFirst = names.indexOf(name) === index;
    return isFirst ? name : `${name}-${index + 1}`;
  });
  return new Map(files.map((file, index) => [file, numbered[index]!]));
}
