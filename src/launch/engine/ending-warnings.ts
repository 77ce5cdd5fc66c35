import { describeEnding, endingSignal } from '../../process/ending.js';
import type { LaunchedProcess, Life } from './launched-process.js';

/** It exited with 0, or ended on the first stop signal that launchtest sent. */
export function endedCleanly({ info, stopSignals }: Life): boolean {
  return info.exitCode === 0 || (stopSignals.length > 0 && endingSignal(info) === stopSignals[0]);
}

/** Says how a life ended, and what it took to stop it. It follows the process's name. */
export function describeLife({ info, stopSignals }: Life): string {
  const ending = describeEnding(info);
  if (stopSignals.length > 1) return `did not stop on ${stopSignals.slice(0, -1).join(' or ')} in time, and after ${stopSignals.at(-1)} it ${ending}`;
  return stopSignals.length === 1 ? `${ending} during its shutdown` : ending;
}

/** The endings that the summary mentions: those that took force, and bad ones that no test looked at. */
export function endingWarnings(processes: readonly LaunchedProcess[]): string[] {
  return processes.flatMap(({ name, lives }) => {
    const notable = lives.filter((life) => {
      if (life.info.running) return false;
      const asked = life.userSignals.some((signal) => signal === endingSignal(life.info));
      return life.stopSignals.length > 1 || !(life.accounted || asked || endedCleanly(life));
    });
    const last = notable.at(-1);
    if (!last) return [];
    const times = notable.length > 1 ? ` (${notable.length} of its ${lives.length} lives ended badly)` : '';
    return `${name} ${describeLife(last)}${times}${last.stopSignals.length > 1 ? '' : ', and no test asserted on that'}.`;
  });
}
