import type { CaseData, LaunchData, ProcessData } from '../page-data.js';
import { button, colourClass, element, formatSeconds, ran, statusText, verdictOf } from './elements.js';

/** The classes that draw each thing. */
const LEGEND = {
  starting: 'life starting',
  ready: 'mark ready',
  signal: 'mark signal',
  restart: 'mark restart',
  exit: 'mark exit',
  'bad exit': 'mark bad-exit',
};

export interface TimelineActions {
  chooseTest(test: CaseData): void;
  showTime(time: number): void;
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
    const lanes = element('div', 'lanes', [
      this.#lane(element('span', 'label'), this.#ticks(), ''),
      this.#lane(
        element('span', 'label', 'tests'),
        tests.filter(ran).map((test) => this.#testBar(test)),
        '',
      ),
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
    this.root.style.setProperty(
      '--longest-name',
      String(launch.processes.reduce((longest, { name }) => Math.max(longest, name.length), 'tests'.length)),
    );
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
    const magnitude = 10 ** Math.floor(Math.log10(this.#length / 8));
    const step = magnitude * [1, 2, 5, 10].find((factor) => this.#length / (magnitude * factor) <= 8)!;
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

  #processLane({ name, events }: ProcessData, index: number): HTMLElement {
    const readyAt = events.find(({ kind }) => kind === 'ready')?.time ?? Infinity;
    const bars: HTMLElement[] = [];
    const addLife = (from: number, to: number): void => {
      if (readyAt > from) bars.push(this.#place(element('div', 'life starting'), from, Math.min(readyAt, to)));
      if (readyAt < to) bars.push(this.#place(element('div', 'life'), Math.max(readyAt, from), to));
    };
    let since: number | undefined;
    for (const { kind, time } of events) {
      if (kind === 'start' || kind === 'restart') since = time;
      else if (kind.endsWith('exit') && since !== undefined) {
        addLife(since, time);
        since = undefined;
      }
    }
    if (since !== undefined) addLife(since, this.launch.end);

    const marks = events.map(({ kind, time, text }) => {
      const mark = button(`mark ${kind}`, () => this.actions.showTime(time));
      mark.title = `${name} at ${time.toFixed(3)} s: ${text}`;
      return this.#place(mark, time);
    });
    const exit = events.findLast(({ kind }) => kind.endsWith('exit'));
    const restarts = events.filter(({ kind }) => kind === 'restart').length;
    const ending = since === undefined && exit ? exit.text.replace('exited with', 'exit') : 'ended with its worker';
    const fateText = restarts === 0 ? ending : `${restarts} ${restarts === 1 ? 'restart' : 'restarts'}, ${ending}`;
    const fate = Object.assign(
      element('span', `fate ${since !== undefined || exit?.kind === 'bad-exit' ? 'bad' : ''}`, fateText),
      { title: fateText },
    );
    const lane = this.#lane(
      Object.assign(element('span', 'label source', name), { title: name }),
      [...bars, ...marks],
      fate,
    );
    lane.classList.add(colourClass(index));
    return lane;
  }
}
