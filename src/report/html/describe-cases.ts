import { now } from '../../process/clock.js';
import {
  caseId,
  isFailure,
  type Attachment,
  type CaseInfo,
  type CaseResult,
  type Failure,
} from '../../protocol/results.js';
import { formatLocation } from '../../text/source-location.js';
import { formatFailure, printable } from '../failure-text.js';
import { orderedResults, type JobRecord } from '../run-record.js';
import { caseTitle } from '../summary.js';
import { failedAt, launchOf } from './case-times.js';
import { clip, type Clip } from './clip.js';
import { relativeTime } from './log-excerpts.js';
import type { CaseData, FailureData } from './page-data.js';

/** Puts texts and pictures into the page, each within its budget. */
interface Embedder {
  readonly text: Clip;
  picture(attachment: Attachment): number;
}

type Described = Omit<CaseData, 'id'>;

export function titleOf(info: CaseInfo): string {
  return clip(caseTitle(info), 1000);
}

function describeFailure(failure: Failure, { text, picture }: Embedder): FailureData {
  const { message, location, frames, logs = [], attachments = [] } = failure;
  return {
    message: text(message.trimEnd()),
    code: text(formatFailure({ message: '', location, frames }).replace(/^\n+/, '')),
    tails: logs
      .filter(({ lines }) => lines.length > 0)
      .map(({ process, lines }) => ({ process: printable(process), text: text(lines.join('\n')) })),
    pictures: attachments.filter(({ contentType }) => contentType === 'image/png').map(picture),
  };
}

function describeCase(job: JobRecord, result: CaseResult, retried: boolean, embedder: Embedder): Described {
  const { text } = embedder;
  const index = launchOf(job, result);
  const launch = job.launches[index];
  const origin = launch?.times.start ?? result.startedAt;
  const output = retried ? undefined : job.output.get(caseId(result));
  return {
    title: titleOf(result),
    status: result.status,
    retried,
    launch: launch && index,
    start: relativeTime(result.startedAt, origin),
    duration: relativeTime(result.duration, 0),
    focus: relativeTime(isFailure(result) ? failedAt(result, launch) : result.startedAt, origin),
    place: result.location && formatLocation(result.location),
    tags: result.tags ?? [],
    reason: 'reason' in result ? text(result.reason) : undefined,
    failures: 'failures' in result ? result.failures.map((failure) => describeFailure(failure, embedder)) : [],
    output: output && text(output),
  };
}

/** The test that is running, as far as it has come. */
function describeRunning(job: JobRecord, embedder: Embedder): [CaseInfo, Described][] {
  if (!job.running) return [];
  const { case: info, time } = job.running;
  const soFar: CaseResult = { ...info, status: 'passed', startedAt: time, duration: now() - time };
  return [[info, { ...describeCase(job, soFar, false, embedder), status: 'running' }]];
}

/** A test is known by its place in its file, and any other case by its place among the others. */
function withIds({ cases }: JobRecord, described: readonly [CaseInfo, Described][]): CaseData[] {
  const places = new Map(cases.map((info, index) => [caseId(info), index + 1]));
  const counts = { retry: 0, case: 0 };
  return described.map(([info, data]) => {
    const place = places.get(caseId(info));
    const kind = data.retried ? 'retry' : 'case';
    const isFirstOfTest = place !== undefined && !data.retried && places.delete(caseId(info));
    return { id: isFirstOfTest ? `test-${place}` : `${kind}-${++counts[kind]}`, ...data };
  });
}

/** The cases of each job, in the order in which the page lists them. */
export function describeCases(jobs: readonly JobRecord[], embedder: Embedder): Map<JobRecord, CaseData[]> {
  // A result can be both retried and final, if the retry that was to follow it never came.
  const listed = jobs.map((job) => [
    ...job.retried.map((result) => ({ job, result, retried: true })),
    ...orderedResults(job).map((result) => ({ job, result, retried: false })),
  ]);
  // Failures are first to draw on the budget.
  const failures = listed.flat().filter(({ result }) => isFailure(result));
  const others = listed.flat().filter(({ result }) => !isFailure(result));
  const described = new Map(
    [...failures, ...others].map((each) => [each, describeCase(each.job, each.result, each.retried, embedder)]),
  );
  const casesOf = (job: JobRecord, index: number): CaseData[] => {
    const ended = listed[index]!.map((each): [CaseInfo, Described] => [each.result, described.get(each)!]);
    return withIds(job, [...ended, ...describeRunning(job, embedder)]);
  };
  return new Map(jobs.map((job, index) => [job, casesOf(job, index)]));
}
