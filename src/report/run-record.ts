import { now } from '../process/clock.js';
import type { Job, ProcessChange, RunEvent } from '../protocol/events.js';
import type { Inspection } from '../protocol/inspection.js';
import { caseId, isFailure, type CaseInfo, type CaseResult } from '../protocol/results.js';

/** Consumes the run's events. The record has taken in each event before any reporter sees it. */
export interface Reporter {
  onEvent(event: RunEvent, record: RunRecord): void;
}

export interface LaunchRecord {
  readonly name: string;
  readonly times: { start: number; ready?: number; stopping?: number; end?: number };
  /** What happened to each process, by name. */
  readonly processes: Map<string, (ProcessChange & { readonly time: number })[]>;
  keptFiles: { readonly name: string; readonly path: string }[];
}

export interface JobRecord {
  readonly job: Job;
  state: 'queued' | 'running' | 'finished';
  cases: readonly CaseInfo[];
  deselected: number;
  running: { readonly case: CaseInfo; readonly time: number } | undefined;
  /** How far some long work has got. */
  progress?: string;
  readonly results: CaseResult[];
  /** Failures that were followed by a retry. */
  readonly retried: CaseResult[];
  readonly launches: LaunchRecord[];
  readonly warnings: string[];
  readonly inspections: Inspection[];
  /** The end of what each test printed, by case id. */
  readonly output: Map<string, string>;
}

type Tally = Record<CaseResult['status'], number>;

const LONGEST_OUTPUT = 16_000;
const UNFINISHED = 'The run did not finish: launchtest was killed, or is still running.';

function newJobRecord(job: Job): JobRecord {
  return {
    job,
    state: 'queued',
    cases: [],
    deselected: 0,
    running: undefined,
    results: [],
    retried: [],
    launches: [],
    warnings: [],
    inspections: [],
    output: new Map(),
  };
}

/** All that has happened in a run so far, gathered from its events. */
export class RunRecord {
  jobs: readonly JobRecord[] = [];
  readonly warnings: string[] = [];
  /** What fails the run as a whole. */
  readonly errors: string[] = [];
  readonly usedArguments = new Set<string>();
  readonly writtenSnapshots = new Set<string>();
  startedAt = now();
  endedAt: number | undefined;

  get results(): CaseResult[] {
    return this.jobs.flatMap(({ results }) => results);
  }

  /** The errors for a report that is saved now, which must not pass for a finished run. */
  get errorsToSave(): string[] {
    return [...this.errors, ...(this.endedAt === undefined ? [UNFINISHED] : [])];
  }

  get tally(): Tally {
    const tally: Tally = { passed: 0, flaky: 0, failed: 0, error: 0, skipped: 0, xfailed: 0, 'not-run': 0 };
    for (const { status } of this.results) tally[status]++;
    return tally;
  }

  take(event: RunEvent): void {
    switch (event.type) {
      case 'run-start':
        this.startedAt = event.time;
        this.jobs = event.jobs.map(newJobRecord);
        break;
      case 'run-warning':
        this.warnings.push(event.message);
        break;
      case 'run-error':
        this.errors.push(event.message);
        break;
      case 'run-end':
        this.endedAt = event.time;
        break;
      default:
        this.#takeForJob(event, this.jobs[event.job.index]!);
    }
  }

  #takeForJob(event: Extract<RunEvent, { job: Job }>, record: JobRecord): void {
    const launch = record.launches.at(-1);
    switch (event.type) {
      case 'job-start':
      case 'job-end':
        record.state = event.type === 'job-start' ? 'running' : 'finished';
        break;
      case 'collected':
        record.cases = event.cases;
        record.deselected = event.deselected;
        break;
      case 'case-start':
        record.running = event;
        break;
      case 'case-end':
      case 'case-retry':
        record.running = undefined;
        if (isFailure(event.result)) withdrawPass(record, event.result);
        record[event.type === 'case-end' ? 'results' : 'retried'].push(event.result);
        break;
      case 'launch':
        if (event.change === 'start') {
          const times = { start: event.time };
          record.launches.push({ name: event.launch, times, processes: new Map(), keptFiles: [] });
        } else if (launch) launch.times[event.change] = event.time;
        break;
      case 'process': {
        const changes = launch?.processes.get(event.process) ?? [];
        changes.push(event);
        launch?.processes.set(event.process, changes);
        break;
      }
      case 'output':
        if (record.running && event.source === undefined) {
          const id = caseId(record.running.case);
          const printed = (record.output.get(id) ?? '') + event.text;
          record.output.set(id, printed.slice(-LONGEST_OUTPUT));
        }
        break;
      case 'warning':
        if (!record.warnings.includes(event.message)) record.warnings.push(event.message);
        break;
      case 'kept-file':
        launch?.keptFiles.push({ name: event.name, path: event.path });
        break;
      case 'dropped-file':
        if (launch) launch.keptFiles = launch.keptFiles.filter(({ path }) => path !== event.path);
        break;
      case 'progress':
        record.progress = event.text;
        break;
      case 'snapshot-written':
        this.writtenSnapshots.add(event.path);
        break;
      case 'arguments-used':
        for (const name of event.names) this.usedArguments.add(name);
        break;
      case 'inspection':
        record.inspections.push(event.inspection);
        break;
    }
  }
}

/** A test that passed can still fail when its launch is repeated for the sake of another. */
function withdrawPass({ results }: JobRecord, { suite, name }: CaseInfo): void {
  const index = results.findIndex((result) => result.name === name && result.suite === suite && !isFailure(result));
  if (index >= 0) results.splice(index, 1);
}

/** A job's results in the order in which the tests are written, and then those that belong to no test. */
export function orderedResults({ cases, results }: JobRecord): CaseResult[] {
  const places = new Map(cases.map((info, index) => [caseId(info), index]));
  const placeOf = (result: CaseResult): number => places.get(caseId(result)) ?? cases.length;
  return results.toSorted((a, b) => placeOf(a) - placeOf(b));
}
