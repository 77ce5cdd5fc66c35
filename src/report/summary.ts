import type { Job } from '../protocol/events.js';
import { caseId, isFailure, type CaseInfo, type CaseResult } from '../protocol/results.js';
import { shortPath } from '../text/source-location.js';
import { formatDuration } from './duration.js';
import { printable, type Paint, type Palette } from './failure-text.js';
import type { RunRecord } from './run-record.js';

type SummaryPalette = Palette & { readonly yellow: Paint };

export function caseTitle({ suite, name }: CaseInfo): string {
  return printable(`${suite} › ${name}`);
}

export function repeatSuffix({ repetition }: Job): string {
  return repetition === undefined ? '' : ` (repeat ${repetition})`;
}

export function jobTitle(job: Job): string {
  return printable(shortPath(job.file)) + repeatSuffix(job);
}

function section(title: string, lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  const indented = lines.map((line) => `  ${line.replaceAll('\n', '\n  ')}`);
  return ['', title, ...indented];
}

function failureRates(record: RunRecord): string[] {
  const rates = new Map<string, { failed: number; ran: number }>();
  const rounds = new Map<string, number>();
  for (const { job, state } of record.jobs) {
    if (state === 'finished') rounds.set(job.file, (rounds.get(job.file) ?? 0) + 1);
  }
  const repeated = record.jobs.filter(({ job }) => job.repetition !== undefined);
  for (const { job, results, cases } of repeated) {
    const tests = new Set(cases.map(caseId));
    for (const result of results.filter(({ status }) => status !== 'skipped' && status !== 'not-run')) {
      const title = `${shortPath(job.file)} › ${caseTitle(result)}`;
      const rate = rates.get(title) ?? { failed: 0, ran: 0 };
      // A launch or a hook has a case only in the rounds in which it fails.
      const ran = tests.has(caseId(result)) ? rate.ran + 1 : rounds.get(job.file)!;
      rates.set(title, { failed: rate.failed + Number('failures' in result), ran });
    }
  }
  return [...rates].map(([title, { failed, ran }]) => {
    const percent = `${Math.round((100 * failed) / ran)}%`;
    return `${percent.padStart(4)}  ${failed}/${ran}  ${title}`;
  });
}

function counts(record: RunRecord, { green, red, yellow, dim }: SummaryPalette): string {
  const { tally } = record;
  const deselected = record.jobs.reduce((sum, job) => sum + job.deselected, 0);
  const errors = tally.error + Math.min(record.errors.length, 1);
  const parts: [number, string, Paint][] = [
    [tally.passed, 'passed', green],
    [tally.flaky, 'flaky', yellow],
    [tally.failed, 'failed', red],
    [errors, errors === 1 ? 'error' : 'errors', red],
    [tally.skipped, 'skipped', dim],
    [tally.xfailed, 'xfailed', dim],
    [tally['not-run'], 'not run', yellow],
    [deselected, 'deselected', dim],
  ];
  const shown = parts.filter(([count]) => count > 0).map(([count, word, paint]) => paint(`${count} ${word}`));
  return `${shown.join(', ') || 'No tests ran'} in ${formatDuration(record.endedAt! - record.startedAt)}`;
}

/** A result, and the word that selects its test on the command line. */
interface ListedCase {
  readonly result: CaseResult;
  readonly path: string;
}

function listCases({ jobs }: RunRecord): ListedCase[] {
  return jobs.flatMap(({ job, results }) =>
    results.map((result) => ({ result, path: printable(`${shortPath(job.file)}::${caseId(result)}`) })),
  );
}

function pathsWhere(cases: readonly ListedCase[], accept: (result: CaseResult) => boolean): string[] {
  const paths = cases.filter(({ result }) => accept(result)).map(({ path }) => path);
  return [...new Set(paths)];
}

function slowest(cases: readonly ListedCase[], count: number | undefined): string[] {
  if (count === undefined) return [];
  const sorted = cases.toSorted((a, b) => b.result.duration - a.result.duration);
  const shown = count === 0 ? sorted : sorted.slice(0, count);
  return shown.map(({ result, path }) => `${formatDuration(result.duration).padStart(8)}  ${path}`);
}

function keptBags({ jobs }: RunRecord): string[] {
  const files = jobs.flatMap(({ launches }) => launches).flatMap(({ keptFiles }) => keptFiles);
  return files.filter(({ name }) => name === 'bag').map(({ path }) => printable(shortPath(path)));
}

/** Every warning of the run, once. */
export function allWarnings(record: RunRecord, { nameFiles }: { readonly nameFiles: boolean }): string[] {
  const ofFiles = record.jobs.flatMap(({ job, warnings }) =>
    warnings.map((warning) => (nameFiles ? `${shortPath(job.file)}: ${warning}` : warning)),
  );
  return [...new Set([...ofFiles, ...record.warnings])];
}

/** The lines that close a run. `durations` is how many of the slowest tests to list; 0 lists all. */
export function formatSummary(record: RunRecord, palette: SummaryPalette, durations: number | undefined): string[] {
  const { red, yellow, bold } = palette;
  const cases = listCases(record);
  const files = new Set(record.jobs.map(({ job }) => job.file));
  const warnings = allWarnings(record, { nameFiles: files.size > 1 });
  const flaky = pathsWhere(cases, ({ status }) => status === 'flaky');
  const failed = [...pathsWhere(cases, isFailure), ...record.errors.map(printable)];
  return [
    ...section(bold('Slowest'), slowest(cases, durations)),
    ...section(bold('Failure rates'), failureRates(record)),
    ...section(bold('Snapshots written'), [...record.writtenSnapshots].map(shortPath).map(printable)),
    ...section(bold('Bags of the launches that failed'), keptBags(record)),
    ...section(yellow('Warnings'), warnings.map(printable)),
    ...section(yellow('Flaky: passed only on a retry'), flaky),
    ...section(red('Failed'), failed),
    '',
    counts(record, palette),
  ];
}
