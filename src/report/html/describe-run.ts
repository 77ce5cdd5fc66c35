import { now } from '../../process/clock.js';
import { describeEnding, endingSignal, type SignalName } from '../../process/ending.js';
import type { ProcessChange } from '../../protocol/events.js';
import { isFailure, type CaseResult } from '../../protocol/results.js';
import { formatCommand } from '../../text/shell-words.js';
import { shortPath } from '../../text/source-location.js';
import { printable } from '../failure-text.js';
import type { JobRecord, LaunchRecord, RunRecord } from '../run-record.js';
import { allWarnings, jobTitle } from '../summary.js';
import { failedAt, launchOf } from './case-times.js';
import { budgetedClip, clip } from './clip.js';
import { describeCases } from './describe-cases.js';
import type { EvidenceStore } from './evidence-store.js';
import { readExcerpts, relativeTime, type LogRequest } from './log-excerpts.js';
import type { FileData, LaunchData, LogEntry, PageData, ProcessData, ProcessEvent } from './page-data.js';
import type { Pictures } from './pictures.js';

export interface PageOptions {
  readonly title?: string;
  /** No log is read after this time. */
  readonly deadline?: number;
  /** Newer data will follow, so a run that has not ended is running, and not unfinished. */
  readonly live?: boolean;
  /** How much of the logs to take, if not as much as a report has. */
  readonly logBytes?: number;
}

/** What has been gathered besides the run's record. */
interface Gathered {
  readonly messages: ReadonlyMap<LaunchRecord, readonly LogEntry[]>;
  readonly evidence: EvidenceStore;
  readonly pictures: Pictures;
}

function describeChanges(
  changes: readonly (ProcessChange & { readonly time: number })[],
  origin: number,
): ProcessEvent[] {
  let firstSignal: SignalName | undefined;
  return changes.map((change): ProcessEvent => {
    const time = relativeTime(change.time, origin);
    if (change.change === 'start') {
      firstSignal = undefined;
      if (change.restarts > 0) return { kind: 'restart', time, text: `restarted with pid ${change.pid}` };
      return { kind: 'start', time, text: `started with pid ${change.pid}: ${clip(formatCommand(change.cmd), 2000)}` };
    }
    if (change.change === 'ready') return { kind: 'ready', time, text: 'ready' };
    if (change.change === 'signal') {
      firstSignal ??= change.signal;
      return { kind: 'signal', time, text: `was sent ${change.signal}` };
    }
    const stopped = firstSignal !== undefined && endingSignal(change) === firstSignal;
    return {
      kind: change.exitCode === 0 || stopped ? 'exit' : 'bad-exit',
      time,
      text: stopped ? `ended on ${firstSignal}` : describeEnding(change),
    };
  });
}

/** The log of each process of a launch, by name. */
type LaunchLogs = Map<string, LogRequest>;

function logsOf(launch: LaunchRecord, failed: readonly CaseResult[]): LaunchLogs {
  const failures = failed.map((result) => ({ start: result.startedAt, end: failedAt(result, launch) }));
  const logs: LaunchLogs = new Map();
  for (const [name, [first]] of launch.processes) {
    if (first?.change === 'start') logs.set(name, { path: first.log, origin: launch.times.start, failures });
  }
  return logs;
}

/** Each process's log in each launch, with the times of that launch's failures. */
function logRequests(record: RunRecord): Map<LaunchRecord, LaunchLogs> {
  const requests = new Map<LaunchRecord, LaunchLogs>();
  for (const job of record.jobs) {
    const failedByLaunch = job.launches.map((): CaseResult[] => []);
    for (const result of [...job.retried, ...job.results].filter(isFailure)) {
      failedByLaunch[launchOf(job, result)]?.push(result);
    }
    job.launches.forEach((launch, index) => requests.set(launch, logsOf(launch, failedByLaunch[index]!)));
  }
  return requests;
}

/** All that the page shows. */
export function describeRun(
  record: RunRecord,
  { messages, evidence, pictures }: Gathered,
  { title = '', deadline = Infinity, live = false, logBytes }: PageOptions,
): PageData {
  const text = budgetedClip();
  const cases = describeCases(record.jobs, { text, picture: (attachment) => pictures.add(attachment, deadline) });
  const requests = logRequests(record);
  const allLogs = [...requests.values()].flatMap((logs) => [...logs.values()]);
  const excerpts = readExcerpts(allLogs, deadline, logBytes);
  const running = live && record.endedAt === undefined;

  const describeLaunch = (launch: LaunchRecord): LaunchData => {
    const { start, ready, stopping, end = record.endedAt ?? now() } = launch.times;
    const processes: ProcessData[] = [];
    const omissions: string[] = [];
    for (const [name, changes] of launch.processes) {
      const excerpt = excerpts.get(requests.get(launch)!.get(name)!);
      processes.push({
        name: printable(name),
        events: describeChanges(changes, start),
        log: excerpt?.entries ?? [],
        usage: evidence.usageOf(launch, name),
      });
      if (excerpt?.omission) omissions.push(printable(`${name}: ${excerpt.omission}`));
    }
    return {
      name: printable(launch.name),
      running: running && launch.times.end === undefined,
      ready: ready && relativeTime(ready, start),
      stopping: stopping && relativeTime(stopping, start),
      end: relativeTime(end, start),
      processes,
      messages: messages.get(launch) ?? [],
      omissions,
      ...evidence.describe(launch),
      keptFiles: launch.keptFiles.map(({ name, path }) => ({ name: text(name), path: text(shortPath(path)) })),
    };
  };
  const describeFile = (job: JobRecord): FileData => ({
    id: `file-${job.job.index + 1}`,
    title: jobTitle(job.job),
    cases: cases.get(job)!,
    launches: job.launches.map(describeLaunch),
  });

  return {
    title: printable(title),
    running,
    startedAt: record.startedAt,
    duration: record.endedAt && record.endedAt - record.startedAt,
    errors: (running ? record.errors : record.errorsToSave).map(text),
    warnings: allWarnings(record, { nameFiles: true }).map(text),
    files: record.jobs.filter(({ results, launches }) => results.length + launches.length > 0).map(describeFile),
    pictures: pictures.all,
  };
}
