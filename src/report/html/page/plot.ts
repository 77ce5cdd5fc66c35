import uPlot from 'uplot';
import { element, type Child } from './elements.js';
import { patch } from './patch.js';
import type { TimeAxis } from './time-axis.js';

/** As in plots.css. */
const SCALE_PIXELS = 64;
const PADDING_PIXELS = 8;

export interface Line {
  /** The class that gives it its colour. */
  readonly colour: string;
  readonly times: readonly number[];
  readonly values: readonly (number | null)[];
}

export interface PlotSpec {
  readonly key: string;
  readonly heading: readonly Child[];
  readonly lines: readonly Line[];
  readonly height: number;
  readonly fromZero?: boolean;
  /** A value holds until the next, as a state or a goal does. */
  readonly stepped?: boolean;
  /** Words a value on the scale. */
  format(value: number): string;
  /** What stands to the right of the plot, for the moment that is pointed at. */
  readout(time: number): readonly Child[];
  onClick(time: number): void;
}

/** The value that a line had at a time. */
export function valueAt({ times, values }: Line, time: number): number | undefined {
  return values[times.findLastIndex((each) => each <= time)] ?? undefined;
}

/** The lowest and the highest value in sight. */
function extremesOf({ lines, fromZero }: PlotSpec, axis: TimeAxis): [number, number] {
  let [low, high] = fromZero ? [0, 0] : [Infinity, -Infinity];
  for (const { times, values } of lines) {
    values.forEach((value, index) => {
      const isInSight = axis.shows(times[index - 1] ?? times[index]!, times[index + 1] ?? times[index]!);
      if (value === null || !isInSight) return;
      low = Math.min(low, value);
      high = Math.max(high, value);
    });
  }
  return low <= high ? [low, high] : [0, 0];
}

/** Lines on the time axis of the launch. The scale names the lowest and the highest value in sight. */
export class Plot {
  readonly root: HTMLElement;
  readonly #heading = element('div', 'plot-heading');
  readonly #canvas = element('div', 'canvas');
  readonly #track = element('div', 'track');
  readonly #readout = element('div', 'readout');
  /** A canvas knows no classes, so the colours are read from these. */
  readonly #swatches = element('div', 'swatches');
  readonly #resizes = new ResizeObserver(() => this.#draw());
  #chart: uPlot | undefined;
  #shown: { spec: PlotSpec; axis: TimeAxis; cursor: number } | undefined;
  #extremes: [number, number] = [0, 0];

  constructor() {
    this.root = element('div', 'plot', this.#heading, this.#canvas, this.#track, this.#readout, this.#swatches);
    const timeOf = ({ clientX }: MouseEvent): number => this.#shown!.axis.timeAt(clientX, this.#track);
    this.#track.addEventListener('click', (event) => this.#shown!.spec.onClick(timeOf(event)));
    this.#track.addEventListener('pointermove', (event) => this.#read(timeOf(event)));
    this.#track.addEventListener('pointerleave', () => this.#read(this.#shown!.cursor));
    this.#resizes.observe(this.#track);
  }

  /** It must be in the document. */
  render(spec: PlotSpec, axis: TimeAxis, cursor: number): void {
    this.#shown = { spec, axis, cursor };
    this.root.style.setProperty('--height', `${spec.height}px`);
    patch(this.#heading, spec.heading);
    patch(this.#swatches, [element('i', 'grid'), ...spec.lines.map(({ colour }) => element('i', `source ${colour}`))]);
    this.#read(cursor);
    this.#draw();
  }

  close(): void {
    this.#resizes.disconnect();
    this.#chart?.destroy();
  }

  #draw(): void {
    if (!this.#shown || this.#track.clientWidth === 0) return;
    const { spec, axis } = this.#shown;
    const size = { width: this.#track.clientWidth + SCALE_PIXELS, height: spec.height };
    const data = uPlot.join(spec.lines.map(({ times, values }) => [[...times], [...values]]));
    this.#extremes = extremesOf(spec, axis);
    if (this.#chart?.series.length === data.length) {
      this.#chart.setSize(size);
      this.#chart.setData(data);
    } else {
      this.#chart?.destroy();
      this.#chart = new uPlot({ ...size, ...this.#options(spec.lines) }, data, this.#canvas);
    }
  }

  #read(time: number): void {
    patch(this.#readout, this.#shown!.spec.readout(time));
  }

  /** A constant lies in the middle. */
  #range(): [number, number] {
    const [low, high] = this.#extremes;
    if (low < high) return [low, high];
    const room = Math.abs(low) || 1;
    return [this.#shown!.spec.fromZero ? 0 : low - room, high + room];
  }

  #options(lines: readonly Line[]): Omit<uPlot.Options, 'width' | 'height'> {
    const colourOf = (item: Element) => (): string => getComputedStyle(item).color;
    const swatch = (index: number) => (): string => colourOf(this.#swatches.children[index]!)();
    const plain = { ticks: { show: false }, grid: { stroke: swatch(0), width: 1 } };
    const timeAxis: uPlot.Axis = { ...plain, size: 0, splits: () => this.#shown!.axis.ticks, values: () => [] };
    const valueAxis: uPlot.Axis = {
      ...plain,
      size: SCALE_PIXELS,
      font: '11px system-ui, sans-serif',
      stroke: colourOf(this.#swatches),
      space: 1,
      splits: () => [...new Set(this.#extremes)],
      values: (_, splits) => splits.map((value) => this.#shown!.spec.format(value)),
    };
    const [steps, slopes] = [uPlot.paths.stepped!({ align: 1 }), uPlot.paths.linear!()];
    const paths: uPlot.Series.PathBuilder = (...args) => (this.#shown!.spec.stepped ? steps : slopes)(...args);
    const seriesOf = (_: Line, index: number): uPlot.Series => {
      const stroke = swatch(index + 1);
      return { stroke, paths, width: 1.5, points: { size: 4, fill: stroke } };
    };
    return {
      padding: [PADDING_PIXELS, 0, PADDING_PIXELS, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [this.#shown!.axis.from, this.#shown!.axis.to] },
        y: { range: () => this.#range() },
      },
      axes: [timeAxis, valueAxis],
      series: [{}, ...lines.map(seriesOf)],
    };
  }
}
