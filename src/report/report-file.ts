import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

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

/** Replaces a file in one step, so that no reader ever sees half of it. If that fails, the old file does not stay. */
export function writeReportFile(path: string, text: string): void {
  let partial: string | undefined;
  let target = path;
  try {
    if (isStream(path)) return writeFileSync(path, text, { flag: 'a' });
    if (existsSync(path)) target = realpathSync(path);
    mkdirSync(dirname(target), { recursive: true });
    partial = join(dirname(target), `.${basename(target).slice(0, 200)}.${process.pid}.partial`);
    writeFileSync(partial, text);
    renameSync(partial, target);
  } catch (error) {
    tryToDiscard(() => partial && rmSync(partial));
    tryToDiscard(() => !isStream(target) && rmSync(target));
    tryToDiscard(() => existsSync(target) && writeFileSync(target, ''));
    throw new ReportError(`The report ${path} cannot be written: ${(error as Error).message}`);
  }
}
