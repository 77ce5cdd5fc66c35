import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LaunchError } from '../../launch/input/errors.js';
import { isExecutable } from '../../process/executable.js';
import { nearNames } from '../../text/nearest-name.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const INDEX = 'share/ament_index/resource_index';
const PACKAGES = `${INDEX}/packages`;

function entriesOf(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
}

function nearMatches(name: string, known: readonly string[]): string {
  const near = nearNames(name, known).slice(0, 5);
  return near.length > 0 ? ` Near matches: ${near.join(', ')}.` : '';
}

export function amentPrefixes(environment: Environment): string[] {
  return (environment.AMENT_PREFIX_PATH ?? '').split(':').filter(Boolean);
}

/** What each package has registered under one name in the index. An overlay hides the same package below it. */
export function readResources(resource: string, environment: Environment): Map<string, string> {
  const folders = amentPrefixes(environment).map((prefix) => join(prefix, INDEX, resource));
  const texts = new Map<string, string>();
  for (const folder of folders.reverse()) {
    const packages = entriesOf(folder).filter((name) => !name.startsWith('.'));
    for (const name of packages) texts.set(name, readFileSync(join(folder, name), 'utf8'));
  }
  return texts;
}

export function findPackagePrefix(name: string, environment: Environment): string {
  const prefixes = amentPrefixes(environment);
  const holdsPackage = (prefix: string): boolean => existsSync(join(prefix, PACKAGES, name));
  const prefix = /^[\w-]+$/.test(name) ? prefixes.find(holdsPackage) : undefined;
  if (prefix) return prefix;
  const known = prefixes.flatMap((each) => entriesOf(join(each, PACKAGES)));
  const searched = `Prefixes searched (AMENT_PREFIX_PATH): ${prefixes.join(', ')}`;
  const remedy =
    prefixes.length === 0
      ? 'AMENT_PREFIX_PATH is empty: source the setup.bash of your workspace.'
      : `Build it and source the workspace's setup.bash. ${searched}`;
  throw new LaunchError(`The package '${name}' was not found.${nearMatches(name, known)}\n${remedy}`);
}

export function findPackageShare(name: string, environment: Environment): string {
  return join(findPackagePrefix(name, environment), 'share', name);
}

export function findPackageExecutable(name: string, executable: string, environment: Environment): string {
  const folder = join(findPackagePrefix(name, environment), 'lib', name);
  const path = executable.startsWith('/') ? executable : join(folder, executable);
  if (isExecutable(path)) return path;
  if (executable !== '' && existsSync(path)) {
    throw new LaunchError(
      `${path} is not an executable file. Run \`chmod +x\` on it, or install it with install(PROGRAMS ...).`,
    );
  }
  const known = entriesOf(folder).filter((entry) => isExecutable(join(folder, entry)));
  throw new LaunchError(
    `The package '${name}' has no executable '${executable}'.${nearMatches(executable, known)}\n` +
      `Searched ${folder}, which has: ${known.slice(0, 30).join(', ') || 'none'}.`,
  );
}

/** The install prefix of a ROS package, found through `AMENT_PREFIX_PATH`. */
export function getPackagePrefix(packageName: string): string {
  return findPackagePrefix(packageName, process.env);
}

/** The `share` directory of a ROS package, found through `AMENT_PREFIX_PATH`. */
export function getPackageShareDirectory(packageName: string): string {
  return findPackageShare(packageName, process.env);
}
