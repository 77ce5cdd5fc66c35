import type { CaseData, LaunchData } from '../page-data.js';
import { element, ran, verdictOf } from './elements.js';
import { GraphPane } from './graph-pane.js';
import { LogView } from './log-view.js';
import { MessageView } from './message-view.js';
import { defaultPlots } from './numeric-fields.js';
import { PlotsPane } from './plots-pane.js';
import { topicKey, type Actions, type Pane, type Plotted, type Scene } from './scene.js';
import { Tabs } from './tabs.js';
import { TimeAxis } from './time-axis.js';
import { Timeline } from './timeline.js';
import { UsagePane } from './usage-pane.js';

/** What the reader has chosen that also makes sense of the next run of a launch. */
export interface LastingChoices {
  readonly tab: string;
  readonly plotted: readonly Plotted[] | undefined;
}

/** One launch: its timeline, its tabs and a message. It keeps the reader's choices, which outlast newer data. */
export class LaunchView {
  readonly root: HTMLElement;
  readonly #timeline: Timeline;
  readonly #log: LogView;
  readonly #plots: PlotsPane;
  readonly #panes: readonly Pane[];
  readonly #tabs: Tabs;
  readonly #inspector: MessageView;
  #data: Pick<Scene, 'launch' | 'tests' | 'test'> | undefined;
  #zoom: readonly [number, number] | undefined;
  #cursor: number | undefined;
  /** Without the number of a message, or once that has been thinned out, the cursor decides. */
  #message: { readonly topic: string; readonly number?: number } | undefined;
  #plotted: readonly Plotted[] | undefined;

  constructor(chooseTest: (test: CaseData) => void, choices?: LastingChoices) {
    const actions = this.#actions(chooseTest);
    this.#timeline = new Timeline(actions);
    this.#log = new LogView(actions);
    this.#plots = new PlotsPane(actions);
    this.#panes = [this.#log, this.#plots, new GraphPane(actions), new UsagePane(actions)];
    this.#tabs = new Tabs(this.#panes);
    this.#tabs.choose(this.#panes.find(({ title }) => title === choices?.tab) ?? this.#log);
    this.#plotted = choices?.plotted;
    this.#inspector = new MessageView(actions);
    const stack = element('div', 'stack', this.#timeline.root, this.#tabs.root);
    this.root = element('div', 'launch-view', stack, this.#inspector.root);
  }

  get choices(): LastingChoices {
    return { tab: this.#tabs.chosen.title, plotted: this.#plotted };
  }

  /** Takes newer data, or another test. It must be in the document. */
  update(launch: LaunchData, tests: readonly CaseData[], test: CaseData | undefined): void {
    this.#data = { launch, tests, test };
    const names = [...launch.processes.map(({ name }) => name), ...launch.topics.map(({ topic }) => topic)];
    this.root.style.setProperty('--longest-name', String(Math.max(...names.map(({ length }) => length), 0)));
    this.render();
  }

  /** Goes to where the test failed, or else to where it began. */
  showTest(): void {
    const { test } = this.#data!;
    const moment = test && ran(test) ? test.focus : undefined;
    if (moment === undefined || !this.#axis.shows(moment)) this.#zoom = undefined;
    this.#moveCursor(moment);
    this.#log.clearSearch();
    this.render();
    this.#log.showTime(moment ?? -Infinity, test && verdictOf(test) === 'failed' ? 0.7 : 0.2);
  }

  render(): void {
    const scene = this.#scene;
    this.#inspector.render(scene);
    this.#timeline.render(scene);
    // The log is scrolled even while another tab is open.
    this.#log.render(scene);
    this.#tabs.render(scene);
  }

  close(): void {
    for (const pane of this.#panes) pane.close?.();
  }

  get #axis(): TimeAxis {
    return this.#zoom ? new TimeAxis(...this.#zoom, true) : new TimeAxis(0, this.#data!.launch.end);
  }

  get #scene(): Scene {
    const data = this.#data!;
    const plotted = this.#plotted ?? defaultPlots(data.launch.topics);
    return { ...data, axis: this.#axis, cursor: this.#cursor, message: this.#findMessage(data.launch), plotted };
  }

  #findMessage({ topics }: LaunchData): Scene['message'] {
    const topic = topics.find((each) => topicKey(each) === this.#message?.topic);
    if (!topic) return undefined;
    const { samples } = topic;
    const chosen = samples.find(({ number }) => number === this.#message!.number);
    const atCursor = samples.findLast(({ time }) => time <= (this.#cursor ?? Infinity));
    return { topic, sample: chosen ?? atCursor ?? samples[0] };
  }

  #moveCursor(time: number | undefined): void {
    this.#cursor = time;
    this.#message &&= { topic: this.#message.topic };
  }

  #togglePlot(toggled: Plotted): void {
    const { plotted } = this.#scene;
    const others = plotted.filter(({ topic, path }) => topic !== toggled.topic || path !== toggled.path);
    const isNew = others.length === plotted.length;
    this.#plotted = isNew ? [toggled, ...others] : others;
    if (!isNew) return;
    this.#tabs.choose(this.#plots);
    this.#plots.root.scrollTop = 0;
  }

  #actions(chooseTest: Actions['chooseTest']): Actions {
    const rendering =
      <Args extends unknown[]>(change: (...args: Args) => unknown) =>
      (...args: Args): void => {
        change(...args);
        this.render();
      };
    const showTime = (time: number): void => {
      this.#moveCursor(time);
      this.#log.showTime(time);
    };
    return {
      chooseTest,
      showTime: rendering(showTime),
      markTime: rendering((time) => this.#moveCursor(time)),
      zoom: rendering((range) => (this.#zoom = range)),
      showMessage: rendering((topic, sample) => {
        if (sample) showTime(sample.time);
        this.#message = { topic: topicKey(topic), number: sample?.number };
      }),
      closeMessage: rendering(() => (this.#message = undefined)),
      togglePlot: rendering((plotted) => this.#togglePlot(plotted)),
    };
  }
}
