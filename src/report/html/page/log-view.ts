import type { LaunchData } from '../page-data.js';
import {
  button,
  element,
  formatCount,
  paragraphs,
  pressed,
  ran,
  searchBox,
  withTooltip,
  type Child,
} from './elements.js';
import { mergeLog, type Row, type Source } from './log-rows.js';
import { keyed, patch } from './patch.js';
import type { Actions, Pane, Scene } from './scene.js';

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

function isSame(a: Row, b: Row): boolean {
  return a.time === b.time && a.text === b.text && a.source.name === b.source.name;
}

/** The merged log of a launch. Only the rows in sight are in the document. */
export class LogView implements Pane {
  readonly title = 'Log';
  readonly root: HTMLElement;
  readonly tools: HTMLElement;
  /** The names of the sources that are shown. With none, all are. */
  readonly #chosen = new Set<string>();
  readonly #search = searchBox('Filter the log', (text) => this.#searchFor(text));
  readonly #chips = element('div', 'chips');
  readonly #count = element('span', 'muted line-count');
  readonly #notes = element('div', '');
  readonly #window = element('div', 'window');
  readonly #sheet = element('div', 'sheet', this.#window);
  readonly #scroller = element('div', 'rows', this.#sheet);
  #scene: Scene | undefined;
  #sources: readonly Source[] = [];
  #all: readonly Row[] = [];
  #rows: readonly Row[] = [];
  #pattern: RegExp | undefined;

  constructor(private readonly actions: Actions) {
    this.tools = element('div', 'log-tools', this.#search, this.#chips, this.#count);
    this.root = element('div', 'log', this.#notes, this.#scroller);
    this.#scroller.tabIndex = 0;
    this.#scroller.addEventListener('scroll', () => this.#draw(), { passive: true });
    new ResizeObserver(() => this.#draw()).observe(this.#scroller);
  }

  hasContent(): boolean {
    return true;
  }

  render(scene: Scene): void {
    const before = this.#scene?.launch;
    this.#scene = scene;
    if (scene.launch !== before) this.#takeRows(scene, before);
    this.#draw();
  }

  clearSearch(): void {
    this.#search.value = '';
    this.#pattern = undefined;
    this.#refilter();
  }

  /** Scrolls so that the time is this far down the view. */
  showTime(time: number, fraction = 0.5): void {
    const index = this.#rows.findLastIndex((row) => row.time <= time);
    const rowsAbove = Math.floor((this.#scroller.clientHeight * fraction) / ROW_HEIGHT);
    this.#scroller.scrollTop = (index - rowsAbove) * ROW_HEIGHT;
    this.#draw();
  }

  /** The top row stays in its place, unless the reader is at the end of a running launch and has no cursor. */
  #takeRows({ launch, tests, cursor }: Scene, before: LaunchData | undefined): void {
    const { scrollTop, clientHeight, scrollHeight } = this.#scroller;
    const follows = before?.running && cursor === undefined && scrollTop + clientHeight >= scrollHeight - ROW_HEIGHT;
    const topIndex = Math.floor(scrollTop / ROW_HEIGHT);
    const top = this.#rows[topIndex];
    const { sources, rows } = mergeLog(launch, tests);
    this.#sources = sources;
    this.#all = rows;
    const longestName = Math.max(...sources.map(({ name }) => name.length));
    this.#scroller.style.setProperty('--source-width', `${Math.min(longestName, WIDEST_SOURCE)}ch`);
    patch(this.#notes, [launch.omissions.length > 0 && omissionsNote(launch.omissions)]);
    this.#refilter();
    const shift = top ? this.#indexOf(top, topIndex) - topIndex : 0;
    if (follows) this.#scroller.scrollTop = this.#scroller.scrollHeight;
    else if (shift !== 0) this.#scroller.scrollTop = scrollTop + shift * ROW_HEIGHT;
  }

  /** Where a row of the older data is now, or else where it would be. */
  #indexOf(row: Row, formerIndex: number): number {
    const rows = this.#rows;
    if (rows[formerIndex] && isSame(rows[formerIndex], row)) return formerIndex;
    const index = rows.findIndex((each) => isSame(each, row));
    return index >= 0 ? index : rows.findLastIndex(({ time }) => time <= row.time);
  }

  #chip({ name, colour }: Source): HTMLElement {
    const toggle = (): void => {
      if (!this.#chosen.delete(name)) this.#chosen.add(name);
      this.#refilterInPlace();
    };
    return keyed(name, pressed(this.#chosen.has(name), button(`chip source ${colour}`, toggle, name)));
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
    this.showTime(middle?.time ?? this.#scene?.cursor ?? -Infinity);
  }

  #isWanted({ source, kind, text }: Row): boolean {
    if (this.#chosen.size > 0 && !this.#chosen.has(source.name)) return false;
    // A gap stays in sight, since what is being looked for may have been there.
    return !this.#pattern || kind === 'gap' || this.#pattern.test(text);
  }

  #refilter(): void {
    this.#rows = this.#all.filter((row) => this.#isWanted(row));
    const [shown, all] = [this.#rows, this.#all].map(({ length }) => formatCount(length));
    this.#count.textContent = shown === all ? `${all} lines` : `${shown} of ${all} lines`;
    this.#sheet.style.height = `${this.#rows.length * ROW_HEIGHT}px`;
    patch(
      this.#chips,
      this.#sources.map((source) => this.#chip(source)),
    );
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.#scroller;
    const first = Math.max(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    const rows = this.#rows.slice(first, first + Math.ceil(clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    patch(
      this.#window,
      rows.map((row, index) => this.#row(row, first + index)),
    );
    this.#window.style.top = `${first * ROW_HEIGHT}px`;
  }

  #row({ time, source, kind, text }: Row, index: number): HTMLElement {
    const { test, cursor = NaN } = this.#scene!;
    const isInTest = test && time >= test.start && time <= Math.max(test.start + test.duration, test.focus);
    const isLastBeforeCursor = time <= cursor && (this.#rows[index + 1]?.time ?? Infinity) > cursor;
    const marks = [isInTest && ran(test) && 'during', isLastBeforeCursor && 'at-cursor'].filter(Boolean).join(' ');
    const isOutput = kind === 'stdout' || kind === 'stderr';
    const label = element('span', `source ${source.colour}`, source.name);
    const row = element('div', `row ${kind} ${marks}`, [
      element('span', 'at', time.toFixed(3)),
      withTooltip(label, isOutput ? `${source.name}, ${kind}` : source.name),
      element('span', `text ${isOutput ? levelOf(text) : ''}`, this.#markMatches(text)),
    ]);
    row.onclick = () => this.actions.markTime(time);
    // A row that is drawn again stays the same element, and so keeps the reader's selection.
    return keyed(`${time} ${source.name} ${text.slice(0, 200)}`, row);
  }

  #markMatches(text: string): Child[] {
    // The pattern captures, so every second part is a match.
    const parts = this.#pattern ? text.split(this.#pattern) : [text];
    const rest = parts.splice(2 * MOST_MARKS_IN_A_ROW).join('');
    const marked = parts.map((part, index) => (index % 2 ? element('mark', '', part) : part));
    return [...marked, rest];
  }
}
