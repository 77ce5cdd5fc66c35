import { createRequire } from 'node:module';

/** Matches a whole name against a glob. A name is no path, so `*` crosses slashes. */
export function matchesGlob(name: string, glob: string): boolean {
  if (!/[*?[{]/.test(glob)) return false;
  const picomatch = createRequire(import.meta.url)('picomatch') as typeof import('picomatch');
  const flatten = (text: string): string => text.replaceAll('/', '\u2215');
  return picomatch.isMatch(flatten(name), flatten(glob), { dot: true, nonegate: true });
}
