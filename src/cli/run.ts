import { Coordinator } from '../coordinator/coordinator.js';
import type { RunResources } from '../coordinator/run-resources.js';
import { now, schedule } from '../process/clock.js';
import type { RunEvent } from '../protocol/events.js';
import { isFailure } from '../protocol/results.js';
import { GitHubReporter } from '../report/github.js';
import { JunitReporter } from '../report/junit.js';
import { LastFailed } from '../report/last-failed.js';
import { ListingReporter } from '../report/listing.js';
import { ReportError } from '../report/report-file.js';
import { RunRecord, type Reporter } from '../report/run-record.js';
import { TerminalReporter } from '../report/terminal.js';
import { didYouMean } from '../text/nearest-name.js';
import { findCacheDir, pruneLogs } from './cache-dirs.js';
import { EXIT_CODES, exitCodeOf } from './exit-codes.js';
import type { CommandLine } from './flags.js';
import { holdUntilEnter } from './hold.js';
import { planRun, type Planned } from './plan-run.js';

/** For the process to exit. */
const EXIT_SECONDS = 0.1;

/** The reporters that write files. They come first, so that the terminal's summary can say if one of them failed. */
export async function fileReporters(
  { junitXml, html, packageName }: Pick<CommandLine, 'junitXml' | 'html' | 'packageName'>,
  runTimeout?: number,
): Promise<Reporter[]> {
  const reporters: Reporter[] = junitXml === undefined ? [] : [new JunitReporter(junitXml, packageName)];
  if (html === undefined) return reporters;
  const { HtmlReporter } = await import('../report/html/html-reporter.js');
  return [...reporters, new HtmlReporter(html, packageName, runTimeout)];
}

function screenReporters(line: CommandLine, { plan }: Planned): Reporter[] {
  const { mode, verbose } = plan.assignment;
  if (mode !== 'run') return [new ListingReporter(mode, line.json ?? false)];
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE = process.cwd() } = process.env;
  return [
    ...(GITHUB_ACTIONS === 'true' ? [new GitHubReporter(process.stdout, GITHUB_WORKSPACE)] : []),
    new TerminalReporter(process.stdout, {
      verbose,
      parallel: plan.parallel > 1 && plan.jobs.length > 1,
      durations: line.durations,
    }),
  ];
}

function unusedArgumentWarnings({ launchArguments }: CommandLine, record: RunRecord): string[] {
  // A launch that failed may not have got as far as the argument.
  const cutShort =
    record.errors.length > 0 || record.results.some((result) => isFailure(result) && result.launch === undefined);
  const launches = record.jobs.flatMap((job) => job.launches);
  if (cutShort || launches.length === 0 || launches.some(({ times }) => times.ready === undefined)) return [];
  return Object.keys(launchArguments)
    .filter((name) => !record.usedArguments.has(name))
    .map((name) => `Nothing declares or reads the launch argument '${name}'.${didYouMean(name, record.usedArguments)}`);
}

/** Runs or lists the tests, and gives the exit code. */
export async function run(line: CommandLine, resources: RunResources): Promise<number> {
  const cacheDir = findCacheDir(resources.scratchDir);
  const lastFailed = new LastFailed(cacheDir);
  const planned = planRun(line, cacheDir, lastFailed);
  const { plan } = planned;
  const running = plan.assignment.mode === 'run';
  const record = new RunRecord();
  const reporters = [
    ...(running ? [...(await fileReporters(line, plan.runTimeout)), lastFailed] : []),
    ...screenReporters(line, planned),
  ];
  const emit = (event: RunEvent): void => {
    record.take(event);
    for (const reporter of reporters) {
      try {
        reporter.onEvent(event, record);
      } catch (error) {
        if (!(error instanceof ReportError) || event.type === 'run-start') throw error;
        record.errors.push(error.message);
      }
    }
  };
  const coordinator = new Coordinator(plan, resources, emit);
  if (line.hold) reporters.push(holdUntilEnter(() => coordinator.broadcast({ type: 'release-hold' })));

  let interruption: 'SIGINT' | 'SIGTERM' | 'SIGHUP' | undefined;
  let interruptedAt = 0;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      // A wrapper such as npm passes on the Ctrl-C that the terminal has already sent here.
      if (now() - interruptedAt < 0.05) return;
      // All that is left then is to wait for whoever reads stdout.
      if (record.endedAt !== undefined) process.exit(EXIT_CODES[interruption ?? signal]);
      if (interruption) return coordinator.kill(`launchtest received ${interruption}, and then ${signal}`);
      [interruption, interruptedAt] = [signal, now()];
      coordinator.abort(`launchtest received ${signal}`);
    });
  }

  emit({ type: 'run-start', jobs: plan.jobs, time: now() - process.uptime() });
  const finished = coordinator.run();
  if (running) pruneLogs(cacheDir);
  await finished;

  const found = record.jobs.some(
    ({ cases, results, inspections }) => cases.length + results.length + inspections.length > 0,
  );
  const nothing = !found && !planned.emptyShard && record.errors.length === 0;
  for (const message of [...planned.warnings, ...unusedArgumentWarnings(line, record)]) {
    emit({ type: 'run-warning', message });
  }
  if (nothing) {
    emit({
      type: 'run-error',
      message: record.jobs.some(({ deselected }) => deselected > 0) ? 'No test was selected.' : 'No test was found.',
    });
  }
  emit({ type: 'run-end', time: now() });
  const exitCode = interruption ? EXIT_CODES[interruption] : nothing ? EXIT_CODES.noTests : exitCodeOf(record);
  // A reader of stdout that has stalled must not keep the process beyond its deadline.
  if (plan.runTimeout !== undefined) {
    schedule(plan.runTimeout - process.uptime() - EXIT_SECONDS, () => process.exit(exitCode));
  }
  return exitCode;
}
