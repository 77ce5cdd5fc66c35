import type { PageData } from '../page-data.js';
import { button, element, formatSeconds, paragraphs, verdictOf, type Verdict } from './elements.js';

const FILTERS: readonly (readonly [string, Verdict | undefined])[] = [
  ['All', undefined],
  ['Passed', 'passed'],
  ['Failed', 'failed'],
  ['Flaky', 'flaky'],
  ['Skipped', 'skipped'],
];
const HEADLINES = { passed: 'Passed', flaky: 'Passed on a retry', failed: 'Failed' };

type OnFilter = (verdict: Verdict | undefined) => void;

function themeButton(): HTMLElement {
  const { style } = document.documentElement;
  const toggle = button('theme', () => {
    const dark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    style.colorScheme = dark ? 'light' : 'dark';
  });
  toggle.title = 'Switch between light and dark';
  return toggle;
}

function filterButtons(verdicts: readonly Verdict[], onFilter: OnFilter): HTMLElement[] {
  const filters = FILTERS.map(([label, wanted]) => {
    const count = verdicts.filter((each) => !wanted || each === wanted).length;
    const colour = count > 0 && wanted ? wanted : '';
    const choose = (): void => {
      for (const other of filters) other.setAttribute('aria-pressed', String(other === filter));
      onFilter(wanted);
    };
    const filter = button('filter', choose, `${label} `, element('span', `count ${colour}`, String(count)));
    filter.setAttribute('aria-pressed', String(!wanted));
    return filter;
  });
  return filters;
}

function runVerdict({ errors }: PageData, verdicts: readonly Verdict[]): keyof typeof HEADLINES {
  if (errors.length > 0 || verdicts.includes('failed')) return 'failed';
  return verdicts.includes('flaky') ? 'flaky' : 'passed';
}

function warningsBanner(warnings: readonly string[]): HTMLElement {
  const count = warnings.length === 1 ? '1 warning' : `${warnings.length} warnings`;
  return element('details', 'banner flaky', element('summary', '', count), paragraphs(warnings));
}

/** The verdict and the counts, which also filter the list, and what concerns the run as a whole. */
export function summary(data: PageData, onFilter: OnFilter): HTMLElement {
  const { errors, warnings, duration } = data;
  const verdicts = data.files.flatMap(({ cases }) => cases.filter(({ retried }) => !retried).map(verdictOf));
  const verdict = runVerdict(data, verdicts);
  const headline = duration === undefined ? 'Unfinished' : HEADLINES[verdict];
  document.title = [headline, data.title, 'launchtest report'].filter(Boolean).join(' · ');

  const when = new Date(data.startedAt * 1000).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const bar = element('div', 'bar', [
    element('h1', '', 'launchtest', data.title && element('span', 'muted', ` ${data.title}`)),
    element('span', `verdict ${verdict}`, headline),
    element('div', 'filters', filterButtons(verdicts, onFilter)),
    element('span', 'muted when', duration === undefined ? when : `${when} · ${formatSeconds(duration)}`),
    themeButton(),
  ]);
  return element('header', '', [
    bar,
    errors.length > 0 && element('div', 'banner failed', paragraphs(errors)),
    warnings.length > 0 && warningsBanner(warnings),
  ]);
}
