import { describeEnding } from '../../process/ending.js';
import { LaunchError } from '../input/errors.js';
import type { Launch } from './launch.js';

/** What a shell, `env`, the dynamic linker and most wrappers mean by these exit codes. */
const REFUSALS: Readonly<Record<number, string>> = {
  126: 'a command is not executable',
  127: 'a command or a library was not found',
};

/**
 * Judges the endings that no test has looked at, once the tests are over. A program that never got going is
 * an error. Any other bad ending is a warning, and so is every stop that took force.
 */
export function reviewEndings({ processes, executor }: Launch): { errors: Error[]; warnings: string[] } {
  const errors: Error[] = [];
  const warnings: string[] = [];
  for (const process of processes) {
    const { name, lives } = process;
    const refused = lives.find(
      (life) => life.overlooked && life.stopSignals.length === 0 && (life.info.exitCode ?? 0) in REFUSALS,
    );
    const notable = lives.filter((life) => life.overlooked || life.stopSignals.length > 1);
    const last = notable.at(-1);
    if (refused) {
      const message = `${name} ${describeEnding(refused.info)}, which means that ${REFUSALS[refused.info.exitCode!]}. If that is expected, assert on its exit code.`;
      errors.push(executor.locate(new LaunchError(message, { processes: [process] }), process.execution));
    } else if (last) {
      const times = notable.length > 1 ? ` (${notable.length} of its ${lives.length} lives ended badly)` : '';
      warnings.push(
        `${name} ${last.describe()}${times}${last.stopSignals.length > 1 ? '' : ', and no test asserted on that'}.`,
      );
    }
  }
  return { errors, warnings };
}
