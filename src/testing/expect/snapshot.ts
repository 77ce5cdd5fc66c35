// What all matchers against a file share: when it is read, and when `--update-snapshots` writes it.
import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import type { MatcherContext } from 'expect';
import { LaunchError, messageOf, UsageError } from '../../launch/input/errors.js';
import { replaceFile } from '../../process/replace-file.js';
import { shortPath } from '../../text/source-location.js';
import { runFiles, type RunFiles } from './run-files.js';
import { isDecisive, type MatcherResult } from './tries.js';

interface Snapshot {
  readonly path: string;
  /** Those that a file which is written may have. */
  readonly extensions: readonly string[];
  /** Reads the file, and compares it with what was received. */
  compare(): MatcherResult;
  /** What the file would hold for what was received. */
  content(): string | Uint8Array;
}

const FLAG = '--update-snapshots';

/** A file that cannot be read must not count as a mismatch, which `.not`, `expect.poll` or xfail would accept. */
class UnreadableSnapshot extends UsageError {}

function withAdvice(result: MatcherResult, advice: string): MatcherResult {
  return result.pass ? result : { ...result, message: () => `${result.message()}\n\n${advice}` };
}

function compare(snapshot: Snapshot): MatcherResult {
  if (!existsSync(snapshot.path)) {
    throw new UnreadableSnapshot(`${shortPath(snapshot.path)} does not exist. To write it, run with ${FLAG}.`);
  }
  try {
    return snapshot.compare();
  } catch (error) {
    if (!(error instanceof LaunchError) || error instanceof UsageError) throw error;
    throw new UnreadableSnapshot(error.message, { location: error.location });
  }
}

function isUpToDate(snapshot: Snapshot): boolean {
  try {
    return compare(snapshot).pass;
  } catch (error) {
    if (error instanceof UnreadableSnapshot) return false;
    throw error;
  }
}

function write(snapshot: Snapshot, run: RunFiles): void {
  const { path, extensions } = snapshot;
  if (!extensions.includes(extname(path).toLowerCase())) {
    throw new UsageError(`${FLAG} cannot write ${shortPath(path)}: its name must end in ${extensions.join(' or ')}.`);
  }
  const content = snapshot.content();
  try {
    replaceFile(path, content);
  } catch (error) {
    throw new UsageError(`${FLAG} cannot write ${shortPath(path)}: ${messageOf(error)}.`);
  }
  run.reportWritten(path);
}

export function matchSnapshot(context: MatcherContext, snapshot: Snapshot): MatcherResult {
  const { path } = snapshot;
  const run = runFiles();
  const assertsMatch = context.isNot === false;
  if (!assertsMatch) return compare(snapshot);
  if (!run?.updateSnapshots) return withAdvice(compare(snapshot), `If what was received is right, run with ${FLAG}.`);
  if (run.settled.has(path)) {
    const advice = `${FLAG} left the file alone, since an earlier assertion needs it as it is. Give each its own file.`;
    return withAdvice(compare(snapshot), advice);
  }
  if (!isUpToDate(snapshot)) {
    if (!isDecisive(context)) return { pass: false, provisional: true, message: () => `${path} is out of date.` };
    write(snapshot, run);
  }
  run.settled.add(path);
  return { pass: true, message: () => '' };
}
