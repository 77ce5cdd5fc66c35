import { LaunchError } from '../input/errors.js';
import type { Changes } from '../model/changes.js';
import type { LaunchContext } from '../model/contract.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { firstUnmet, type Probe, type ReadyCondition, type ReadyKind } from './ready-condition.js';

/** Gives the first probe that does not hold before the time is up or the process can print no more. */
function watchProbes(
  process: LaunchedProcess,
  probes: readonly Probe[],
  { timeout, signal, changes }: { timeout: number; signal: AbortSignal; changes: Changes },
): Promise<Probe | undefined> {
  const watching = new AbortController();
  // A process that ends well may have started a daemon that is yet to print.
  const died = changes.until(() => process.silenced || undefined, { signal: watching.signal });
  return firstUnmet(probes, timeout, signal, died).finally(() => watching.abort());
}

/** A process may meet its conditions as the last thing that it does. A crash does not count as that. */
async function firstUnmetAfterExit(process: LaunchedProcess, open: readonly Probe[]): Promise<Probe | undefined> {
  const crashed = process.life?.info.signal && !process.identity.mayCrash;
  if (crashed) return open[0];
  for (const probe of open) {
    if (!(await probe.holdsAfterExit?.())) return probe;
  }
  return undefined;
}

function describeUnready({ name, fate, finished }: LaunchedProcess, unmet: Probe, timeout: number): string {
  const goal = unmet.goal + (unmet.explain?.() ?? '');
  if (finished) return `${name} ${fate} ${unmet.isEnding ? 'instead of' : 'before'} ${goal}`;
  const remedy = 'If it needs longer, set timeout in its ready condition.';
  return `${name} was not ready: ${timeout} s went by without it ${goal}\n${remedy}`;
}

/** Holds back the tests, and what comes `after` the process, until its `ready` condition holds. */
export function awaitProcess(
  process: LaunchedProcess,
  condition: ReadyCondition,
  kinds: readonly ReadyKind[],
  context: LaunchContext,
): void {
  const { host, changes, readyTimeout } = context.launch;
  const timeout = host.deadlines ? (condition.timeout ?? readyTimeout) : Infinity;
  // Later actions must not change what the condition's substitutions see.
  const fixed = context.with({ scope: context.scope.fork() });
  const task = { description: `the start of ${process.name}`, blocksTests: true, hasDeadline: true };

  context.background(task, async (signal) => {
    const probes: Probe[] = [];
    for (const kind of kinds) probes.push(await kind.prepare(condition, fixed, process));
    let unmet = await watchProbes(process, probes, { timeout, signal, changes });
    if (unmet && process.finished) unmet = await firstUnmetAfterExit(process, probes.slice(probes.indexOf(unmet)));
    if (!unmet) return process.becameReady();
    for (const life of process.lives) life.accounted ||= !life.info.running;
    throw new LaunchError(describeUnready(process, unmet, timeout), { processes: [process] });
  });
}
