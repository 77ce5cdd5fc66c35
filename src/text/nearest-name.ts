import { createRequire } from 'node:module';

/** The known names that `name` may be a slip for, nearest first. */
export function nearNames(name: string, known: Iterable<string>): string[] {
  const { distance } = createRequire(import.meta.url)('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const fold = (text: string): string => text.toLowerCase().replace(/[_-]/g, '');
  const wanted = fold(name);
  const mostEdits = Math.max(Math.min(2, wanted.length - 1), wanted.length / 3);
  const overlaps = (other: string): boolean =>
    Math.min(wanted.length, other.length) >= 3 && (other.includes(wanted) || wanted.includes(other));
  return [...new Set(known)]
    .map((candidate) => ({ candidate, cost: distance(wanted, fold(candidate)) }))
    .filter(({ candidate, cost }) => cost <= mostEdits || overlaps(fold(candidate)))
    .sort((a, b) => a.cost - b.cost)
    .map(({ candidate }) => candidate);
}

/** ` Did you mean 'x'?`, or nothing when no known name is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const [nearest] = nearNames(name, known);
  return nearest === undefined ? '' : ` Did you mean '${nearest}'?`;
}
