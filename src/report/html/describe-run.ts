import { describeEnding, endingSignal, type SignalName } from '../../process/ending.js';
import { stripAnsi } from '../../process/plain-text.js';
import type { ProcessChange } from '../../protocol/events.js';
import { caseId, isFailure, type CaseResult, type Failure } from '../../protocol/results.js';
import { formatCommand } from '../../text/shell-words.js';
import { formatLocation } from '../../text/source-location.js';
import { formatFailure, printable } from '../failure-text.js';
import { orderedResults, type JobRecord, type LaunchRecord, type RunRecord } from '../run-record.js';
import { allWarnings, caseTitle, jobTitle } from '../summary.js';
import { readExcerpts, relativeTime, type LogRequest } from './log-excerpts.js';
import type {
  CaseData,
  FailureData,
  FileData,
  LaunchData,
  LogEntry,
  PageData,
  ProcessData,
  ProcessEvent,
} from './page-data.js';

/** In characters. Once the texts of the cases have used up the budget, each further one gets the shorter length. */
const TEXTS = { budget: 2_000_000, longest: 20_000, shortest: 300 };

type Clip = (text: string) => string;

function clip(text: string, length: number): string {
  const excess = text.length - length;
  const kept = excess > 0 ? `${text.slice(0, length)} … (${excess} characters left out)` : text;
  return printable(stripAnsi(kept));
}

function budgetedClip(): Clip {
  let left = TEXTS.budget;
  return (text) => {
    const clipped = clip(text, left > 0 ? TEXTS.longest : TEXTS.shortest);
    left -= clipped.length;
    return clipped;
  };
}

/** A retry launches again under the same name, so the time tells which launch a result belongs to. */
function launchOf({ launches }: JobRecord, { launch, startedAt, duration }: CaseResult): number {
  return launches.findLastIndex(({ name, times }) => name === launch && times.start <= startedAt + duration);
}

/** The case of a launch lasts until all has stopped, but its fault is what began the stopping. */
function failedAt(result: CaseResult, launch: LaunchRecord | undefined): number {
  const end = result.startedAt + result.duration;
  const isLaunchCase = result.suite === 'launch' && result.name === launch?.name;
  return isLaunchCase ? (launch.times.stopping ?? end) : end;
}

function describeFailure({ message, location, frames, logs = [] }: Failure, text: Clip): FailureData {
  return {
    message: text(message.trimEnd()),
    code: text(formatFailure({ message: '', location, frames }).replace(/^\n+/, '')),
    tails: logs
      .filter(({ lines }) => lines.length > 0)
      .map(({ process, lines }) => ({ process: printable(process), text: text(lines.join('\n')) })),
  };
}

function describeCase(job: JobRecord, result: CaseResult, retried: boolean, text: Clip): CaseData {
  const index = launchOf(job, result);
  const launch = job.launches[index];
  const origin = launch?.times.start ?? result.startedAt;
  const output = retried ? undefined : job.output.get(caseId(result));
  return {
    title: clip(caseTitle(result), 1000),
    status: result.status,
    retried,
    launch: launch && index,
    start: relativeTime(result.startedAt, origin),
    duration: relativeTime(result.duration, 0),
    focus: relativeTime(isFailure(result) ? failedAt(result, launch) : result.startedAt, origin),
    place: result.location && formatLocation(result.location),
    tags: result.tags ?? [],
    reason: 'reason' in result ? text(result.reason) : undefined,
    failures: 'failures' in result ? result.failures.map((failure) => describeFailure(failure, text)) : [],
    output: output && text(output),
  };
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

/** A result can be in both, if the retry that was to follow it never came. */
interface DescribedCases {
  readonly final: Map<CaseResult, CaseData>;
  readonly retried: Map<CaseResult, CaseData>;
}

function describeCases({ jobs }: RunRecord, text: Clip): DescribedCases {
  const all = jobs.flatMap((job) => [
    ...job.retried.map((result) => ({ job, result, retried: true })),
    ...job.results.map((result) => ({ job, result, retried: false })),
  ]);
  // Failures are first to draw on the budget.
  const failures = all.filter(({ result }) => isFailure(result));
  const others = all.filter(({ result }) => !isFailure(result));
  const cases: DescribedCases = { final: new Map(), retried: new Map() };
  for (const { job, result, retried } of [...failures, ...others]) {
    cases[retried ? 'retried' : 'final'].set(result, describeCase(job, result, retried, text));
  }
  return cases;
}

/** All that the page shows. No log is read after `deadline`. */
export function describeRun(
  record: RunRecord,
  title: string,
  messages: ReadonlyMap<LaunchRecord, readonly LogEntry[]>,
  deadline: number,
): PageData {
  const text = budgetedClip();
  const cases = describeCases(record, text);
  const requests = logRequests(record);
  const allLogs = [...requests.values()].flatMap((logs) => [...logs.values()]);
  const excerpts = readExcerpts(allLogs, deadline);

  const describeLaunch = (launch: LaunchRecord): LaunchData => {
    const { start, ready, stopping, end = record.endedAt ?? start } = launch.times;
    const processes: ProcessData[] = [];
    const omissions: string[] = [];
    for (const [name, changes] of launch.processes) {
      const excerpt = excerpts.get(requests.get(launch)!.get(name)!);
      processes.push({ name: printable(name), events: describeChanges(changes, start), log: excerpt?.entries ?? [] });
      if (excerpt?.omission) omissions.push(printable(`${name}: ${excerpt.omission}`));
    }
    return {
      name: printable(launch.name),
      ready: ready && relativeTime(ready, start),
      stopping: stopping && relativeTime(stopping, start),
      end: relativeTime(end, start),
      processes,
      messages: messages.get(launch) ?? [],
      omissions,
    };
  };
  const describeFile = (job: JobRecord): FileData => {
    const retried = job.retried.map((result) => cases.retried.get(result)!);
    const final = orderedResults(job).map((result) => cases.final.get(result)!);
    return { title: jobTitle(job.job), cases: [...retried, ...final], launches: job.launches.map(describeLaunch) };
  };

  return {
    title,
    startedAt: record.startedAt,
    duration: record.endedAt && record.endedAt - record.startedAt,
    errors: record.errorsToSave.map(text),
    warnings: allWarnings(record, { nameFiles: true }).map(text),
    files: record.jobs.filter(({ results }) => results.length > 0).map(describeFile),
  };
}
