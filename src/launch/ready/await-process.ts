import { LaunchError } from '../input/errors.js';
import type { LaunchContext } from '../model/contract.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { firstUnmet, type Probe, type ReadyCondition, type ReadyKind } from './ready-condition.js';

/** Holds back the tests, and what comes `after` the process, until its `ready` condition holds. */
export function awaitProcess(
  process: LaunchedProcess,
  condition: ReadyCondition,
  kinds: readonly ReadyKind[],
  context: LaunchContext,
): void {
  const { launch } = context;
  const timeout = launch.host.deadlines ? (condition.timeout ?? launch.readyTimeout) : Infinity;
  // Later actions must not change what the condition's substitutions see.
  const fixed = context.with({ scope: context.scope.fork() });

  context.background(
    { description: `the start of ${process.name}`, blocksTests: true, hasDeadline: true },
    async (signal) => {
      const probes: Probe[] = [];
      for (const kind of kinds) probes.push(await kind.prepare(condition, fixed, process));
      const watching = new AbortController();
      // A process that ends well may have started a daemon that is yet to print.
      const died = launch.changes.until(() => process.silenced || undefined, { signal: watching.signal });
      let unmet = await firstUnmet(probes, timeout, signal, died).finally(() => watching.abort());

      if (unmet && process.finished) {
        const crashed = process.life?.info.signal && !process.identity.mayCrash;
        for (const probe of crashed ? [] : probes.slice(probes.indexOf(unmet))) {
          unmet = (await probe.holdsAfterExit?.()) ? undefined : probe;
          if (unmet) break;
        }
      }
      if (!unmet) return process.becameReady();
      for (const life of process.lives) life.accounted ||= !life.info.running;
      const message = process.finished
        ? `${process.name} ${process.fate} ${unmet.isEnding ? 'instead of' : 'before'} ${unmet.goal}${unmet.explain?.() ?? ''}`
        : `${process.name} was not ready: ${timeout} s went by without it ${unmet.goal}${unmet.explain?.() ?? ''}\nIf it needs longer, set timeout in its ready condition.`;
      throw new LaunchError(message, { processes: [process] });
    },
  );
}
