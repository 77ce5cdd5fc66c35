import { describeEnding } from '../../process/ending.js';
import { LaunchError } from '../input/errors.js';
import type { LaunchedProcess } from './launched-process.js';
import type { Life } from './life.js';

/** What a shell, `env`, the dynamic linker and most wrappers mean by these exit codes. */
const REFUSALS: Readonly<Record<number, string>> = {
  126: 'a command is not executable',
  127: 'a command or a library was not found',
};

const tookForce = (life: Life): boolean => life.stopSignals.length > 1;

function neverGotGoing(life: Life): boolean {
  return life.overlooked && life.stopSignals.length === 0 && (life.info.exitCode ?? 0) in REFUSALS;
}

function refusal(process: LaunchedProcess, { info }: Life): LaunchError {
  const message =
    `${process.name} ${describeEnding(info)}, which means that ${REFUSALS[info.exitCode!]}. ` +
    'If that is expected, assert on its exit code.';
  return new LaunchError(message, { processes: [process] });
}

function warningAbout({ name, lives }: LaunchedProcess): string | undefined {
  const notable = lives.filter((life) => life.overlooked || tookForce(life));
  const last = notable.at(-1);
  if (!last) return undefined;
  const times = notable.length > 1 ? ` (${notable.length} of its ${lives.length} lives ended badly)` : '';
  return `${name} ${last.describe()}${times}${tookForce(last) ? '' : ', and no test asserted on that'}.`;
}

/**
 * Judges the endings that no test has looked at, once the tests are over. A program that never got going fails
 * its launch. Gives a warning for any other bad ending, and for every stop that took force.
 */
export function reviewEndings(processes: readonly LaunchedProcess[]): string[] {
  const warnings: string[] = [];
  for (const process of processes) {
    const refused = process.lives.find(neverGotGoing);
    const warning = warningAbout(process);
    if (refused) process.place.blame(refusal(process, refused));
    else if (warning) warnings.push(warning);
  }
  return warnings;
}
