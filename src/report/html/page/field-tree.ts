import { isRemark, type Remark, type Shown } from '../../../protocol/evidence.js';
import { button, element, pressed, svg, withTooltip, type Child } from './elements.js';
import { keyed } from './patch.js';

/** A list with more items than this is folded at first. */
const MOST_UNFOLDED = 6;

/** How the tree reaches the plots. */
export interface PlotSwitches {
  has(path: string): boolean;
  toggle(path: string): void;
}

function plotSwitch(path: string, plots: PlotSwitches): HTMLElement {
  const icon = svg('svg', { viewBox: '0 0 14 14' }, svg('path', { d: 'M1 10L5 4L8 9L13 3' }));
  const toggle = button('plot-switch', () => plots.toggle(path), icon);
  return pressed(plots.has(path), withTooltip(toggle, `Plot ${path}`));
}

function single(
  name: string,
  value: string | number | boolean | Remark,
  path: string,
  plots: PlotSwitches | undefined,
): HTMLElement {
  const isNumeric = typeof value === 'number' || typeof value === 'boolean';
  // As JSON, an empty text and a control character can be seen.
  const text = typeof value === 'object' ? value.$ : JSON.stringify(value);
  return element('div', 'field', [
    name && element('span', 'key', name),
    element('span', `value is-${typeof value}`, text),
    isNumeric && plots && plotSwitch(path, plots),
  ]);
}

function field(name: string, value: Shown, path: string, plots: PlotSwitches | undefined): HTMLElement {
  if (typeof value !== 'object' || isRemark(value)) return keyed(path, single(name, value, path, plots));
  const children = fieldTree(value, plots, path);
  if (children.length === 0) return keyed(path, single(name, { $: 'empty' }, path, plots));
  const isLong = Array.isArray(value) && value.length > MOST_UNFOLDED;
  const summary = element('summary', '', element('span', 'key', name), isLong && element('span', 'muted', ' […]'));
  const branch = element('details', 'branch', summary, element('div', 'fields', children));
  branch.open = !isLong;
  return keyed(path, branch);
}

/** The fields of a message, with the paths that `forEachValue` gives them. */
export function fieldTree(shown: Shown, plots?: PlotSwitches, path = ''): Child[] {
  if (typeof shown !== 'object' || isRemark(shown)) return [field('', shown, path, plots)];
  if (!Array.isArray(shown)) {
    return Object.entries(shown).map(([name, value]) => field(name, value, path ? `${path}.${name}` : name, plots));
  }
  return shown.map((item: Shown, index) => {
    const isRemainder = isRemark(item) && item.$.includes(' more');
    return field(isRemainder ? '…' : String(index), item, `${path}[${index}]`, plots);
  });
}
