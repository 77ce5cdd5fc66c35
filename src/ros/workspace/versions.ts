import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { amentPrefixes, type Environment } from './ament-index.js';

const VERSION = /<version\b[^>]*>\s*(\d+\.\d+\.\d+)/;

function sourcedVersion(name: string, environment: Environment): string | undefined {
  const manifests = amentPrefixes(environment).map((prefix) => join(prefix, 'share', name, 'package.xml'));
  const manifest = manifests.find((path) => existsSync(path));
  return manifest && VERSION.exec(readFileSync(manifest, 'utf8'))?.[1];
}

/** Each distribution stays on one minor version of a package. */
const lineOf = (version: string): string => version.replace(/\.\d+$/, '');

/** `localeCompare` would do, but takes long to load its tables. */
function isAtLeast(version: string, least: string): boolean {
  const wanted = least.split('.').map(Number);
  const differences = version.split('.').map((part, index) => Number(part) - wanted[index]!);
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}

/**
 * Tells whether the sourced version of a package has some change, or gives nothing if none is sourced. `firsts` are
 * the first versions with it: those that it was brought back to, and last that of the main line.
 */
export function isSourcedSince(name: string, firsts: readonly string[], environment: Environment): boolean | undefined {
  const version = sourcedVersion(name, environment);
  if (!version) return undefined;
  const first = firsts.find((each) => lineOf(each) === lineOf(version)) ?? firsts.at(-1)!;
  return isAtLeast(version, first);
}
