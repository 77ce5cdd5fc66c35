import type { HeldReply, HeldRequest } from '../../../../protocol/held.js';
import type { HoldData } from '../../live-data.js';
import { element } from '../elements.js';
import { HeldPanel } from '../held/held-panel.js';
import { patch } from '../patch.js';

/** The panel of a held launch, which takes the place of the results while it is open. */
export class HeldView {
  readonly root = Object.assign(element('section', 'held-view'), { ariaLabel: 'Held launch', hidden: true });
  /** From the first hold on, since the lines of test code outlast it. */
  isOffered = false;
  readonly #panel: HeldPanel;
  readonly #join = element('div', 'join');
  #hold: number | undefined;

  constructor(ask: (request: HeldRequest) => Promise<HeldReply>) {
    this.#panel = new HeldPanel(ask);
    this.root.append(this.#join, this.#panel.root);
  }

  get isOpen(): boolean {
    return !this.root.hidden;
  }

  set isOpen(isOpen: boolean) {
    this.root.hidden = !isOpen;
  }

  /** It opens for a launch that is held from the start. After a failure, that is to be read first. */
  update(hold: HoldData | undefined): void {
    if (hold?.id === this.#hold) return;
    this.#hold = hold?.id;
    this.isOffered = true;
    this.isOpen = hold !== undefined && hold.failed === undefined;
    this.#panel.setHold(hold?.id);
    const lines = element('pre', '', hold?.exports.join('\n'));
    const foldout = element('details', 'foldout', element('summary', '', 'See it from another terminal'), lines);
    patch(this.#join, [Boolean(hold?.exports.length) && foldout]);
  }
}
