import type { CaseData, FileData } from '../page-data.js';
import { element, formatSeconds, ran, searchBox, statusIcon, statusText, verdictOf, type Verdict } from './elements.js';

/** A test, or a launch with no test chosen. */
export interface Selection {
  readonly file: FileData;
  readonly launch: number | undefined;
  readonly test?: CaseData;
}

interface Entry extends Selection {
  readonly link: HTMLAnchorElement;
}

/** Files, their launches and their tests. Each is a link within the page, so that Back works and an address can be shared. */
export class TestList {
  readonly root: HTMLElement;
  readonly #entries = new Map<string, Entry>();
  readonly #groups: HTMLElement[] = [];
  readonly #nothing = element('p', 'empty', 'No test matches.');
  #verdict: Verdict | undefined;
  #words: string[] = [];

  constructor(files: readonly FileData[]) {
    const search = searchBox('Filter tests', (text) => {
      this.#words = text.toLowerCase().split(/\s+/);
      this.#refilter();
    });
    this.root = element(
      'nav',
      '',
      search,
      element(
        'div',
        'files',
        files.map((file, index) => this.#file(file, index)),
        this.#nothing,
      ),
    );
    this.#nothing.hidden = true;
  }

  filter(verdict: Verdict | undefined): void {
    this.#verdict = verdict;
    this.#refilter();
  }

  addressOf(test: CaseData): string {
    return [...this.#entries].find(([, entry]) => entry.test === test)![0];
  }

  /** Marks what the address names. By default that is the first failure, or else the first launch. */
  select(address: string): Selection | undefined {
    const entries = [...this.#entries.values()];
    const failures = entries.filter(({ test }) => test && verdictOf(test) === 'failed');
    const chosen =
      this.#entries.get(address) ?? failures.find(({ test }) => !test!.retried) ?? failures[0] ?? entries[0];
    this.root.querySelector('[aria-current]')?.removeAttribute('aria-current');
    chosen?.link.setAttribute('aria-current', 'true');
    chosen?.link.scrollIntoView({ block: 'nearest' });
    return chosen;
  }

  #file(file: FileData, fileIndex: number): HTMLElement {
    const add = (
      address: string,
      link: HTMLAnchorElement,
      launch: number | undefined,
      test?: CaseData,
    ): HTMLElement => {
      link.href = address;
      this.#entries.set(address, { file, launch, test, link });
      return link;
    };
    const groups = file.launches.map(({ name, end }, index) => {
      const link = element('a', 'launch', element('span', 'name', name), element('span', 'time', formatSeconds(end)));
      return element('div', '', add(`#file-${fileIndex + 1}-launch-${index + 1}`, link, index));
    });
    const withoutLaunch = element('div', '');
    file.cases.forEach((test, index) => {
      const note = test.retried ? 'retried' : ran(test) ? formatSeconds(test.duration) : statusText(test);
      const link = element(
        'a',
        'test',
        statusIcon(test),
        element('span', 'name', test.title),
        element('span', 'time', note),
      );
      (groups[test.launch ?? -1] ?? withoutLaunch).append(
        add(`#file-${fileIndex + 1}-test-${index + 1}`, link, test.launch, test),
      );
    });
    const root = element('details', 'file', element('summary', '', file.title), groups, withoutLaunch);
    root.open = true;
    this.#groups.push(root, ...groups);
    return root;
  }

  #refilter(): void {
    for (const { file, test, link } of this.#entries.values()) {
      if (!test) continue;
      const text = [file.title, test.title, ...test.tags].join(' ').toLowerCase();
      const wanted = !this.#verdict || (verdictOf(test) === this.#verdict && !test.retried);
      link.hidden = !wanted || !this.#words.every((word) => text.includes(word));
    }
    const filtering = this.#verdict !== undefined || this.#words.some(Boolean);
    for (const group of this.#groups) group.hidden = filtering && !group.querySelector('.test:not([hidden])');
    this.#nothing.hidden = !filtering || this.#groups.some(({ hidden }) => !hidden);
  }
}
