import { createRequire } from 'node:module';
import type { TestCase, TestSuite } from 'junit-report-builder';
import { now, schedule } from '../process/clock.js';
import { stripAnsi } from '../process/plain-text.js';
import type { RunEvent } from '../protocol/events.js';
import { caseId, type CaseResult } from '../protocol/results.js';
import { shortPath } from '../text/source-location.js';
import { formatFailure, printable } from './failure-text.js';
import { isStream, writeReportFile } from './report-file.js';
import { orderedResults, type JobRecord, type Reporter, type RunRecord } from './run-record.js';
import { repeatSuffix } from './summary.js';

/** The part of xmlbuilder's elements, which the library builds on, that is used here. */
interface XmlElement {
  readonly name: string;
  readonly children: readonly XmlElement[];
  att(name: string, value: string | number): unknown;
  txt(text: string): unknown;
  ele(name: string): XmlElement;
}

const SAVE_SECONDS = 1;

function clean(text: string): string {
  return printable(stripAnsi(text));
}

function seconds(value: number): number {
  return Math.round(Math.max(value, 0) * 1000) / 1000;
}

/** The library has no `line` and no skip message, and its CDATA is malformed if the text holds `]]>` twice. */
function afterBuild(testCase: TestCase, amend: (element: XmlElement) => void): void {
  const build = testCase.build.bind(testCase);
  testCase.build = (parent) => {
    const element = build(parent);
    amend(element as unknown as XmlElement);
    return element;
  };
}

function addCase(
  suite: TestSuite,
  className: string,
  name: string,
  result: CaseResult,
  file: string | undefined,
  output = '',
): void {
  const testCase = suite.testCase().className(clean(className)).name(clean(name)).time(seconds(result.duration));
  if (file) testCase.file(clean(shortPath(result.location?.file ?? file)));
  const details =
    'failures' in result ? clean(result.failures.map((failure) => formatFailure(failure)).join('\n\n')) : '';
  if (result.status === 'failed' || result.status === 'error') {
    const [first] = result.failures;
    testCase[result.status === 'failed' ? 'failure' : 'error'](
      clean(first?.message.slice(0, 1000) ?? ''),
      first?.type && clean(first.type),
    );
  } else if (result.status === 'flaky') testCase.property('flaky', 'true');
  else if (result.status !== 'passed') testCase.skipped();

  afterBuild(testCase, (element) => {
    const verdict = element.children.find((child) => ['failure', 'error', 'skipped'].includes(child.name));
    if (result.location) element.att('line', result.location.line);
    if ('reason' in result) verdict?.att('message', clean(result.reason));
    else if (verdict) verdict.txt(details);
    // Maven Surefire's element for a pass on a retry, which Jenkins shows as flaky.
    else if (result.status === 'flaky' && 'failures' in result) {
      const flaky = element.ele('flakyFailure');
      flaky.att('message', clean(result.failures[0]?.message.slice(0, 1000) ?? ''));
      flaky.ele('stackTrace').txt(details);
    }
    if (output) element.ele('system-out').txt(clean(output));
  });
}

/** The JUnit XML of a run so far. Until the run has ended, it holds an error that says so. */
export function junitXml(record: RunRecord, packageName: string | undefined): string {
  const library = createRequire(import.meta.url)(
    'junit-report-builder',
  ) as typeof import('junit-report-builder').default;
  const builder = library.newBuilder().name(clean(packageName ?? 'launchtest'));
  const qualify = (name: string): string => (packageName ? `${packageName}.${name}` : name);

  const addJob = (jobRecord: JobRecord): void => {
    const { job, output, warnings } = jobRecord;
    const results = orderedResults(jobRecord);
    const repeat = repeatSuffix(job);
    const start = results.reduce(
      (time, { startedAt }) => Math.min(time, startedAt),
      jobRecord.launches[0]?.times.start ?? Infinity,
    );
    const end = results.reduce(
      (time, { startedAt, duration }) => Math.max(time, startedAt + duration),
      jobRecord.launches.at(-1)?.times.end ?? 0,
    );
    const suite = builder
      .testSuite()
      .name(clean(qualify(job.name) + repeat))
      .time(seconds(end - start))
      .timestamp(new Date(start * 1000));
    for (const warning of warnings) suite.property('warning', clean(warning));
    for (const result of results) {
      addCase(
        suite,
        qualify(`${job.name}.${result.suite}`),
        result.name + repeat,
        result,
        job.file,
        output.get(caseId(result)),
      );
    }
  };
  record.jobs.filter(({ results }) => results.length > 0).forEach(addJob);

  const errors = record.errorsToSave;
  if (errors.length > 0) {
    const running = record.jobs.flatMap(({ job, running: test }) =>
      test ? `\nRunning: ${shortPath(job.file)}::${caseId(test.case)}` : [],
    );
    const result: CaseResult = {
      suite: 'run',
      name: 'run',
      status: 'error',
      failures: [{ message: errors.join('\n') + running.join('') }],
      startedAt: now(),
      duration: 0,
    };
    addCase(
      builder
        .testSuite()
        .name(clean(qualify('launchtest')))
        .time(0),
      qualify('launchtest.run'),
      'run',
      result,
      undefined,
    );
  }
  return `${builder.build()}\n`;
}

/** Keeps a valid report on disk from the start of the run, so that no older one can be taken for this run's. */
export class JunitReporter implements Reporter {
  #cancelSave: (() => void) | undefined;

  constructor(
    private readonly path: string,
    private readonly packageName: string | undefined,
  ) {}

  onEvent(event: RunEvent, record: RunRecord): void {
    const save = (): void => {
      this.#cancelSave?.();
      this.#cancelSave = undefined;
      if (record.endedAt !== undefined || !isStream(this.path)) {
        writeReportFile(this.path, junitXml(record, this.packageName));
      }
    };
    if (event.type === 'run-start' || event.type === 'run-end') save();
    else if (event.type === 'case-start' || event.type === 'case-end') {
      this.#cancelSave ??= schedule(SAVE_SECONDS, () => {
        try {
          save();
        } catch {
          // The save at the end of the run reports it, if it lasts.
        }
      });
    }
  }
}
