// What can be asked of a held launch, and what it answers. It is compiled for the browser too.
import type { Graph, Sample, Shown } from './evidence.js';

/** What a form holds. A number, and a whole list of numbers, is the text that was typed. */
export type Entered = string | boolean | readonly Entered[] | { readonly [field: string]: Entered };

export interface FormField {
  readonly name: string;
  /** A primitive as `.msg` files spell it, or `package/msg/Name`. */
  readonly type: string;
  readonly list?: { readonly length?: number; readonly bound?: number };
  readonly comment?: string;
  /** Its default, or the present value of a parameter. */
  readonly initial?: Entered;
  /** The constants of its message that have its type. */
  readonly choices?: readonly { readonly name: string; readonly value: string }[];
  readonly readOnly?: boolean;
  /** Of a field that is a message, or a list of them. */
  readonly fields?: readonly FormField[];
}

/** A topic, a service or an action. */
export interface Offer {
  readonly name: string;
  readonly type: string;
}

export interface Survey {
  readonly processes: readonly { readonly name: string; readonly running: boolean; readonly state: string }[];
  /** There is none if the test node cannot be made, and then `problem` says why. */
  readonly graph?: Graph;
  readonly problem?: string;
  readonly topics: readonly Offer[];
  readonly services: readonly Offer[];
  readonly actions: readonly Offer[];
}

/** Something that was done, as a line for a test that takes `{ ros, launch }`. */
export interface Step {
  readonly code: string;
  /** The same line, which also asserts the outcome that it had here. */
  readonly checked?: string;
}

export interface GoalNews {
  readonly goal: number;
  readonly status: 'running' | 'rejected' | 'succeeded' | 'aborted' | 'canceled';
  /** The latest. */
  readonly feedback?: Shown;
  readonly result?: Shown;
  readonly step: Step;
}

/** For each kind of request, its fields and those of its answer. */
interface Exchanges {
  survey: [object, Survey];
  /** `type` is a message, or a part such as `…/Name_Request`. */
  form: [{ type: string }, { fields: readonly FormField[] }];
  'expect-node': [{ node: string }, { step: Step }];
  /** Gives the samples whose number is above `after`. The launch listens for as long as it is asked now and then. */
  echo: [{ topic: string; after: number }, { samples: readonly Sample[]; remark: string; step: Step }];
  /** `fields` are those of a sample. */
  'expect-message': [{ topic: string; fields: Shown }, { step: Step }];
  publish: [{ topic: string; type: string; values: Entered }, { heard: boolean; step: Step }];
  call: [{ service: string; type: string; values: Entered }, { response: Shown; step: Step }];
  'send-goal': [{ action: string; type: string; values: Entered }, GoalNews];
  'follow-goal': [{ goal: number }, GoalNews];
  'cancel-goal': [{ goal: number }, GoalNews];
  parameters: [{ node: string }, { parameters: readonly FormField[]; step: Step }];
  'set-parameter': [{ node: string; name: string; value: Entered }, { step: Step }];
  restart: [{ process: string }, { step: Step }];
}

export type HeldKind = keyof Exchanges;

export type HeldRequest<Kind extends HeldKind = HeldKind> = {
  [Each in Kind]: { readonly kind: Each } & Readonly<Exchanges[Each][0]>;
}[Kind];

export type HeldAnswer<Kind extends HeldKind = HeldKind> = Readonly<Exchanges[Kind][1]>;

export type HeldReply = { readonly answer: HeldAnswer } | { readonly error: string };

export const NOT_HELD = { error: 'No launch is being held.' };
