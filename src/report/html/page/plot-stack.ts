import { element } from './elements.js';
import { patch, setChildren } from './patch.js';
import { Plot, type PlotSpec } from './plot.js';
import type { Actions, Scene } from './scene.js';
import { tickLane } from './time-axis.js';
import { TimeOverlay } from './time-overlay.js';

/** Plots one below the other, in line with the tracks of the timeline. */
export class PlotStack {
  readonly root: HTMLElement;
  readonly #ticks = element('div', '');
  readonly #list = element('div', '');
  readonly #overlay: TimeOverlay;
  #plots = new Map<string, Plot>();

  constructor(private readonly actions: Actions) {
    this.root = element('div', 'lanes', this.#ticks, this.#list);
    this.#overlay = new TimeOverlay(this.root, actions);
    this.root.append(this.#overlay.root);
  }

  render(specs: readonly PlotSpec[], scene: Scene): void {
    const plots = new Map(specs.map(({ key }) => [key, this.#plots.get(key) ?? new Plot()]));
    for (const [key, plot] of this.#plots) if (!plots.has(key)) plot.close();
    this.#plots = plots;
    this.root.hidden = specs.length === 0;
    patch(this.#ticks, [tickLane(scene.axis, this.actions.showTime)]);
    setChildren(
      this.#list,
      [...plots.values()].map(({ root }) => root),
    );
    for (const spec of specs) plots.get(spec.key)!.render(spec, scene.axis, scene.cursor ?? Infinity);
    this.#overlay.render(scene);
  }

  close(): void {
    for (const plot of this.#plots.values()) plot.close();
  }
}
