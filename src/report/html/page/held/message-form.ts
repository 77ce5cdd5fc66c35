import type { Entered } from '../../../../protocol/held.js';
import { element, type Child } from '../elements.js';
import { Outcome, type Bench } from './card.js';
import { messageInput } from './inputs.js';

/** The form of a type, with the button that sends it. What `send` gives is shown below. */
export function messageForm(
  bench: Bench,
  type: string,
  label: string,
  send: (values: Entered) => Promise<Child | void>,
): HTMLElement {
  const outcome = new Outcome();
  const form = element('form', 'message-form', outcome.root);
  void outcome.of(form, async () => {
    const { fields } = await bench.ask({ kind: 'form', type });
    const input = messageInput(fields);
    const submit = element('button', 'command primary', label);
    form.prepend(input.root, element('div', 'commands', submit));
    form.onsubmit = (event) => {
      event.preventDefault();
      void outcome.of(submit, () => send(input.read())).then(() => outcome.root.scrollIntoView({ block: 'nearest' }));
    };
    form.closest('.card')?.scrollIntoView({ block: 'nearest' });
  });
  return form;
}
