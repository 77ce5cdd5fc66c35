import type { CaseData, LaunchData } from '../page-data.js';
import { button, element, ran, searchBox, verdictOf, type Child } from './elements.js';
import { mergeLog, type Row, type Source } from './log-rows.js';

/** As in log.css. */
const ROW_HEIGHT = 20;
const SPARE_ROWS = 20;
const MOST_MARKS_IN_A_ROW = 100;

function levelOf(text: string): string {
  const level = /\b(?:(ERROR|FATAL)|WARN(?:ING)?)\b/.exec(text.slice(0, 80));
  return !level ? '' : level[1] ? 'level-error' : 'level-warning';
}

function omissionsNote(omissions: readonly string[]): HTMLElement {
  const lines = omissions.map((text) => element('p', '', text));
  if (lines.length === 1) return element('div', 'banner flaky omissions', lines);
  return element(
    'details',
    'banner flaky omissions',
    element('summary', '', `${lines.length} logs are not here in full`),
    lines,
  );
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
    const chips = sources.map((source) => {
      const chip = button(
        `chip source ${source.colour}`,
        () => {
          if (!this.#chosen.delete(source)) this.#chosen.add(source);
          chip.setAttribute('aria-pressed', String(this.#chosen.has(source)));
          this.#refilterInPlace();
        },
        source.name,
      );
      chip.setAttribute('aria-pressed', 'false');
      return chip;
    });
    this.root = element('section', 'log card', [
      element('div', 'toolbar', element('h3', '', 'Log'), this.#search, element('div', 'chips', chips), this.#count),
      launch.omissions.length > 0 && omissionsNote(launch.omissions),
      this.#scroller,
    ]);
    this.#scroller.style.setProperty(
      '--source-width',
      `${Math.min(
        sources.reduce((width, { name }) => Math.max(width, name.length), 0),
        28,
      )}ch`,
    );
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
    this.#scroller.scrollTop = (index - Math.floor((this.#scroller.clientHeight * fraction) / ROW_HEIGHT)) * ROW_HEIGHT;
    this.#draw();
  }

  #searchFor(text: string): void {
    this.#pattern = text ? new RegExp(`(${text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')})`, 'i') : undefined;
    this.#refilterInPlace();
  }

  #refilterInPlace(): void {
    const { scrollTop, clientHeight } = this.#scroller;
    const middle = this.#rows[Math.floor((scrollTop + clientHeight / 2) / ROW_HEIGHT)] ?? this.#rows.at(-1);
    this.#refilter();
    this.showTime(middle?.time ?? this.#test?.focus ?? -Infinity);
  }

  #refilter(): void {
    const [chosen, pattern] = [this.#chosen, this.#pattern];
    // A gap stays in sight, since what is being looked for may have been there.
    this.#rows = this.#all.filter(
      ({ source, kind, text }) =>
        (chosen.size === 0 || chosen.has(source)) && (!pattern || kind === 'gap' || pattern.test(text)),
    );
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
    const parts = this.#pattern ? text.split(this.#pattern) : [text];
    const marked: Child[] = parts
      .slice(0, 2 * MOST_MARKS_IN_A_ROW)
      .map((part, index) => (index % 2 ? element('mark', '', part) : part));
    return element('div', `row ${kind} ${during ? 'during' : ''}`, [
      element('span', 'at', time.toFixed(3)),
      Object.assign(element('span', `source ${source.colour}`, source.name), {
        title: kind.startsWith('std') ? `${source.name}, ${kind}` : source.name,
      }),
      element(
        'span',
        `text ${kind.startsWith('std') ? levelOf(text) : ''}`,
        marked,
        parts.slice(2 * MOST_MARKS_IN_A_ROW).join(''),
      ),
    ]);
  }
}
