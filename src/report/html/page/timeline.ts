import type { CaseData, LaunchData, ProcessData, ProcessEvent } from '../page-data.js';
import { button, colourClass, element, formatSeconds, ran, statusText, verdictOf, withTooltip } from './elements.js';

/** The classes that draw each thing. */
const LEGEND = {
  starting: 'life starting',
  ready: 'mark ready',
  signal: 'mark signal',
  restart: 'mark restart',
  exit: 'mark exit',
  'bad exit': 'mark bad-exit',
};

const MOST_TICKS = 8;

export interface TimelineActions {
  chooseTest(test: CaseData): void;
  showTime(time: number): void;
}

/** One run of a process. It has no end if the worker was lost first. */
interface Life {
  readonly from: number;
  to?: number;
  exit?: ProcessEvent;
}

function livesOf(events: readonly ProcessEvent[]): Life[] {
  const lives: Life[] = [];
  for (const event of events) {
    if (event.kind === 'start' || event.kind === 'restart') lives.push({ from: event.time });
    const life = lives.at(-1);
    if (life && event.kind.endsWith('exit')) Object.assign(life, { to: event.time, exit: event });
  }
  return lives;
}

function fateOf(events: readonly ProcessEvent[]): HTMLElement {
  const exit = livesOf(events).at(-1)?.exit;
  const ending = exit ? exit.text.replace('exited with', 'exit') : 'ended with its worker';
  const restarts = events.filter(({ kind }) => kind === 'restart').length;
  const noun = restarts === 1 ? 'restart' : 'restarts';
  const text = restarts === 0 ? ending : `${restarts} ${noun}, ${ending}`;
  const isBad = exit?.kind !== 'exit';
  return withTooltip(element('span', `fate ${isBad ? 'bad' : ''}`, text), text);
}

/** A launch from left to right: a lane for its tests, and one for each process. */
export class Timeline {
  readonly root: HTMLElement;
  readonly #length: number;
  readonly #span = element('div', 'span');

  constructor(
    private readonly launch: LaunchData,
    tests: readonly CaseData[],
    private readonly actions: TimelineActions,
  ) {
    this.#length = Math.max(launch.end, 0.001);
    const legend = Object.entries(LEGEND).map(([label, className]) =>
      element('span', '', element('i', className), label),
    );
    const testBars = tests.filter(ran).map((test) => this.#testBar(test));
    const lanes = element('div', 'lanes', [
      this.#lane(element('span', 'label'), this.#ticks(), ''),
      this.#lane(element('span', 'label', 'tests'), testBars, ''),
      ...launch.processes.map((process, index) => this.#processLane(process, index)),
      element('div', 'overlay', this.#span),
    ]);
    this.root = element(
      'section',
      'timeline card',
      element('div', 'toolbar', element('h3', '', 'Timeline'), element('div', 'legend', legend)),
      element('div', 'scroll', lanes),
    );
    this.root.style.setProperty('--processes', String(launch.processes.length));
    const longestName = Math.max('tests'.length, ...launch.processes.map(({ name }) => name.length));
    this.root.style.setProperty('--longest-name', String(longestName));
  }

  /** Shades the time of a test across all lanes. */
  highlight(test: CaseData | undefined): void {
    this.#span.hidden = !test || !ran(test);
    if (!test) return;
    this.#span.className = `span ${verdictOf(test)}`;
    this.#place(this.#span, test.start, test.start + test.duration);
  }

  #place<T extends HTMLElement>(item: T, from: number, to?: number): T {
    const percent = (time: number): number => (100 * Math.min(Math.max(time, 0), this.#length)) / this.#length;
    item.style.left = `${percent(from)}%`;
    if (to !== undefined) item.style.width = `${percent(to) - percent(from)}%`;
    return item;
  }

  #lane(label: HTMLElement, items: readonly HTMLElement[], fate: HTMLElement | string): HTMLElement {
    const track = element('div', 'track', items);
    track.addEventListener('click', ({ target, clientX }) => {
      const { left, width } = track.getBoundingClientRect();
      if (!(target instanceof HTMLButtonElement)) this.actions.showTime(((clientX - left) / width) * this.#length);
    });
    return element('div', 'lane', label, track, fate);
  }

  #ticks(): HTMLElement[] {
    const magnitude = 10 ** Math.floor(Math.log10(this.#length / MOST_TICKS));
    const roundSteps = [1, 2, 5, 10].map((factor) => magnitude * factor);
    const step = roundSteps.find((each) => this.#length / each <= MOST_TICKS)!;
    const times = Array.from({ length: Math.ceil(this.#length / step) }, (_, index) =>
      Number((index * step).toPrecision(3)),
    );
    return times.map((time) => this.#place(element('span', 'tick', `${time} s`), time));
  }

  #testBar(test: CaseData): HTMLElement {
    const bar = button(
      `test-bar ${verdictOf(test)}`,
      () => this.actions.chooseTest(test),
      element('span', '', test.title.split(' › ').at(-1)),
    );
    bar.title = `${test.title}: ${statusText(test)}, ${formatSeconds(test.duration)}`;
    return this.#place(bar, test.start, test.start + test.duration);
  }

  #lifeBars(events: readonly ProcessEvent[]): HTMLElement[] {
    const readyAt = events.find(({ kind }) => kind === 'ready')?.time ?? Infinity;
    const bars: HTMLElement[] = [];
    for (const { from, to = this.launch.end } of livesOf(events)) {
      if (readyAt > from) bars.push(this.#place(element('div', 'life starting'), from, Math.min(readyAt, to)));
      if (readyAt < to) bars.push(this.#place(element('div', 'life'), Math.max(readyAt, from), to));
    }
    return bars;
  }

  #processLane({ name, events }: ProcessData, index: number): HTMLElement {
    const marks = events.map(({ kind, time, text }) => {
      const mark = button(`mark ${kind}`, () => this.actions.showTime(time));
      mark.title = `${name} at ${time.toFixed(3)} s: ${text}`;
      return this.#place(mark, time);
    });
    const label = withTooltip(element('span', 'label source', name), name);
    const lane = this.#lane(label, [...this.#lifeBars(events), ...marks], fateOf(events));
    lane.classList.add(colourClass(index));
    return lane;
  }
}
