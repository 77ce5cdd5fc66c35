import type { PageData } from '../page-data.js';
import { button, element, formatSeconds, verdictOf, type Verdict } from './elements.js';

const FILTERS: readonly (readonly [string, Verdict | undefined])[] = [
  ['All', undefined],
  ['Passed', 'passed'],
  ['Failed', 'failed'],
  ['Flaky', 'flaky'],
  ['Skipped', 'skipped'],
];

function themeButton(): HTMLElement {
  const { style } = document.documentElement;
  const toggle = button('theme', () => {
    const dark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    style.colorScheme = dark ? 'light' : 'dark';
  });
  toggle.title = 'Switch between light and dark';
  return toggle;
}

/** The verdict and the counts, which also filter the list, and what concerns the run as a whole. */
export function summary(data: PageData, onFilter: (verdict: Verdict | undefined) => void): HTMLElement {
  const verdicts = data.files.flatMap(({ cases }) => cases.filter(({ retried }) => !retried).map(verdictOf));
  const verdict =
    data.errors.length > 0 || verdicts.includes('failed') ? 'failed' : verdicts.includes('flaky') ? 'flaky' : 'passed';
  const word =
    data.duration === undefined
      ? 'Unfinished'
      : { passed: 'Passed', flaky: 'Passed on a retry', failed: 'Failed' }[verdict];
  document.title = [word, data.title, 'launchtest report'].filter(Boolean).join(' · ');

  const filters = FILTERS.map(([label, wanted]) => {
    const count = verdicts.filter((each) => !wanted || each === wanted).length;
    const filter = button(
      'filter',
      () => {
        for (const other of filters) other.setAttribute('aria-pressed', String(other === filter));
        onFilter(wanted);
      },
      `${label} `,
      element('span', `count ${count > 0 && wanted ? wanted : ''}`, String(count)),
    );
    filter.setAttribute('aria-pressed', String(!wanted));
    return filter;
  });

  const { errors, warnings, duration } = data;
  const when = new Date(data.startedAt * 1000).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const bar = element('div', 'bar', [
    element('h1', '', 'launchtest', data.title && element('span', 'muted', ` ${data.title}`)),
    element('span', `verdict ${verdict}`, word),
    element('div', 'filters', filters),
    element('span', 'muted when', duration === undefined ? when : `${when} · ${formatSeconds(duration)}`),
    themeButton(),
  ]);
  const warningCount = element('summary', '', warnings.length === 1 ? '1 warning' : `${warnings.length} warnings`);
  return element('header', '', [
    bar,
    errors.length > 0 &&
      element(
        'div',
        'banner failed',
        errors.map((error) => element('p', '', error)),
      ),
    warnings.length > 0 &&
      element(
        'details',
        'banner flaky',
        warningCount,
        warnings.map((warning) => element('p', '', warning)),
      ),
  ]);
}
