import { formatDuration } from '../../duration.js';
import type { CaseData, Status } from '../page-data.js';

export type Child = Node | string | false | undefined;

/** Strings become text nodes. Nothing in the page is ever parsed as HTML. */
export function nodesOf(children: readonly Child[]): Node[] {
  return children.filter(Boolean).map((child) => (typeof child === 'string' ? new Text(child) : (child as Node)));
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Child | readonly Child[])[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of nodesOf(children.flat())) made.append(child);
  return made;
}

export function svg(tag: string, attributes: Readonly<Record<string, string | number>>, ...children: Node[]): Element {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

export function picture(url: string, description: string): HTMLElement {
  return Object.assign(element('img', ''), { src: url, alt: description, draggable: false });
}

export function button(
  className: string,
  onClick: (event: MouseEvent) => void,
  ...children: Child[]
): HTMLButtonElement {
  const made = element('button', className, children);
  made.onclick = onClick;
  return made;
}

export function pressed<T extends HTMLElement>(isPressed: boolean, toggle: T): T {
  toggle.setAttribute('aria-pressed', String(isPressed));
  return toggle;
}

export function withTooltip<T extends HTMLElement>(item: T, text: string): T {
  item.title = text;
  return item;
}

export function paragraphs(texts: readonly string[]): HTMLElement[] {
  return texts.map((text) => element('p', '', text));
}

export function searchBox(label: string, onInput: (text: string) => void): HTMLInputElement {
  const input = Object.assign(element('input', 'search'), { type: 'search', placeholder: label, spellcheck: false });
  input.setAttribute('aria-label', label);
  input.addEventListener('input', () => onInput(input.value));
  return input;
}

export function formatSeconds(seconds: number): string {
  if (seconds >= 120) return `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
  return formatDuration(seconds);
}

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

/** An integer of ordinary size is given whole, and any other number to so many digits. */
export function formatNumber(value: number, digits: number): string {
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 10 ** (digits + 4)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return size < 1e-3 || size >= 1e6 ? value.toExponential(digits - 2) : String(rounded);
}

/** The groups that the summary counts and filters by. */
export type Verdict = 'passed' | 'failed' | 'flaky' | 'skipped' | 'running' | 'waiting';

const VERDICTS: Readonly<Record<Status, Verdict>> = {
  passed: 'passed',
  flaky: 'flaky',
  failed: 'failed',
  error: 'failed',
  skipped: 'skipped',
  xfailed: 'skipped',
  'not-run': 'skipped',
  running: 'running',
  queued: 'waiting',
  waiting: 'waiting',
};
const SYMBOLS: Readonly<Record<Verdict, string>> = {
  passed: '✓',
  failed: '✗',
  flaky: '~',
  skipped: '–',
  running: '●',
  waiting: '○',
};
const STATUS_TEXTS: Partial<Record<Status, string>> = {
  'not-run': 'not run',
  xfailed: 'failed as expected',
  waiting: 'not run yet',
};

export function verdictOf({ status }: CaseData): Verdict {
  return VERDICTS[status];
}

export function statusText({ status, retried }: CaseData): string {
  const text = STATUS_TEXTS[status] ?? status;
  return retried ? `${text}, then retried` : text;
}

export function statusIcon(test: CaseData): HTMLElement {
  const icon = element('span', `icon ${verdictOf(test)}`, SYMBOLS[verdictOf(test)]);
  icon.setAttribute('role', 'img');
  icon.setAttribute('aria-label', statusText(test));
  return icon;
}

/** Whether it took any of the launch's time. */
export function ran(test: CaseData): boolean {
  return test.duration > 0 && test.status !== 'not-run';
}

/** Gives a process the same colour in the timeline and in the log. */
export function colourClass(index: number): string {
  return `colour-${index % 6}`;
}
