import type { CaseData, LaunchData } from '../page-data.js';
import { button, element, paragraphs, ran, searchBox, verdictOf, withTooltip, type Child } from './elements.js';
import { mergeLog, type Row, type Source } from './log-rows.js';

/** As in log.css. */
const ROW_HEIGHT = 20;
const SPARE_ROWS = 20;
const MOST_MARKS_IN_A_ROW = 100;
/** In characters. */
const WIDEST_SOURCE = 28;

function levelOf(text: string): string {
  const level = /\b(?:(ERROR|FATAL)|WARN(?:ING)?)\b/.exec(text.slice(0, 80));
  if (!level) return '';
  return level[1] ? 'level-error' : 'level-warning';
}

function omissionsNote(omissions: readonly string[]): HTMLElement {
  const lines = paragraphs(omissions);
  if (lines.length === 1) return element('div', 'banner flaky omissions', lines);
  const summary = element('summary', '', `${lines.length} logs are not here in full`);
  return element('details', 'banner flaky omissions', summary, lines);
}

/** The merged log of a launch. Only the rows in sight are in the document. */
export class LogView {
  readonly root: HTMLElement;
  readonly #all: readonly Row[];
  readonly #chosen = new Set<Source>();
  readonly #search = searchBox('Filter the log', (text) => this.#searchFor(text));
  readonly #count = element('span', 'muted line-count');
  readonly #window = element('div', 'window');
  readonly #sheet = element('div', 'sheet', this.#window);
  readonly #scroller = element('div', 'rows', this.#sheet);
  #rows: readonly Row[] = [];
  #pattern: RegExp | undefined;
  #test: CaseData | undefined;
  /** The rows that are drawn. Drawing them again would lose the reader's selection. */
  #drawn = new Map<Row, HTMLElement>();

  constructor(launch: LaunchData, tests: readonly CaseData[]) {
    const { sources, rows } = mergeLog(launch, tests);
    this.#all = rows;
    const chips = sources.map((source) => this.#chip(source));
    this.root = element('section', 'log card', [
      element('div', 'toolbar', element('h3', '', 'Log'), this.#search, element('div', 'chips', chips), this.#count),
      launch.omissions.length > 0 && omissionsNote(launch.omissions),
      this.#scroller,
    ]);
    const longestName = Math.max(...sources.map(({ name }) => name.length));
    this.#scroller.style.setProperty('--source-width', `${Math.min(longestName, WIDEST_SOURCE)}ch`);
    this.#scroller.tabIndex = 0;
    this.#scroller.addEventListener('scroll', () => this.#draw(), { passive: true });
    new ResizeObserver(() => this.#draw()).observe(this.#scroller);
    this.#refilter();
  }

  /** Marks the rows from a test's time, and shows where it failed or else where it began. */
  showTest(test: CaseData | undefined): void {
    this.#test = test && ran(test) ? test : undefined;
    this.#search.value = '';
    this.#pattern = undefined;
    this.#refilter();
    if (this.#test) this.showTime(this.#test.focus, verdictOf(this.#test) === 'failed' ? 0.7 : 0.2);
    else this.showTime(-Infinity);
  }

  /** Scrolls so that the time is this far down the view. */
  showTime(time: number, fraction = 0.5): void {
    const index = this.#rows.findLastIndex((row) => row.time <= time);
    const rowsAbove = Math.floor((this.#scroller.clientHeight * fraction) / ROW_HEIGHT);
    this.#scroller.scrollTop = (index - rowsAbove) * ROW_HEIGHT;
    this.#draw();
  }

  #chip(source: Source): HTMLElement {
    const toggle = (): void => {
      if (this.#chosen.has(source)) this.#chosen.delete(source);
      else this.#chosen.add(source);
      chip.setAttribute('aria-pressed', String(this.#chosen.has(source)));
      this.#refilterInPlace();
    };
    const chip = button(`chip source ${source.colour}`, toggle, source.name);
    chip.setAttribute('aria-pressed', 'false');
    return chip;
  }

  #searchFor(text: string): void {
    const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    this.#pattern = text ? new RegExp(`(${literal})`, 'i') : undefined;
    this.#refilterInPlace();
  }

  #refilterInPlace(): void {
    const { scrollTop, clientHeight } = this.#scroller;
    const middle = this.#rows[Math.floor((scrollTop + clientHeight / 2) / ROW_HEIGHT)] ?? this.#rows.at(-1);
    this.#refilter();
    this.showTime(middle?.time ?? this.#test?.focus ?? -Infinity);
  }

  #isWanted({ source, kind, text }: Row): boolean {
    if (this.#chosen.size > 0 && !this.#chosen.has(source)) return false;
    // A gap stays in sight, since what is being looked for may have been there.
    return !this.#pattern || kind === 'gap' || this.#pattern.test(text);
  }

  #refilter(): void {
    this.#rows = this.#all.filter((row) => this.#isWanted(row));
    const [shown, all] = [this.#rows, this.#all].map(({ length }) => length.toLocaleString('en'));
    this.#count.textContent = shown === all ? `${all} lines` : `${shown} of ${all} lines`;
    this.#sheet.style.height = `${this.#rows.length * ROW_HEIGHT}px`;
    this.#drawn.clear();
    this.#window.replaceChildren();
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.#scroller;
    const first = Math.max(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    const rows = this.#rows.slice(first, first + Math.ceil(clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    const drawn = new Map(rows.map((row) => [row, this.#drawn.get(row) ?? this.#row(row)]));
    for (const [row, line] of this.#drawn) if (!drawn.has(row)) line.remove();
    let next = this.#window.firstChild;
    for (const line of drawn.values()) {
      if (line === next) next = line.nextSibling;
      else this.#window.insertBefore(line, next);
    }
    this.#drawn = drawn;
    this.#window.style.top = `${first * ROW_HEIGHT}px`;
  }

  #row({ time, source, kind, text }: Row): HTMLElement {
    const test = this.#test;
    const during = test && time >= test.start && time <= Math.max(test.start + test.duration, test.focus);
    const isOutput = kind === 'stdout' || kind === 'stderr';
    const label = element('span', `source ${source.colour}`, source.name);
    return element('div', `row ${kind} ${during ? 'during' : ''}`, [
      element('span', 'at', time.toFixed(3)),
      withTooltip(label, isOutput ? `${source.name}, ${kind}` : source.name),
      element('span', `text ${isOutput ? levelOf(text) : ''}`, this.#markMatches(text)),
    ]);
  }

  #markMatches(text: string): Child[] {
    // The pattern captures, so every second part is a match.
    const parts = this.#pattern ? text.split(this.#pattern) : [text];
    const rest = parts.splice(2 * MOST_MARKS_IN_A_ROW).join('');
    const marked = parts.map((part, index) => (index % 2 ? element('mark', '', part) : part));
    return [...marked, rest];
  }
}
