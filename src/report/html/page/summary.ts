import type { PageData } from '../page-data.js';
import { button, element, formatSeconds, paragraphs, pressed, verdictOf, type Verdict } from './elements.js';
import { patch } from './patch.js';
import { themeButton } from './theme.js';

const FILTERS: readonly (readonly [string, Verdict | undefined])[] = [
  ['All', undefined],
  ['Passed', 'passed'],
  ['Failed', 'failed'],
  ['Flaky', 'flaky'],
  ['Skipped', 'skipped'],
];
const HEADLINES = {
  passed: 'Passed',
  flaky: 'Passed on a retry',
  failed: 'Failed',
  running: 'Running',
  waiting: 'Not run',
  skipped: 'Passed so far',
};

function runVerdict({ errors, running, live }: PageData, verdicts: readonly Verdict[]): keyof typeof HEADLINES {
  if (running) return 'running';
  if (errors.length > 0 || verdicts.includes('failed')) return 'failed';
  if (live && verdicts.every((each) => each === 'waiting')) return 'waiting';
  if (verdicts.includes('waiting')) return 'skipped';
  return verdicts.includes('flaky') ? 'flaky' : 'passed';
}

function warningsBanner(warnings: readonly string[]): HTMLElement {
  const count = warnings.length === 1 ? '1 warning' : `${warnings.length} warnings`;
  return element('details', 'banner flaky', element('summary', '', count), paragraphs(warnings));
}

/** The verdict and the counts, which also filter the list, and what concerns the run as a whole. */
export class Summary {
  readonly root = element('header', '');
  #filter: Verdict | undefined;

  constructor(private readonly onFilter: (verdict: Verdict | undefined) => void) {}

  update(data: PageData): void {
    const { errors, warnings, duration, running, live } = data;
    const verdicts = data.files.flatMap(({ cases }) => cases.filter(({ retried }) => !retried).map(verdictOf));
    const verdict = runVerdict(data, verdicts);
    const isCutOff = duration === undefined && !running && !live;
    const headline = isCutOff ? 'Unfinished' : HEADLINES[verdict];
    document.title = [headline, data.title, live ? 'launchtest' : 'launchtest report'].filter(Boolean).join(' · ');

    const when = new Date(data.startedAt * 1000).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
    const bar = element('div', 'bar', [
      element('h1', '', 'launchtest', data.title && element('span', 'muted', ` ${data.title}`)),
      element('span', `verdict ${verdict}`, headline),
      element('div', 'filters', this.#filterButtons(data, verdicts)),
      element('span', 'muted when', duration === undefined ? when : `${when} · ${formatSeconds(duration)}`),
      themeButton(),
    ]);
    patch(this.root, [
      bar,
      errors.length > 0 && element('div', 'banner failed', paragraphs(errors)),
      warnings.length > 0 && warningsBanner(warnings),
    ]);
  }

  #filterButtons(data: PageData, verdicts: readonly Verdict[]): HTMLElement[] {
    return FILTERS.map(([label, wanted]) => {
      const count = verdicts.filter((each) => !wanted || each === wanted).length;
      const colour = count > 0 && wanted ? wanted : '';
      const choose = (): void => {
        this.#filter = wanted;
        this.update(data);
        this.onFilter(wanted);
      };
      const filter = button('filter', choose, `${label} `, element('span', `count ${colour}`, String(count)));
      return pressed(wanted === this.#filter, filter);
    });
  }
}
