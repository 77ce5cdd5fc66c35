import { isFailure } from '../protocol/results.js';
import type { RunRecord } from '../report/run-record.js';

export const EXIT_CODES = { ok: 0, failed: 1, usage: 2, noTests: 5, SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** The command line is wrong. */
export class CommandLineError extends Error {}

export function exitCodeOf(record: RunRecord): number {
  const failures = record.results.filter(isFailure);
  if (failures.some((result) => 'usage' in result && result.usage)) return EXIT_CODES.usage;
  return failures.length > 0 || record.errors.length > 0 ? EXIT_CODES.failed : EXIT_CODES.ok;
}
