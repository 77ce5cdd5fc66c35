import { forEachValue, type Sample } from '../../../../protocol/evidence.js';
import { button, element, formatNumber, withTooltip } from '../elements.js';
import type { PlotSwitches } from '../field-tree.js';
import { setChildren } from '../patch.js';
import { Plot, valueAt, type Line, type PlotSpec } from '../plot.js';
import { TimeAxis } from '../time-axis.js';

const WINDOW_SECONDS = 30;

/** Plots of some fields of a topic, over the time before its latest message. */
export class LivePlots implements PlotSwitches {
  readonly root = element('div', 'live-plots');
  readonly #plots = new Map<string, Plot>();
  readonly #numbers = new WeakMap<object, Map<string, number>>();

  constructor(private readonly onToggle: () => void) {}

  has(path: string): boolean {
    return this.#plots.has(path);
  }

  toggle(path: string): void {
    this.#plots.get(path)?.close();
    if (!this.#plots.delete(path)) this.#plots.set(path, new Plot());
    this.onToggle();
  }

  render(samples: readonly Sample[]): void {
    setChildren(
      this.root,
      [...this.#plots.values()].map(({ root }) => root),
    );
    const end = samples.at(-1)?.time ?? 0;
    const recent = samples.filter(({ time }) => end - time <= WINDOW_SECONDS);
    const times = recent.map(({ time }) => time - end);
    const axis = new TimeAxis(times[0] ?? 0, 0);
    for (const [path, plot] of this.#plots) {
      const values = recent.map((sample) => this.#numbersOf(sample).get(path) ?? null);
      plot.render(this.#spec(path, { colour: 'received', times, values }), axis, Infinity);
    }
  }

  close(): void {
    for (const plot of this.#plots.values()) plot.close();
  }

  #numbersOf({ fields }: Sample): Map<string, number> {
    const message = fields as object;
    if (!this.#numbers.has(message)) {
      const numbers = new Map<string, number>();
      forEachValue(fields, (path, value) => typeof value !== 'string' && numbers.set(path, Number(value)));
      this.#numbers.set(message, numbers);
    }
    return this.#numbers.get(message)!;
  }

  #spec(path: string, line: Line): PlotSpec {
    const remove = button('step', () => this.toggle(path), '✕');
    return {
      key: path,
      heading: [
        element('span', 'name', path),
        element('span', 'muted', `last ${(-(line.times[0] ?? 0)).toFixed(0)} s`),
        withTooltip(remove, `Remove the plot of ${path}`),
      ],
      lines: [line],
      height: 64,
      format: (value) => formatNumber(value, 3),
      readout: (time) => {
        const value = valueAt(line, time);
        return [element('p', 'reading source received', value === undefined ? '–' : formatNumber(value, 4))];
      },
      onClick: () => {},
    };
  }
}
