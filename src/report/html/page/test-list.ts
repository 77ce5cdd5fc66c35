import type { CaseData, FileData } from '../page-data.js';
import {
  element,
  formatSeconds,
  ran,
  searchBox,
  statusIcon,
  statusText,
  verdictOf,
  type Child,
  type Verdict,
} from './elements.js';
import { keyed, patch } from './patch.js';

/** A test, or a launch with no test chosen. */
interface Selection {
  readonly address: string;
  readonly file: FileData;
  readonly launch: number | undefined;
  readonly test?: CaseData;
}

export const launchAddress = (file: FileData, index: number): string => `#${file.id}-launch-${index + 1}`;
export const testAddress = (file: FileData, test: CaseData): string => `#${file.id}-${test.id}`;

function entriesOf(file: FileData): Selection[] {
  return [
    ...file.launches.map((_, launch) => ({ address: launchAddress(file, launch), file, launch })),
    ...file.cases.map((test) => ({ address: testAddress(file, test), file, launch: test.launch, test })),
  ];
}

function noteOn(test: CaseData): string {
  if (test.retried) return 'retried';
  if (test.status === 'waiting') return '';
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
  /** Makes what stands beside a file or a test in a live page. */
  controlsFor: ((file: FileData, test?: CaseData) => Child) | undefined;
  readonly #list = element('div', 'files');
  #files: readonly FileData[] = [];
  #current: string | undefined;
  #verdict: Verdict | undefined;
  #words: string[] = [];

  constructor() {
    const search = searchBox('Filter tests', (text) => {
      this.#words = text.toLowerCase().split(/\s+/).filter(Boolean);
      this.#render();
    });
    this.root = element('nav', '', search, this.#list);
  }

  /** They are drawn with the next `select`. */
  update(files: readonly FileData[]): void {
    this.#files = files;
  }

  filter(verdict: Verdict | undefined): void {
    this.#verdict = verdict;
    this.#render();
  }

  /** Marks what the address names. By default that is the first failure, or else the first launch. */
  select(address: string, bringIntoSight: boolean): Selection | undefined {
    const entries = this.#files.flatMap(entriesOf);
    const failures = entries.filter(({ test }) => test && verdictOf(test) === 'failed');
    const firstFailure = failures.find(({ test }) => !test!.retried) ?? failures[0];
    const chosen = entries.find((entry) => entry.address === address) ?? firstFailure ?? entries[0];
    const hasMoved = chosen?.address !== this.#current;
    this.#current = chosen?.address;
    this.#render();
    if (bringIntoSight || hasMoved) this.#list.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' });
    return chosen;
  }

  /** The tests that the filters let through. There is no list while nothing is filtered. */
  get filtered(): Selection[] | undefined {
    if (!this.#isFiltering) return undefined;
    return this.#files.flatMap(entriesOf).filter(({ file, test }) => test && this.#isWanted(file, test));
  }

  get #isFiltering(): boolean {
    return this.#verdict !== undefined || this.#words.length > 0;
  }

  #isWanted(file: FileData, test: CaseData): boolean {
    const text = [file.title, test.title, ...test.tags].join(' ').toLowerCase();
    const hasVerdict = !this.#verdict || (verdictOf(test) === this.#verdict && !test.retried);
    return hasVerdict && this.#words.every((word) => text.includes(word));
  }

  #render(): void {
    const sections = this.#files.map((file) => this.#file(file)).filter(Boolean);
    const nothingMatches = this.#isFiltering && sections.length === 0;
    patch(this.#list, nothingMatches ? [element('p', 'empty', 'No test matches.')] : sections);
  }

  #link(className: string, address: string, content: readonly Child[]): HTMLElement {
    const link = Object.assign(element('a', className, content), { href: address });
    if (address === this.#current) link.setAttribute('aria-current', 'true');
    return keyed(address, link);
  }

  #test(file: FileData, test: CaseData): HTMLElement {
    const address = testAddress(file, test);
    const link = this.#link('test', address, [statusIcon(test), ...label(test.title, noteOn(test))]);
    return this.controlsFor ? keyed(address, element('div', 'entry', link, this.controlsFor(file, test))) : link;
  }

  #file(file: FileData): Child {
    const wanted = file.cases.filter((test) => this.#isWanted(file, test));
    if (this.#isFiltering && wanted.length === 0) return undefined;
    const linksOf = (launch: number | undefined): HTMLElement[] =>
      wanted.filter((test) => test.launch === launch).map((test) => this.#test(file, test));
    const groups = file.launches.flatMap(({ name, end }, index) => {
      const tests = linksOf(index);
      if (this.#isFiltering && tests.length === 0) return [];
      return [this.#link('launch', launchAddress(file, index), label(name, formatSeconds(end))), ...tests];
    });
    const heading = element('summary', '', file.title, this.controlsFor?.(file));
    const root = element('details', 'file', heading, groups, linksOf(undefined));
    root.open = true;
    return keyed(file.id, root);
  }
}
