import { describeEnding, endingSignal, type SignalName } from '../../process/ending.js';
import { stripAnsi } from '../../process/plain-text.js';
import type { ProcessChange } from '../../protocol/events.js';
import { caseId, isFailure, type CaseResult, type Failure } from '../../protocol/results.js';
import { formatCommand } from '../../text/shell-words.js';
import { formatLocation, shortPath } from '../../text/source-location.js';
import { formatFailure, printable } from '../failure-text.js';
import { orderedResults, type JobRecord, type LaunchRecord, type RunRecord } from '../run-record.js';
import { caseTitle, jobTitle } from '../summary.js';
import { readExcerpts, relativeTime, type LogRequest } from './log-excerpts.js';
import type { CaseData, FailureData, FileData, LaunchData, LogEntry, PageData, ProcessEvent } from './page-data.js';

/** In characters. Once the texts of the cases have used up the budget, each further one gets the shorter length. */
const TEXTS = { budget: 2_000_000, longest: 20_000, shortest: 300 };

type Clip = (text: string) => string;

function clip(text: string, length: number): string {
  return printable(
    stripAnsi(text.length > length ? `${text.slice(0, length)} … (${text.length - length} characters left out)` : text),
  );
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
  return (
    (result.suite === 'launch' && result.name === launch?.name ? launch.times.stopping : undefined) ??
    result.startedAt + result.duration
  );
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

/** Each process's log in each launch, with the times of that launch's failures. */
function logRequests(record: RunRecord): Map<LaunchRecord, Map<string, LogRequest>> {
  return new Map(
    record.jobs.flatMap((job) => {
      const failed = Array.from(job.launches, (): CaseResult[] => []);
      for (const result of [...job.retried, ...job.results].filter(isFailure)) {
        failed[launchOf(job, result)]?.push(result);
      }
      return job.launches.map((launch, index) => {
        const failures = failed[index]!.map((result) => ({ start: result.startedAt, end: failedAt(result, launch) }));
        const logs = [...launch.processes].flatMap(([name, [first]]) =>
          first?.change === 'start' ? [[name, { path: first.log, origin: launch.times.start, failures }] as const] : [],
        );
        return [launch, new Map(logs)] as const;
      });
    }),
  );
}

/** All that the page shows. No log is read after `deadline`. */
export function describeRun(
  record: RunRecord,
  title: string,
  messages: ReadonlyMap<LaunchRecord, readonly LogEntry[]>,
  deadline: number,
): PageData {
  const text = budgetedClip();
  // Failures are first to draw on the budget.
  const all = record.jobs.flatMap((job) => [
    ...job.retried.map((result) => ({ job, result, retried: true })),
    ...job.results.map((result) => ({ job, result, retried: false })),
  ]);
  const cases = new Map<JobRecord, Map<CaseResult, CaseData>[]>(
    record.jobs.map((job) => [job, [new Map(), new Map()]]),
  );
  for (const { job, result, retried } of all.sort(
    (a, b) => Number(isFailure(b.result)) - Number(isFailure(a.result)),
  )) {
    cases.get(job)![Number(retried)]!.set(result, describeCase(job, result, retried, text));
  }

  const requests = logRequests(record);
  const excerpts = readExcerpts(
    [...requests.values()].flatMap((logs) => [...logs.values()]),
    deadline,
  );

  const describeLaunch = (launch: LaunchRecord): LaunchData => {
    const { start, ready, stopping, end = record.endedAt ?? start } = launch.times;
    const processes = [...launch.processes].map(([name, changes]) => ({
      name: printable(name),
      changes,
      excerpt: excerpts.get(requests.get(launch)!.get(name)!),
    }));
    return {
      name: printable(launch.name),
      ready: ready && relativeTime(ready, start),
      stopping: stopping && relativeTime(stopping, start),
      end: relativeTime(end, start),
      processes: processes.map(({ name, changes, excerpt }) => ({
        name,
        events: describeChanges(changes, start),
        log: excerpt?.entries ?? [],
      })),
      messages: messages.get(launch) ?? [],
      omissions: processes.flatMap(({ name, excerpt }) =>
        excerpt?.omission ? `${name}: ${printable(excerpt.omission)}` : [],
      ),
    };
  };
  const describeFile = (job: JobRecord): FileData => {
    const [final, retried] = cases.get(job)!;
    return {
      title: jobTitle(job.job),
      cases: [...retried!.values(), ...orderedResults(job).map((result) => final!.get(result)!)],
      launches: job.launches.map(describeLaunch),
    };
  };

  const warnings = record.jobs.flatMap(({ job, warnings: own }) =>
    own.map((warning) => `${shortPath(job.file)}: ${warning}`),
  );
  return {
    title,
    startedAt: record.startedAt,
    duration: record.endedAt && record.endedAt - record.startedAt,
    errors: record.errorsToSave.map(text),
    warnings: [...new Set([...warnings, ...record.warnings])].map(text),
    files: record.jobs.filter(({ results }) => results.length > 0).map(describeFile),
  };
}
