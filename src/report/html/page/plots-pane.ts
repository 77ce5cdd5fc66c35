import type { TopicTraffic } from '../../../protocol/evidence.js';
import { button, element, formatCount, formatNumber, withTooltip } from './elements.js';
import { columnsOf } from './numeric-fields.js';
import { PlotStack } from './plot-stack.js';
import { valueAt, type Line, type PlotSpec } from './plot.js';
import { nearestSample, topicKey, type Actions, type Pane, type Plotted, type Scene } from './scene.js';

/** A field with no more different values than this is drawn in steps. */
const MOST_STATES = 8;
const HOW_TO_ADD = 'To plot a field, click its topic in the timeline, and then the zigzag beside its value.';

/** A plot for each numeric field that is chosen. */
export class PlotsPane implements Pane {
  readonly title = 'Plots';
  readonly root: HTMLElement;
  readonly #stack: PlotStack;

  constructor(private readonly actions: Actions) {
    this.#stack = new PlotStack(actions);
    this.root = element('div', 'plots scroll', this.#stack.root, element('p', 'hint', HOW_TO_ADD));
  }

  hasContent({ launch }: Scene): boolean {
    return launch.topics.some((topic) => columnsOf(topic).size > 0);
  }

  render(scene: Scene): void {
    const specs = scene.plotted.flatMap((plotted) => {
      const topic = scene.launch.topics.find((each) => topicKey(each) === plotted.topic);
      return topic ? this.#spec(topic, plotted) : [];
    });
    this.#stack.render(specs, scene);
  }

  close(): void {
    this.#stack.close();
  }

  #spec(topic: TopicTraffic, plotted: Plotted): PlotSpec {
    const { samples } = topic;
    const line: Line = {
      colour: topic.sent > 0 ? 'sent' : 'received',
      times: samples.map(({ time }) => time),
      values: columnsOf(topic).get(plotted.path) ?? samples.map(() => null),
    };
    const total = topic.received + topic.sent;
    const remove = button('step', () => this.actions.togglePlot(plotted), '✕');
    return {
      key: `${plotted.topic} ${plotted.path}`,
      heading: [
        element('span', 'name', element('span', 'muted', `${topic.topic} `), plotted.path),
        samples.length < total &&
          element('span', 'hint', `${formatCount(samples.length)} of ${formatCount(total)} messages`),
        withTooltip(remove, `Remove the plot of ${plotted.path}`),
      ],
      lines: [line],
      height: 56,
      stepped: new Set(line.values).size <= MOST_STATES,
      format: (value) => formatNumber(value, 3),
      readout: (time) => {
        const value = valueAt(line, time);
        return [element('p', `reading source ${line.colour}`, value === undefined ? '–' : formatNumber(value, 6))];
      },
      onClick: (time) => this.actions.showMessage(topic, nearestSample(topic, time)),
    };
  }
}
