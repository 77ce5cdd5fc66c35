import type { FormField } from '../../../../protocol/held.js';
import { element } from '../elements.js';
import { command, Outcome, type Bench, type Card } from './card.js';
import { inputOf } from './inputs.js';

/** Every node has several of these, which cannot be set. */
const ROUTINE = /^qos_overrides\./;

function parameterForm(bench: Bench, node: string, parameter: FormField): HTMLElement {
  const { name, readOnly, comment } = parameter;
  const input = inputOf(parameter);
  const outcome = new Outcome();
  const submit = Object.assign(element('button', 'command', 'Set'), { ariaLabel: `Set ${name}` });
  const row = element('div', 'item', input.root, readOnly ? element('span', 'type', 'read-only') : submit);
  const form = element('form', 'parameter', row, comment && element('p', 'comment', comment), outcome.root);
  form.onsubmit = (event) => {
    event.preventDefault();
    void outcome.of(submit, async () => {
      const { step } = await bench.ask({ kind: 'set-parameter', node, name, value: input.read() });
      bench.steps.add(step);
      return 'Set.';
    });
  };
  return form;
}

/** A node's parameters. They are read when it is opened, and when that is asked for. */
export function nodeCard(bench: Bench, node: string): Card {
  const outcome = new Outcome();
  const list = element('div', '');
  const read = async (isStep: boolean): Promise<void> => {
    const { parameters, step } = await bench.ask({ kind: 'parameters', node });
    if (isStep) bench.steps.add(step);
    const shown = parameters.filter(({ name }) => !ROUTINE.test(name));
    list.replaceChildren(...shown.map((parameter) => parameterForm(bench, node, parameter)));
  };
  const reading = command('Read parameters', outcome, () => read(true));
  const expecting = command('Expect this node', outcome, async () => {
    bench.steps.add((await bench.ask({ kind: 'expect-node', node })).step);
  });
  const refresh = (): void => void outcome.of(reading, () => read(false));
  refresh();
  return {
    root: element('div', '', element('div', 'commands', reading, expecting), outcome.root, list),
    reset: refresh,
  };
}
