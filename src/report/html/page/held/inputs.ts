// The inputs of a form, made from the fields of a type. The launch checks what is entered, and words the refusal.
import type { Entered, FormField } from '../../../../protocol/held.js';
import { element, withTooltip, type Child } from '../elements.js';

const TIME = 'builtin_interfaces/msg/Time';
const NUMBER_TYPE = /^(?:u?int\d+|float\d+|byte|char)$/;

interface Input {
  readonly root: HTMLElement;
  read(): Entered;
}

function typeText({ type, list }: FormField): string {
  const name = type.replace(/^.*\//, '');
  if (!list) return name;
  return `${name}[${list.length ?? (list.bound === undefined ? '' : `≤${list.bound}`)}]`;
}

function caption(field: FormField): HTMLElement[] {
  const name = withTooltip(element('span', 'name', field.name), field.comment ?? '');
  return [name, withTooltip(element('span', 'type', typeText(field)), field.type)];
}

function smallButton(text: string, label: string, onClick: () => void): HTMLButtonElement {
  return Object.assign(element('button', 'small', text), { type: 'button', ariaLabel: label, onclick: onClick });
}

/** Choosing a constant enters its number. Any other can still be typed, since they may be for another field. */
function constantMenu({ choices }: FormField, box: HTMLInputElement, path: string): Child {
  if (!choices) return undefined;
  const options = choices.map(({ name, value }) => new Option(name, value));
  const menu = element('select', '', new Option('Constants', ''), options);
  menu.ariaLabel = `Constants for ${path}`;
  menu.onchange = () => (box.value = menu.value);
  box.oninput = () => (menu.value = choices.some(({ value }) => value === box.value) ? box.value : '');
  return menu;
}

function singleInput(field: FormField, path: string): Input {
  const { type, list, initial, readOnly = false } = field;
  const row = (...boxes: Child[]): HTMLElement =>
    element('div', 'entry', element('span', 'caption', caption(field)), boxes);
  // A line of input would drop the line ends of a text that has some.
  if (typeof initial === 'string' && initial.includes('\n')) {
    const area = Object.assign(element('textarea', ''), { value: initial, ariaLabel: path, readOnly, rows: 4 });
    return { root: row(area), read: () => area.value };
  }
  const box = Object.assign(element('input', ''), {
    ariaLabel: path,
    spellcheck: false,
    autocomplete: 'off',
    readOnly,
  });
  if (type === 'bool') {
    Object.assign(box, { type: 'checkbox', checked: initial === true, disabled: readOnly });
    return { root: row(box), read: () => box.checked };
  }
  box.value = String(initial ?? '');
  if (NUMBER_TYPE.test(type)) box.placeholder = list ? 'numbers, with commas between' : '0';
  return { root: row(box, constantMenu(field, box, path)), read: () => box.value };
}

function group(field: FormField, ...content: Child[]): HTMLElement {
  const heading = element('summary', 'caption', caption(field));
  return Object.assign(element('details', 'group', heading, element('div', 'members', content)), { open: true });
}

function listInput(field: FormField, path: string): Input {
  const { length, bound = Infinity } = field.list!;
  const isFixed = length !== undefined || field.readOnly;
  const rows = element('div', '');
  const draw = (values: readonly (Entered | undefined)[]): Input[] => {
    const made = values.map((initial, index) =>
      inputOf({ ...field, name: String(index), list: undefined, initial }, `${path}[${index}]`),
    );
    const remove = (index: number): HTMLElement =>
      smallButton('✕', `Remove ${path}[${index}]`, () => (items = draw(read().toSpliced(index, 1))));
    rows.replaceChildren(...made.map(({ root }, index) => element('div', 'item', root, !isFixed && remove(index))));
    add.disabled = made.length >= bound;
    return made;
  };
  const read = (): Entered[] => items.map((item) => item.read());
  const add = smallButton('+ Add', `Add to ${path}`, () => (items = draw([...read(), undefined])));
  let items = draw((field.initial as Entered[] | undefined) ?? Array.from({ length: length ?? 0 }));
  return { root: group(field, rows, !isFixed && add), read };
}

/** A stamp is mostly wanted as of the moment of sending. */
function timeInput(field: FormField, path: string): Input {
  const isNow = field.initial === 'now';
  const parts = messageInput(field.fields!, path, isNow ? undefined : field.initial);
  const now = Object.assign(element('input', ''), { type: 'checkbox', checked: isNow, ariaLabel: `${path} is now` });
  parts.root.hidden = isNow;
  now.onchange = () => (parts.root.hidden = now.checked);
  const root = group(field, element('label', 'now', now, 'now'), parts.root);
  return { root, read: () => (now.checked ? 'now' : parts.read()) };
}

export function inputOf(field: FormField, path = field.name): Input {
  if (field.list && !NUMBER_TYPE.test(field.type)) return listInput(field, path);
  if (!field.fields) return singleInput(field, path);
  if (field.type === TIME) return timeInput(field, path);
  const { root, read } = messageInput(field.fields, path, field.initial);
  return { root: group(field, root), read };
}

/** `entered` is what an earlier input of the same fields held. */
export function messageInput(fields: readonly FormField[], path = '', entered?: Entered): Input {
  const earlier = new Map(Object.entries(entered ?? {}));
  const inputs = fields.map((field) => {
    const { name, initial } = field;
    return [
      name,
      inputOf({ ...field, initial: earlier.get(name) ?? initial }, path ? `${path}.${name}` : name),
    ] as const;
  });
  const roots = inputs.map(([, { root }]) => root);
  return {
    root: element('div', '', roots.length > 0 ? roots : element('p', 'muted', 'It has no fields.')),
    read: () => Object.fromEntries(inputs.map(([name, input]) => [name, input.read()])),
  };
}
