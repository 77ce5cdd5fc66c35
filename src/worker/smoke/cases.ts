import type { Outstanding } from '../../launch/model/outlook.js';
import type { CaseInfo } from '../../protocol/results.js';
import { withLabel } from '../collect.js';

export const SMOKE_SUITE = 'smoke';
export const SMOKE_LAUNCH = 'smoke test';

/**
 * The case of each process, given by its name without the number. That number is left out because it changes with
 * the order of starts, and a report's names must not.
 */
export function casesOf(processes: readonly Outstanding[]): CaseInfo[] {
  const counts = new Map<string, number>();
  return processes.map(({ description: name, location }) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return { suite: SMOKE_SUITE, name: withLabel(name, count > 1 ? `${count}` : ''), launch: SMOKE_LAUNCH, location };
  });
}
