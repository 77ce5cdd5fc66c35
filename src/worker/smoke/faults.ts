import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import type { Life } from '../../launch/processes/life.js';
import { endingSignal } from '../../process/ending.js';

const MOST_LIVES = 5;

/** A signal that the launch file itself sends is meant to end its process. Needing a second stop signal is a fault. */
function endedWell(life: Life): boolean {
  const wasAskedTo = life.userSignals.some((signal) => signal === endingSignal(life.info));
  return life.stopSignals.length <= 1 && (life.endedCleanly || wasAskedTo);
}

export function endedByItself({ finished, life }: LaunchedProcess): boolean {
  return finished && life?.stopSignals.length === 0;
}

/** The lives of a process that have ended, and badly. */
export function badLives({ lives }: LaunchedProcess): Life[] {
  return lives.filter((life) => !life.info.running && !endedWell(life));
}

/** A sentence for each of those lives. */
export function describeLives({ name, lives }: LaunchedProcess, bad: readonly Life[]): string[] {
  return bad.slice(0, MOST_LIVES).map((life) => {
    const { restarts, startedAt, endedAt } = life.info;
    const which = lives.length > 1 ? ` (life ${restarts + 1} of ${lives.length})` : '';
    const when = life.stopSignals.length === 0 ? ` after ${(endedAt! - startedAt).toFixed(1)} s` : '';
    return `${name}${which} ${life.describe()}${when}.`;
  });
}
