import type { Job } from '../protocol/events.js';
import { caseId, isFailure, type CaseInfo } from '../protocol/results.js';
import { shortPath } from '../text/source-location.js';
import { printable, type Paint, type Palette } from './failure-text.js';
import type { RunRecord, Tally } from './run-record.js';

export type SummaryPalette = Palette & { readonly yellow: Paint };

export function caseTitle({ suite, name }: CaseInfo): string {
  return printable(`${suite} › ${name}`);
}

export function repeatSuffix({ repetition }: Job): string {
  return repetition === undefined ? '' : ` (repeat ${repetition})`;
}

export function jobTitle(job: Job): string {
  return printable(shortPath(job.file)) + repeatSuffix(job);
}

export function formatDuration(seconds: number): string {
  return seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line.replaceAll('\n', '\n  ')}`)];
}

function failureRates(record: RunRecord): string[] {
  const rates = new Map<string, { failed: number; ran: number }>();
  const rounds = new Map<string, number>();
  for (const { job, state } of record.jobs) {
    if (state === 'finished') rounds.set(job.file, (rounds.get(job.file) ?? 0) + 1);
  }
  for (const { job, results, cases } of record.jobs.filter(({ job: { repetition } }) => repetition !== undefined)) {
    const tests = new Set(cases.map(caseId));
    for (const result of results.filter(({ status }) => status !== 'skipped' && status !== 'not-run')) {
      const title = `${shortPath(job.file)} › ${caseTitle(result)}`;
      const rate = rates.get(title) ?? { failed: 0, ran: 0 };
      // A launch or a hook has a case only in the rounds in which it fails.
      const ran = tests.has(caseId(result)) ? rate.ran + 1 : rounds.get(job.file)!;
      rates.set(title, { failed: rate.failed + Number('failures' in result), ran });
    }
  }
  return [...rates].map(
    ([title, { failed, ran }]) => `${`${Math.round((100 * failed) / ran)}%`.padStart(4)}  ${failed}/${ran}  ${title}`,
  );
}

function counts(record: RunRecord, { green, red, yellow, dim }: SummaryPalette): string {
  const tally: Tally = record.tally;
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

/** The lines that close a run. `durations` is how many of the slowest tests to list; 0 lists all. */
export function formatSummary(record: RunRecord, palette: SummaryPalette, durations: number | undefined): string[] {
  const { red, yellow, bold } = palette;
  const cases = record.jobs.flatMap(({ job, results }) =>
    results.map((result) => ({ result, path: printable(`${shortPath(job.file)}::${caseId(result)}`) })),
  );
  const paths = (accept: (entry: (typeof cases)[number]) => boolean): string[] => [
    ...new Set(cases.filter(accept).map(({ path }) => path)),
  ];
  const slowest =
    durations === undefined
      ? []
      : cases.toSorted((a, b) => b.result.duration - a.result.duration).slice(0, durations || undefined);
  const several = new Set(record.jobs.map(({ job }) => job.file)).size > 1;
  const warnings = record.jobs.flatMap(({ job, warnings: own }) =>
    own.map((warning) => (several ? `${shortPath(job.file)}: ${warning}` : warning)),
  );
  return [
    ...section(
      bold('Slowest'),
      slowest.map(({ result, path }) => `${formatDuration(result.duration).padStart(8)}  ${path}`),
    ),
    ...section(bold('Failure rates'), failureRates(record)),
    ...section(yellow('Warnings'), [...new Set([...warnings, ...record.warnings])].map(printable)),
    ...section(
      yellow('Flaky: passed only on a retry'),
      paths(({ result }) => result.status === 'flaky'),
    ),
    ...section(red('Failed'), [...paths(({ result }) => isFailure(result)), ...record.errors.map(printable)]),
    '',
    counts(record, palette),
  ];
}
