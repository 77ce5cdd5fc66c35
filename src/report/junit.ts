import { createRequire } from 'node:module';
import type { TestSuite } from 'junit-report-builder';
import { now, schedule } from '../process/clock.js';
import type { RunEvent } from '../protocol/events.js';
import { caseId, type CaseResult } from '../protocol/results.js';
import { shortPath } from '../text/source-location.js';
import { clean } from './failure-text.js';
import { addCase, seconds } from './junit-case.js';
import { isStream, writeReportFile } from './report-file.js';
import { orderedResults, type JobRecord, type Reporter, type RunRecord } from './run-record.js';
import { repeatSuffix } from './summary.js';

type Library = typeof import('junit-report-builder').default;

interface Style {
  readonly packageName: string | undefined;
  /** Write only what Jenkins's junit-10.xsd allows. */
  readonly strict: boolean;
}

const SAVE_SECONDS = 1;
/** The library always writes this count. Each suite has its own, which the schema allows. */
const SKIPPED_ON_ROOT = /^(<testsuites(?: \w+="[^"]*")*) skipped="\d+"/m;

function qualify(name: string, { packageName }: Style): string {
  return packageName ? `${packageName}.${name}` : name;
}

function timeSpanOf({ launches, results }: JobRecord): { start: number; end: number } {
  let start = launches[0]?.times.start ?? Infinity;
  let end = launches.at(-1)?.times.end ?? 0;
  for (const { startedAt, duration } of results) {
    start = Math.min(start, startedAt);
    end = Math.max(end, startedAt + duration);
  }
  return { start, end };
}

function describeJob(suite: TestSuite, record: JobRecord, style: Style): void {
  const { job, output, warnings } = record;
  const repeat = repeatSuffix(job);
  const { start, end } = timeSpanOf(record);
  suite.name(clean(qualify(job.name, style) + repeat));
  suite.time(seconds(end - start)).timestamp(new Date(start * 1000));
  for (const warning of warnings) suite.property('warning', clean(warning));
  for (const result of orderedResults(record)) {
    const className = qualify(`${job.name}.${result.suite}`, style);
    const name = result.name + repeat;
    addCase(suite, { className, name, result, file: job.file, output: output.get(caseId(result)) }, style.strict);
  }
}

function describeRunErrors(suite: TestSuite, record: RunRecord, style: Style): void {
  const lines = record.errorsToSave;
  for (const { job, running } of record.jobs) {
    if (running) lines.push(`Running: ${shortPath(job.file)}::${caseId(running.case)}`);
  }
  const failures = [{ message: lines.join('\n') }];
  const result: CaseResult = { suite: 'run', name: 'run', status: 'error', failures, startedAt: now(), duration: 0 };
  suite.name(clean(qualify('launchtest', style))).time(0);
  addCase(suite, { className: qualify('launchtest.run', style), name: 'run', result }, style.strict);
}

/** The JUnit XML of a run so far. Until the run has ended, it holds an error that says so. */
export function junitXml(record: RunRecord, packageName: string | undefined, strict = false): string {
  const library = createRequire(import.meta.url)('junit-report-builder') as Library;
  const builder = library.newBuilder().name(clean(packageName ?? 'launchtest'));
  const style = { packageName, strict };
  for (const job of record.jobs) {
    if (job.results.length > 0) describeJob(builder.testSuite(), job, style);
  }
  if (record.errorsToSave.length > 0) describeRunErrors(builder.testSuite(), record, style);
  const xml = `${builder.build()}\n`;
  return strict ? xml.replace(SKIPPED_ON_ROOT, '$1') : xml;
}

/** Keeps a valid report on disk from the start of the run, so that no older one can be taken for this run's. */
export class JunitReporter implements Reporter {
  #cancelSave: (() => void) | undefined;

  constructor(
    private readonly path: string,
    private readonly packageName: string | undefined,
    private readonly strict = false,
  ) {}

  onEvent({ type }: RunEvent, record: RunRecord): void {
    if (type === 'run-start' || type === 'run-end') this.#save(record);
    if (type === 'case-start' || type === 'case-end') {
      this.#cancelSave ??= schedule(SAVE_SECONDS, () => this.#tryToSave(record));
    }
  }

  #save(record: RunRecord): void {
    this.#cancelSave?.();
    this.#cancelSave = undefined;
    if (record.endedAt === undefined && isStream(this.path)) return;
    writeReportFile(this.path, junitXml(record, this.packageName, this.strict));
  }

  #tryToSave(record: RunRecord): void {
    try {
      this.#save(record);
    } catch {
      // The save at the end of the run reports it, if it lasts.
    }
  }
}
