import { button, element } from './elements.js';
import { keyed, patch, setChildren } from './patch.js';
import type { Pane, Scene } from './scene.js';

/** Shows one of several panes. The others stay in place unseen, and so keep their scroll position. */
export class Tabs {
  readonly root: HTMLElement;
  readonly #list = element('div', 'tab-list');
  readonly #bar = element('div', 'toolbar tabs');
  #chosen: Pane;

  /** The first pane must always have content. */
  constructor(private readonly panes: readonly Pane[]) {
    this.#chosen = panes[0]!;
    this.#list.setAttribute('role', 'tablist');
    for (const { root, title } of panes) Object.assign(root, { role: 'tabpanel', ariaLabel: title });
    const stack = element(
      'div',
      'panes',
      panes.map(({ root }) => root),
    );
    this.root = element('section', 'tabbed card', this.#bar, stack);
  }

  get chosen(): Pane {
    return this.#chosen;
  }

  /** It takes effect with the next `render`. */
  choose(pane: Pane): void {
    this.#chosen = pane;
  }

  render(scene: Scene): void {
    const offered = this.panes.filter((pane) => pane.hasContent(scene));
    const shown = offered.includes(this.#chosen) ? this.#chosen : offered[0]!;
    const tab = (pane: Pane): HTMLElement => {
      const open = (): void => {
        this.choose(pane);
        this.render(scene);
      };
      const faults = pane.countFaults?.(scene) ?? 0;
      const badge = faults > 0 && element('span', 'count failed', String(faults));
      const made = Object.assign(button('tab', open, pane.title, badge), {
        role: 'tab',
        ariaSelected: String(pane === shown),
      });
      return keyed(pane.title, made);
    };
    patch(this.#list, offered.map(tab));
    setChildren(this.#bar, [this.#list, shown.tools]);
    for (const pane of this.panes) pane.root.inert = pane !== shown;
    shown.render(scene);
  }
}
