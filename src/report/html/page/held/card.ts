// What the cards of a held launch are given, and the parts that they share.
import type { Shown } from '../../../../protocol/evidence.js';
import type { HeldAnswer, HeldKind, HeldRequest, Survey } from '../../../../protocol/held.js';
import { element, type Child } from '../elements.js';
import { fieldTree } from '../field-tree.js';
import type { StepList } from './step-list.js';

export type Subject =
  | { readonly kind: 'graph' }
  | { readonly kind: 'node' | 'process'; readonly name: string }
  | { readonly kind: 'topic' | 'service' | 'action'; readonly name: string; readonly type: string };

/** The launch was released while a request was on its way. */
export class Released extends Error {}

export interface Bench {
  /** Rejects with the launch's reason if that cannot do what is asked. */
  ask<Kind extends HeldKind>(request: HeldRequest<Kind> & { kind: Kind }): Promise<HeldAnswer<Kind>>;
  readonly steps: StepList;
  open(subject: Subject): void;
}

/** The content of the card of one subject. It outlasts a hold, so that a form need not be filled in again. */
export interface Card {
  readonly root: HTMLElement;
  /** Called with each survey of the launch, and when the theme changes. */
  update?(survey: Survey): void;
  /** Called a few times a second while a launch is held, but never before the last call has ended. */
  poll?(): Promise<void>;
  /** Called when another launch is held. */
  reset?(): void;
  close?(): void;
}

/** Says how the latest thing that a card did went. */
export class Outcome {
  readonly root = Object.assign(element('div', 'outcome'), { role: 'status' });

  show(...content: Child[]): void {
    this.root.replaceChildren(element('div', '', content));
  }

  fail(error: unknown): void {
    this.root.replaceChildren(element('pre', 'refusal', (error as Error).message));
  }

  /** Shows what `work` gives, or why it failed. A trigger that is busy takes no second click, but keeps the focus. */
  async of(trigger: HTMLElement, work: () => Promise<Child | void>): Promise<void> {
    if (trigger.ariaBusy === 'true') return;
    trigger.ariaBusy = 'true';
    this.show();
    try {
      this.show((await work()) ?? undefined);
    } catch (error) {
      this.fail(error);
    } finally {
      trigger.ariaBusy = null;
    }
  }
}

/** A button whose work is reported in `outcome`. */
export function command(label: string, outcome: Outcome, work: () => Promise<Child | void>): HTMLButtonElement {
  const made = Object.assign(element('button', 'command', label), { type: 'button' });
  made.onclick = () => outcome.of(made, work);
  return made;
}

export function titledFields(title: string, shown: Shown): HTMLElement {
  const fields = fieldTree(shown);
  const body = fields.length > 0 ? element('div', 'fields', fields) : element('p', 'muted', 'It has no fields.');
  return element('div', '', element('h4', '', title), body);
}
