// What the parts that show one launch are given, and what they may ask for.
import type { Sample, TopicTraffic } from '../../../protocol/evidence.js';
import type { CaseData, LaunchData } from '../page-data.js';
import type { TimeAxis } from './time-axis.js';

/** A numeric field of a topic. */
export interface Plotted {
  /** As `topicKey` gives it. */
  readonly topic: string;
  readonly path: string;
}

/** A launch's data, and what the reader has chosen of it. */
export interface Scene {
  readonly launch: LaunchData;
  readonly tests: readonly CaseData[];
  readonly test: CaseData | undefined;
  readonly axis: TimeAxis;
  /** The moment that every part shows. Without one, it is the latest. */
  readonly cursor: number | undefined;
  /** The message whose fields are open. There is no sample if the page had no room for any. */
  readonly message: { readonly topic: TopicTraffic; readonly sample: Sample | undefined } | undefined;
  readonly plotted: readonly Plotted[];
}

export interface Actions {
  chooseTest(test: CaseData): void;
  /** Moves the cursor, and scrolls the log there. */
  showTime(time: number): void;
  /** Moves the cursor only. */
  markTime(time: number): void;
  /** Without a range it shows the whole launch. */
  zoom(range?: readonly [from: number, to: number]): void;
  /** Opens a topic's fields: those of this sample, or else those at the cursor. */
  showMessage(topic: TopicTraffic, sample?: Sample): void;
  closeMessage(): void;
  togglePlot(plotted: Plotted): void;
}

/** A tab below the timeline. */
export interface Pane {
  readonly title: string;
  readonly root: HTMLElement;
  /** What stands beside the tabs while it is the chosen one. */
  readonly tools?: HTMLElement;
  /** How many faults it shows, which its tab then says. */
  countFaults?(scene: Scene): number;
  /** Without anything to show, it has no tab. */
  hasContent(scene: Scene): boolean;
  /** Called while it is the chosen one, whenever the data or the reader's choices have changed. */
  render(scene: Scene): void;
  /** Called when the reader goes to another launch. */
  close?(): void;
}

/** A topic may be seen with more than one type. */
export function topicKey({ topic, messageType }: TopicTraffic): string {
  return `${topic} ${messageType}`;
}

export function nearestSample({ samples }: TopicTraffic, time: number): Sample | undefined {
  const isNearer = (a: Sample, b: Sample): boolean => Math.abs(a.time - time) < Math.abs(b.time - time);
  return samples.reduce<Sample | undefined>((best, each) => (!best || isNearer(each, best) ? each : best), undefined);
}
