import { resolve } from 'node:path';
import type { PlannedJob, RunPlan } from '../coordinator/coordinator.js';
import type { Mode } from '../protocol/events.js';
import { WHOLE_FILE, type LastFailed } from '../report/last-failed.js';
import { shortPath } from '../text/source-location.js';
import { defaultLogDir } from './cache-dirs.js';
import { CommandLineError } from './exit-codes.js';
import { findFiles, kindOf, nameFiles } from './find-files.js';
import type { CommandLine } from './flags.js';

function modeOf({ list, showArgs, printLaunch }: CommandLine): Mode {
  return list ? 'list' : showArgs ? 'show-args' : printLaunch ? 'print-launch' : 'run';
}

export interface Planned {
  readonly plan: RunPlan;
  readonly warnings: readonly string[];
  /** There are test files, but all of them fall to other shards. */
  readonly emptyShard: boolean;
}

/** Turns the command line into jobs. */
export function planRun(line: CommandLine, cacheDir: string, lastFailed: LastFailed): Planned {
  const mode = modeOf(line);
  const warnings: string[] = [];
  const all = findFiles(line.paths, (word) =>
    warnings.push(
      `No test file was found ${word === '.' ? 'under the current directory (**/*.test.ts)' : `for '${word}'`}.`,
    ),
  );
  const launchFile = all.find(({ file }) => kindOf(file) === 'launch')?.file;
  if (launchFile && (mode === 'run' || mode === 'list')) {
    throw new CommandLineError(
      `${shortPath(launchFile)} is not a TypeScript test file. Include it from one with IncludeLaunchDescription, or look at it with --print-launch.`,
    );
  }
  const names = nameFiles(all.map(({ file }) => file));

  const { shard } = line;
  const order = all.map(({ file }) => file).sort();
  let files = all.filter(({ file }) => !shard || order.indexOf(file) % shard.count === shard.index - 1);
  const emptyShard = all.length > 0 && files.length === 0;
  if (emptyShard) warnings.push(`This shard is empty: there are only ${all.length} test files to share.`);
  const failed = line.lastFailed && files.some(({ file }) => lastFailed.failed[file]) ? lastFailed.failed : undefined;
  if (failed) files = files.filter(({ file }) => failed[file]);
  else if (line.lastFailed) warnings.push('No failure is on record for these files, so all their tests ran.');

  const repetitions =
    line.repeat && mode === 'run' ? Array.from({ length: line.repeat }, (_, index) => index + 1) : [undefined];
  const jobs = repetitions
    .flatMap((repetition) =>
      files.map(({ file, paths }) => {
        const only = failed?.[file]?.includes(WHOLE_FILE) ? undefined : failed?.[file];
        return {
          file,
          kind: kindOf(file),
          name: names.get(file)!,
          repetition,
          selection: { keywords: line.keywords, tags: line.tags, paths, only },
        };
      }),
    )
    .map((job, index): PlannedJob => ({ ...job, index }));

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
