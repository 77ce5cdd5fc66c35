import { existsSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { replaceFile } from '../process/replace-file.js';

/** A report could not be written. The message says which, and why. */
export class ReportError extends Error {}

/** A device or a pipe, such as `/dev/stdout`, which can take a report only once. */
export function isStream(path: string): boolean {
  try {
    const stats = statSync(path);
    return path.startsWith('/dev/std') || (!stats.isFile() && !stats.isDirectory());
  } catch {
    return false;
  }
}

function tryToDiscard(discard: () => unknown): void {
  try {
    discard();
  } catch {
    // There was nothing to discard, or no way to. The error of the write says what matters.
  }
}

/** If a report cannot be written, the old one does not stay. */
export function writeReportFile(path: string, text: string): void {
  try {
    if (isStream(path)) return writeFileSync(path, text, { flag: 'a' });
    replaceFile(path, text);
  } catch (error) {
    tryToDiscard(() => !isStream(path) && rmSync(realpathSync(path)));
    tryToDiscard(() => existsSync(path) && writeFileSync(path, ''));
    throw new ReportError(`The report ${path} cannot be written: ${(error as Error).message}`);
  }
}
