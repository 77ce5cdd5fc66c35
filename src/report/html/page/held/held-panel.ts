import {
  NOT_HELD,
  type HeldAnswer,
  type HeldKind,
  type HeldReply,
  type HeldRequest,
  type Survey,
} from '../../../../protocol/held.js';
import { button, element } from '../elements.js';
import { onThemeChange } from '../theme.js';
import { Outcome, Released, type Bench, type Card, type Subject } from './card.js';
import { cardOf } from './cards.js';
import { Directory, keyOf, titleOf, typeOf } from './directory.js';
import './held.css';
import { StepList } from './step-list.js';

const PAUSE_MS = { survey: 1000, card: 200 };

interface OpenCard {
  readonly card: Card;
  readonly frame: HTMLElement;
}

/** Where the user works with a held launch. It asks for all that it shows, so a slow page gets less, not late. */
export class HeldPanel implements Bench {
  readonly root: HTMLElement;
  readonly steps = new StepList();
  readonly #open = new Map<string, OpenCard>();
  readonly #directory = new Directory(
    (subject) => this.open(subject),
    (subject) => this.#open.has(keyOf(subject)),
  );
  readonly #cards = element('div', 'held-cards');
  readonly #trouble = new Outcome();
  /** It turns off all that is in it while no launch is held. */
  readonly #bench: HTMLFieldSetElement;
  #hold: number | undefined;
  #survey: Survey | undefined;

  constructor(private readonly send: (request: HeldRequest) => Promise<HeldReply>) {
    const desk = element('div', 'held-desk', this.#trouble.root, this.#cards);
    this.#bench = Object.assign(element('fieldset', 'held-bench', this.#directory.root, desk), { disabled: true });
    this.root = element('div', 'held-panel', this.#bench, this.steps.root);
    onThemeChange(() => this.#survey && this.#render());
  }

  /** Each hold has an id of its own. There is none once the launch has been released. */
  setHold(id: number | undefined): void {
    if (id === this.#hold) return;
    this.#hold = id;
    this.#bench.disabled = id === undefined;
    if (id === undefined) return;
    void this.#repeat(PAUSE_MS.survey, () => this.#look());
    for (const [key, { card }] of this.#open) {
      card.reset?.();
      this.#keepPolling(key, card);
    }
  }

  async ask<Kind extends HeldKind>(request: HeldRequest<Kind> & { kind: Kind }): Promise<HeldAnswer<Kind>> {
    const reply = await this.send(request as HeldRequest);
    if ('error' in reply) throw reply.error === NOT_HELD.error ? new Released(reply.error) : new Error(reply.error);
    return reply.answer as HeldAnswer<Kind>;
  }

  open(subject: Subject): void {
    const key = keyOf(subject);
    if (!this.#open.has(key)) {
      const card = cardOf(subject, this, this.#survey!);
      const frame = this.#frame(subject, card);
      this.#open.set(key, { card, frame });
      // The graph is as wide as the desk, and would split the other cards.
      this.#cards.insertBefore(frame, this.#cards.querySelector(':scope > .of-graph'));
      this.#keepPolling(key, card);
      this.#render();
    }
    this.#open.get(key)!.frame.scrollIntoView({ block: 'nearest' });
  }

  #close(subject: Subject): void {
    const { card, frame } = this.#open.get(keyOf(subject))!;
    this.#open.delete(keyOf(subject));
    card.close?.();
    frame.remove();
    this.#render();
  }

  #frame(subject: Subject, card: Card): HTMLElement {
    const title = titleOf(subject);
    const close = button('small', () => this.#close(subject), '✕');
    const bar = element('div', 'toolbar', [
      element('h3', '', title),
      element('span', 'type', typeOf(subject) || (subject.kind !== 'graph' && subject.kind)),
      Object.assign(close, { ariaLabel: `Close ${title}` }),
    ]);
    const frame = element('section', `card of-${subject.kind}`, bar, element('div', 'content', card.root));
    return Object.assign(frame, { ariaLabel: title });
  }

  async #look(): Promise<void> {
    try {
      const isFirst = !this.#survey;
      this.#survey = await this.ask({ kind: 'survey' });
      this.#trouble.show();
      if (isFirst) this.open({ kind: 'graph' });
      this.#render();
    } catch (error) {
      if (!(error instanceof Released)) this.#trouble.fail(error);
    }
  }

  #render(): void {
    this.#directory.render(this.#survey!);
    for (const { card } of this.#open.values()) card.update?.(this.#survey!);
  }

  #keepPolling(key: string, card: Card): void {
    const isOpen = (): boolean => this.#open.get(key)?.card === card;
    if (card.poll) void this.#repeat(PAUSE_MS.card, () => card.poll!(), isOpen);
  }

  /** It ends with the present hold. */
  async #repeat(pause: number, work: () => Promise<void>, isWanted = (): boolean => true): Promise<void> {
    const hold = this.#hold;
    while (hold !== undefined && hold === this.#hold && isWanted()) {
      await work();
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
}
