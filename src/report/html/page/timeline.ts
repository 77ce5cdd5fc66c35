import { button, element } from './elements.js';
import { patch } from './patch.js';
import { processLane, testLane } from './process-lanes.js';
import type { Actions, Scene } from './scene.js';
import { tickLane } from './time-axis.js';
import { TimeOverlay } from './time-overlay.js';
import { topicLane } from './topic-lanes.js';

/** The classes that draw each thing. */
const LEGEND = {
  starting: 'life starting',
  ready: 'mark ready',
  signal: 'mark signal',
  restart: 'mark restart',
  exit: 'mark exit',
  'bad exit': 'mark bad-exit',
};

/** A launch from left to right: a lane for its tests, one for each process, and one for each topic. */
export class Timeline {
  readonly root: HTMLElement;
  readonly #toolbar = element('div', 'toolbar');
  readonly #lanes = element('div', '');
  readonly #overlay: TimeOverlay;
  #scene: Scene | undefined;

  constructor(private readonly actions: Actions) {
    const area = element('div', 'lanes', this.#lanes);
    this.#overlay = new TimeOverlay(area, actions);
    area.append(this.#overlay.root);
    this.root = element('section', 'timeline card', this.#toolbar, element('div', 'scroll', area));
    // How many pictures fit in a lane depends on its width.
    new ResizeObserver(() => this.#scene && this.#drawLanes(this.#scene)).observe(this.#overlay.root);
  }

  render(scene: Scene): void {
    this.#scene = scene;
    const { axis } = scene;
    const legend = Object.entries(LEGEND).map(([label, classes]) => element('span', '', element('i', classes), label));
    patch(this.#toolbar, [
      element('h3', '', 'Timeline'),
      axis.isZoomed ? button('chip', () => this.actions.zoom(), 'Show all') : element('span', 'hint', 'Drag to zoom'),
      element('div', 'legend', legend),
    ]);
    this.#drawLanes(scene);
    this.#overlay.render(scene);
  }

  #drawLanes(scene: Scene): void {
    const { actions } = this;
    const { processes, topics, droppedTopics } = scene.launch;
    const trackPixels = this.#overlay.root.clientWidth;
    patch(this.#lanes, [
      tickLane(scene.axis, actions.showTime),
      testLane(scene, actions),
      ...processes.map((process, index) => processLane(process, index, scene, actions)),
      ...topics.map((topic) => topicLane(topic, scene, trackPixels, actions)),
      droppedTopics > 0 && element('p', 'hint', `The page has no room for ${droppedTopics} more of the topics.`),
    ]);
  }
}
