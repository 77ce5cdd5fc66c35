import { Coordinator } from '../coordinator/coordinator.js';
import type { RunResources } from '../coordinator/run-resources.js';
import { now, schedule } from '../process/clock.js';
import type { RunEvent } from '../protocol/events.js';
import { isFailure } from '../protocol/results.js';
import { GitHubReporter } from '../report/github.js';
import { JunitReporter } from '../report/junit.js';
import { LastFailed } from '../report/last-failed.js';
import { ListingReporter } from '../report/listing.js';
import { PytestResults } from '../report/pytest-results.js';
import { ReportError } from '../report/report-file.js';
import { RunRecord, type Reporter } from '../report/run-record.js';
import { TerminalReporter } from '../report/terminal.js';
import { didYouMean } from '../text/nearest-name.js';
import { findCacheDir, pruneLogs } from './cache-dirs.js';
import { EXIT_CODES, exitCodeOf } from './exit-codes.js';
import type { CommandLine } from './flags.js';
import { holdUntilEnter } from './hold.js';
import { Interruption } from './interruption.js';
import { planRun, type Planned } from './plan-run.js';

/** For the process to exit. */
const EXIT_SECONDS = 0.1;

/** The reporters that write files. They come first, so that the terminal's summary can say if one of them failed. */
export async function fileReporters(
  { junitXml, junitStrict, html, packageName }: Pick<CommandLine, 'junitXml' | 'junitStrict' | 'html' | 'packageName'>,
  runTimeout?: number,
): Promise<Reporter[]> {
  const reporters: Reporter[] = junitXml === undefined ? [] : [new JunitReporter(junitXml, packageName, junitStrict)];
  if (html === undefined) return reporters;
  const { HtmlReporter } = await import('../report/html/html-reporter.js');
  return [...reporters, new HtmlReporter(html, packageName, runTimeout)];
}

function screenReporters(line: CommandLine, { plan }: Planned): Reporter[] {
  const { mode, verbose } = plan.assignment;
  if (mode !== 'run') return [new ListingReporter(mode, line.json ?? false)];
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE = process.cwd() } = process.env;
  const parallel = plan.parallel > 1 && plan.jobs.length > 1;
  const terminal = new TerminalReporter(process.stdout, { verbose, parallel, durations: line.durations });
  if (GITHUB_ACTIONS !== 'true') return [terminal];
  return [new GitHubReporter(process.stdout, GITHUB_WORKSPACE), terminal];
}

/** A report that cannot be written refuses the run at its start, and later fails it. */
export function publish(event: RunEvent, record: RunRecord, reporters: readonly Reporter[]): void {
  record.take(event);
  for (const reporter of reporters) {
    try {
      reporter.onEvent(event, record);
    } catch (error) {
      if (!(error instanceof ReportError) || event.type === 'run-start') throw error;
      record.errors.push(error.message);
    }
  }
}

function isEmpty({ jobs, errors }: RunRecord): boolean {
  const found = jobs.some(({ cases, results, inspections }) => cases.length + results.length + inspections.length > 0);
  return !found && errors.length === 0;
}

function explainEmptyRun({ jobs }: RunRecord): string {
  return jobs.some(({ deselected }) => deselected > 0) ? 'No test was selected.' : 'No test was found.';
}

function unusedArgumentWarnings({ launchArguments }: CommandLine, record: RunRecord): string[] {
  // A launch that failed may not have got as far as the argument.
  const fileFailed = record.results.some((result) => isFailure(result) && result.launch === undefined);
  const launches = record.jobs.flatMap((job) => job.launches);
  const allBecameReady = launches.length > 0 && launches.every(({ times }) => times.ready !== undefined);
  if (record.errors.length > 0 || fileFailed || !allBecameReady) return [];
  return Object.keys(launchArguments)
    .filter((name) => !record.usedArguments.has(name))
    .map((name) => `Nothing declares or reads the launch argument '${name}'.${didYouMean(name, record.usedArguments)}`);
}

/** Emits the last events of a run whose jobs have ended, and gives its exit code. */
export function conclude(
  line: CommandLine,
  planned: Planned,
  record: RunRecord,
  emit: (event: RunEvent) => void,
): number {
  const foundNothing = isEmpty(record) && !planned.emptyShard;
  for (const message of [...planned.warnings, ...unusedArgumentWarnings(line, record)]) {
    emit({ type: 'run-warning', message });
  }
  if (foundNothing) emit({ type: 'run-error', message: explainEmptyRun(record) });
  emit({ type: 'run-end', time: now() });
  return foundNothing ? EXIT_CODES.noTests : exitCodeOf(record);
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
  const emit = (event: RunEvent): void => publish(event, record, reporters);
  const coordinator = new Coordinator(plan, resources, emit);
  if (line.pytestResults) reporters.push(new PytestResults(line.pytestResults));
  if (line.hold) reporters.push(holdUntilEnter(() => coordinator.broadcast({ type: 'release-hold' })));

  const interruption = new Interruption(coordinator, record);

  emit({ type: 'run-start', jobs: plan.jobs, time: now() - process.uptime() });
  const finished = coordinator.run();
  if (running) pruneLogs(cacheDir);
  await finished;

  const ownExitCode = conclude(line, planned, record, emit);
  const exitCode = interruption.exitCode ?? ownExitCode;
  // A reader of stdout that has stalled must not keep the process beyond its deadline.
  if (plan.runTimeout !== undefined) {
    schedule(plan.runTimeout - process.uptime() - EXIT_SECONDS, () => process.exit(exitCode));
  }
  return exitCode;
}
