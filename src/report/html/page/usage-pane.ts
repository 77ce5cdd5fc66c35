import { formatSize } from '../../../text/sizes.js';
import type { UsageData } from '../page-data.js';
import { colourClass, element, withTooltip } from './elements.js';
import { patch } from './patch.js';
import { PlotStack } from './plot-stack.js';
import { valueAt, type PlotSpec } from './plot.js';
import type { Actions, Pane, Scene } from './scene.js';

/** Beside a plot there is room for this many processes, and the largest are named. */
const MOST_NAMED = 5;

const formatPercent = (percent: number): string => `${percent} %`;

/** `column` is its place in a reading. */
const MEASURES = [
  { title: 'CPU', unit: ' in percent of one core', column: 1, format: formatPercent },
  { title: 'Memory', unit: ' resident', column: 2, format: formatSize },
] as const;

interface Measured extends UsageData {
  readonly name: string;
  readonly colour: string;
  /** After this time it uses nothing. */
  readonly end: number;
}

function measuredIn({ launch }: Scene): Measured[] {
  return launch.processes.flatMap(({ name, usage, events }, index) => {
    if (!usage?.total.peakMemoryBytes) return [];
    const lastChange = events.findLast(({ kind }) => kind !== 'signal' && kind !== 'ready');
    const exit = lastChange?.kind.endsWith('exit') ? lastChange.time : Infinity;
    return { ...usage, name, colour: colourClass(index), end: Math.max(exit, usage.readings.at(-1)?.[0] ?? 0) };
  });
}

function table(processes: readonly Measured[]): HTMLElement {
  const headings = ['Process', 'CPU time', 'Peak CPU', 'Peak memory'].map((text) => element('th', '', text));
  const rows = processes.map(({ name, colour, total }) => {
    const figures = [
      `${total.cpuSeconds.toFixed(2)} s`,
      formatPercent(total.peakCpuPercent),
      formatSize(total.peakMemoryBytes),
    ];
    return element(
      'tr',
      '',
      element('td', `source ${colour}`, name),
      figures.map((text) => element('td', '', text)),
    );
  });
  return element('table', '', element('thead', '', element('tr', '', headings)), element('tbody', '', rows));
}

/** What each process used, together with all that it started. */
export class UsagePane implements Pane {
  readonly title = 'CPU and memory';
  readonly root: HTMLElement;
  readonly #stack: PlotStack;
  readonly #totals = element('div', 'totals');

  constructor(private readonly actions: Actions) {
    this.#stack = new PlotStack(actions);
    this.root = element('div', 'usage scroll', this.#stack.root, this.#totals);
  }

  hasContent(scene: Scene): boolean {
    return measuredIn(scene).length > 0;
  }

  render(scene: Scene): void {
    const processes = measuredIn(scene);
    const specs = MEASURES.map((measure) => this.#spec(measure, processes));
    this.#stack.render(specs, scene);
    patch(this.#totals, [table(processes)]);
  }

  close(): void {
    this.#stack.close();
  }

  #spec({ title, unit, column, format }: (typeof MEASURES)[number], processes: readonly Measured[]): PlotSpec {
    const lines = processes.map(({ readings, ...process }) => ({
      ...process,
      times: readings.map(([time]) => time),
      // The last look at a process finds its time, but its memory has been freed by then.
      values: readings.map((reading) => (column === 2 ? reading[column] || null : reading[column])),
    }));
    const readout = (time: number): HTMLElement[] =>
      lines
        .filter(({ end }) => time <= end)
        .map((line) => ({ ...line, value: valueAt(line, time) ?? -1 }))
        .filter(({ value }) => value >= 0)
        .sort((a, b) => b.value - a.value)
        .slice(0, MOST_NAMED)
        .map(({ name, colour, value }) =>
          withTooltip(element('p', `source ${colour}`, `${format(value)} ${name}`), name),
        );
    const heading = [element('span', 'name', title, element('span', 'muted', unit))];
    return { key: title, heading, lines, height: 84, fromZero: true, format, readout, onClick: this.actions.showTime };
  }
}
