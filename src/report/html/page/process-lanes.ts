import type { CaseData, ProcessData, ProcessEvent } from '../page-data.js';
import { button, colourClass, element, formatSeconds, ran, statusText, verdictOf, withTooltip } from './elements.js';
import { keyed } from './patch.js';
import type { Actions, Scene } from './scene.js';
import { lane, track } from './time-axis.js';

/** One run of a process. It has no end while it runs, or if the worker was lost first. */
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

function fateOf(events: readonly ProcessEvent[], running: boolean): [text: string, isBad: boolean] {
  const exit = livesOf(events).at(-1)?.exit;
  const withoutExit = running ? 'running' : 'ended with its worker';
  const ending = exit ? exit.text.replace('exited with', 'exit') : withoutExit;
  const restarts = events.filter(({ kind }) => kind === 'restart').length;
  const noun = restarts === 1 ? 'restart' : 'restarts';
  return [restarts === 0 ? ending : `${restarts} ${noun}, ${ending}`, exit ? exit.kind !== 'exit' : !running];
}

function lifeBars(events: readonly ProcessEvent[], { axis, launch }: Scene): HTMLElement[] {
  const readyAt = events.find(({ kind }) => kind === 'ready')?.time ?? Infinity;
  const bars: HTMLElement[] = [];
  for (const { from, to = launch.end } of livesOf(events)) {
    if (readyAt > from) bars.push(axis.place(element('div', 'life starting'), from, Math.min(readyAt, to)));
    if (readyAt < to) bars.push(axis.place(element('div', 'life'), Math.max(readyAt, from), to));
  }
  return bars;
}

export function processLane({ name, events }: ProcessData, index: number, scene: Scene, actions: Actions): HTMLElement {
  const marks = events.map(({ kind, time, text }) => {
    const mark = button(`mark ${kind}`, () => actions.showTime(time));
    mark.title = `${name} at ${time.toFixed(3)} s: ${text}`;
    return scene.axis.place(mark, time);
  });
  const label = withTooltip(element('span', 'label source', name), name);
  const items = track(scene.axis, actions.showTime, [...lifeBars(events, scene), ...marks]);
  return keyed(`process ${name}`, lane(colourClass(index), label, items, ...fateOf(events, scene.launch.running)));
}

export function testLane({ tests, axis }: Scene, actions: Actions): HTMLElement {
  const testBar = (test: CaseData): HTMLElement => {
    const name = element('span', '', test.title.split(' › ').at(-1));
    const bar = button(`test-bar ${verdictOf(test)}`, () => actions.chooseTest(test), name);
    bar.title = `${test.title}: ${statusText(test)}, ${formatSeconds(test.duration)}`;
    return keyed(test.id, axis.place(bar, test.start, test.start + test.duration));
  };
  return lane('', element('span', 'label', 'tests'), track(axis, actions.showTime, tests.filter(ran).map(testBar)));
}
