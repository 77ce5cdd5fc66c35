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

function noteOn(test: CaseData): string {
  if (test.retried) return 'retried';
  return ran(test) ? formatSeconds(test.duration) : statusText(test);
}

function label(name: string, note: string): HTMLElement[] {
  return [element('span', 'name', name), element('span', 'time', note)];
}

/**
 * Files, their launches and their tests. Each is a link within the page, so that Back works and an address can
 * be shared.
 */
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
    const sections = files.map((file, index) => this.#file(file, index));
    this.root = element('nav', '', search, element('div', 'files', sections, this.#nothing));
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
    const firstFailure = failures.find(({ test }) => !test!.retried) ?? failures[0];
    const chosen = this.#entries.get(address) ?? firstFailure ?? entries[0];
    this.root.querySelector('[aria-current]')?.removeAttribute('aria-current');
    chosen?.link.setAttribute('aria-current', 'true');
    chosen?.link.scrollIntoView({ block: 'nearest' });
    return chosen;
  }

  #add(address: string, entry: Entry): void {
    entry.link.href = address;
    this.#entries.set(address, entry);
  }

  #file(file: FileData, fileIndex: number): HTMLElement {
    const address = `#file-${fileIndex + 1}`;
    const groups = file.launches.map(({ name, end }, index) => {
      const link = element('a', 'launch', label(name, formatSeconds(end)));
      this.#add(`${address}-launch-${index + 1}`, { file, launch: index, link });
      return element('div', '', link);
    });
    const withoutLaunch = element('div', '');
    file.cases.forEach((test, index) => {
      const link = element('a', 'test', statusIcon(test), label(test.title, noteOn(test)));
      this.#add(`${address}-test-${index + 1}`, { file, launch: test.launch, test, link });
      const group = groups[test.launch ?? -1] ?? withoutLaunch;
      group.append(link);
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
