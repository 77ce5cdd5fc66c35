import type { Sample, TopicTraffic } from '../../../protocol/evidence.js';
import { formatSize } from '../../../text/sizes.js';
import { button, element, formatCount, picture, withTooltip, type Child } from './elements.js';
import { fieldTree, type PlotSwitches } from './field-tree.js';
import { keyed, patch } from './patch.js';
import { topicKey, type Actions, type Scene } from './scene.js';

const STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

/** The fields of one message, beside the timeline and the log. */
export class MessageView {
  readonly root = element('aside', 'inspector card');
  #scene: Scene | undefined;

  constructor(private readonly actions: Actions) {
    this.root.setAttribute('aria-label', 'Message');
    this.root.addEventListener('keydown', ({ key }) => key in STEPS && this.#step(STEPS[key]!));
  }

  render(scene: Scene): void {
    this.#scene = scene;
    this.root.hidden = !scene.message;
    if (!scene.message) return;
    const { topic, sample } = scene.message;
    const close = withTooltip(button('step', this.actions.closeMessage, '✕'), 'Close the message');
    const names = element('div', 'names', element('h3', '', topic.topic), element('p', 'muted', topic.messageType));
    const content = sample
      ? this.#content(topic, sample, scene)
      : [element('p', 'empty', 'The page has no room for the messages of this topic.')];
    patch(this.root, [element('div', 'toolbar', names, close), ...content]);
  }

  #content(topic: TopicTraffic, sample: Sample, { plotted }: Scene): Child[] {
    const key = topicKey(topic);
    const plots: PlotSwitches = {
      has: (path) => plotted.some((each) => each.topic === key && each.path === path),
      toggle: (path) => this.actions.togglePlot({ topic: key, path }),
    };
    const total = topic.received + topic.sent;
    const kept = topic.samples.length;
    const facts = element('div', 'facts', [
      element('p', 'place', `${formatCount(sample.number)} of ${formatCount(total)}`),
      element(
        'p',
        'muted',
        `${sample.sent ? 'sent' : 'received'} at ${sample.time.toFixed(3)} s · ${formatSize(sample.bytes)}`,
      ),
    ]);
    const body = element('div', 'body', [
      sample.picture && picture(sample.picture, 'The image of the message'),
      element('div', 'fields', fieldTree(sample.fields, plots)),
    ]);
    return [
      element('div', 'toolbar', this.#stepButton(-1, 'Previous message'), facts, this.#stepButton(1, 'Next message')),
      keyed(key, body),
      kept < total &&
        element('p', 'hint', `The page has ${formatCount(kept)} of these ${formatCount(total)} messages.`),
    ];
  }

  #neighbour(step: number): Sample | undefined {
    const { topic, sample } = this.#scene!.message!;
    return sample && topic.samples[topic.samples.indexOf(sample) + step];
  }

  #step(step: number): void {
    const sample = this.#neighbour(step);
    if (sample) this.actions.showMessage(this.#scene!.message!.topic, sample);
  }

  #stepButton(step: number, label: string): HTMLElement {
    const made = button('step', () => this.#step(step), step < 0 ? '‹' : '›');
    // A button that is really disabled would lose the focus, and the arrow keys with it.
    made.setAttribute('aria-disabled', String(!this.#neighbour(step)));
    return withTooltip(made, label);
  }
}
