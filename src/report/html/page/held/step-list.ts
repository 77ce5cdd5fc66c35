import type { Step } from '../../../../protocol/held.js';
import { button, element } from '../elements.js';
import { patch } from '../patch.js';

const HOW_TO_USE = 'What you do above appears here, as lines for a test that takes { ros, launch }.';

export type ReviseStep = (step: Step) => void;

/** What has been done, as test code. It outlasts the hold, since saving a test with these lines ends that. */
export class StepList {
  readonly root: HTMLElement;
  readonly #lines = element('div', 'lines-of-code');
  readonly #notice = Object.assign(element('span', 'muted notice'), { role: 'status' });
  readonly #asserts = Object.assign(element('input', ''), { type: 'checkbox', onchange: () => this.#render() });
  #entries: { step: Step }[] = [];

  constructor() {
    const bar = element('div', 'toolbar', [
      element('h3', '', 'Test code'),
      element('label', '', this.#asserts, 'Assert the results'),
      this.#notice,
      button('command', () => this.#copy(this.#entries), 'Copy all'),
      button('command', () => this.#keep([]), 'Clear'),
    ]);
    this.root = Object.assign(element('section', 'held-steps', bar, this.#lines), { ariaLabel: 'Test code' });
    this.#render();
  }

  add(step: Step): ReviseStep {
    const entry = { step };
    this.#keep([...this.#entries, entry]);
    this.#lines.scrollTop = this.#lines.scrollHeight;
    return (revised) => {
      entry.step = revised;
      this.#render();
    };
  }

  #codeOf({ code, checked = code }: Step): string {
    return this.#asserts.checked ? checked : code;
  }

  #keep(entries: { step: Step }[]): void {
    this.#entries = entries;
    this.#notice.textContent = '';
    this.#render();
  }

  async #copy(entries: readonly { step: Step }[]): Promise<void> {
    try {
      await navigator.clipboard.writeText(entries.map(({ step }) => `${this.#codeOf(step)}\n`).join(''));
      this.#notice.textContent = entries.length === 1 ? 'Copied 1 line.' : `Copied ${entries.length} lines.`;
    } catch {
      this.#notice.textContent = 'The browser refused the clipboard. Select the lines, and copy them.';
    }
  }

  #render(): void {
    const rows = this.#entries.map((entry) => {
      const remove = button('small', () => this.#keep(this.#entries.filter((each) => each !== entry)), '✕');
      return element('div', 'line-of-code', [
        element('code', '', this.#codeOf(entry.step)),
        button('small', () => this.#copy([entry]), 'Copy'),
        Object.assign(remove, { ariaLabel: 'Remove the line' }),
      ]);
    });
    patch(this.#lines, rows.length > 0 ? rows : [element('p', 'muted', HOW_TO_USE)]);
  }
}
