import { resolve } from 'node:path';
import type { PlannedJob, RunPlan } from '../coordinator/coordinator.js';
import type { Mode } from '../protocol/events.js';
import { WHOLE_FILE, type LastFailed } from '../report/last-failed.js';
import { defaultLogDir } from './cache-dirs.js';
import { findFiles, hintForEmpty, kindOf, nameFiles, type FoundFile } from './find-files.js';
import type { CommandLine } from './flags.js';

function modeOf({ list, showArgs, printLaunch }: CommandLine): Mode {
  if (list) return 'list';
  if (showArgs) return 'show-args';
  return printLaunch ? 'print-launch' : 'run';
}

export interface Planned {
  readonly plan: RunPlan;
  readonly warnings: readonly string[];
  /** There are test files, but all of them fall to other shards. */
  readonly emptyShard: boolean;
}

interface ChosenFile extends FoundFile {
  /** What failed last time, if only that is to run. */
  readonly only?: readonly string[];
}

function noFileWarning(word: string): string {
  const place = word === '.' ? 'under the current directory (**/*.test.ts)' : `for '${word}'`;
  return `No test file was found ${place}.${hintForEmpty(word)}`;
}

function filesOfShard(files: readonly FoundFile[], shard: CommandLine['shard']): readonly FoundFile[] {
  if (!shard) return files;
  const order = files.map(({ file }) => file).sort();
  return files.filter(({ file }) => order.indexOf(file) % shard.count === shard.index - 1);
}

function filesThatFailed(files: readonly FoundFile[], { failed }: LastFailed): ChosenFile[] {
  return files.flatMap((found) => {
    const ids = failed[found.file];
    if (!ids) return [];
    return { ...found, only: ids.includes(WHOLE_FILE) ? undefined : ids };
  });
}

function repetitionsOf(line: CommandLine): (number | undefined)[] {
  if (!line.repeat || modeOf(line) !== 'run') return [undefined];
  return Array.from({ length: line.repeat }, (_, index) => index + 1);
}

function planJobs(line: CommandLine, files: readonly ChosenFile[], names: ReadonlyMap<string, string>): PlannedJob[] {
  const jobs: PlannedJob[] = [];
  for (const repetition of repetitionsOf(line)) {
    for (const { file, paths, only } of files) {
      const selection = { keywords: line.keywords, tags: line.tags, paths, only };
      jobs.push({ file, kind: kindOf(file), name: names.get(file)!, repetition, selection, index: jobs.length });
    }
  }
  return jobs;
}

/** Turns the command line into jobs. */
export function planRun(line: CommandLine, cacheDir: string, lastFailed: LastFailed): Planned {
  const mode = modeOf(line);
  const warnings: string[] = [];
  const all = findFiles(line.paths, (word) => warnings.push(noFileWarning(word)));

  const share = filesOfShard(all, line.shard);
  const emptyShard = all.length > 0 && share.length === 0;
  if (emptyShard) warnings.push(`This shard is empty: there are only ${all.length} test files to share.`);

  const failed = line.lastFailed ? filesThatFailed(share, lastFailed) : [];
  if (line.lastFailed && failed.length === 0) {
    warnings.push('No failure is on record for these files, so all their tests ran.');
  }

  const names = nameFiles(all.map(({ file }) => file));
  const jobs = planJobs(line, failed.length > 0 ? failed : share, names);
  const plan: RunPlan = {
    jobs,
    assignment: {
      mode,
      launchArguments: line.launchArguments,
      timeout: line.timeout,
      logDir: resolve(line.logDir ?? defaultLogDir(cacheDir)),
      cacheDir,
      verbose: line.verbose ?? false,
      isolate: line.isolate && !process.env.DISABLE_ROS_ISOLATION,
      hold: line.hold ?? false,
      updateSnapshots: line.updateSnapshots ?? false,
      recordBytes: line.record && mode === 'run' ? line.recordSize * 2 ** 20 : undefined,
      evidence: mode === 'run' && (line.html !== undefined || line.ui === true),
      smoke: { upWithin: line.upWithin, runFor: line.runFor },
      piped: line.piped,
      inspect: line.inspect ? { port: line.inspectPort } : undefined,
    },
    // There is one keyboard, and one debugger.
    parallel: line.hold || line.inspect ? 1 : line.jobs,
    retries: mode === 'run' ? line.retries : 0,
    maxFailures: line.maxfail,
    runTimeout: line.inspect ? undefined : line.runTimeout,
  };
  return { plan, warnings, emptyShard };
}
