import { isList } from '../../launch/input/options.js';
import type { Shown } from '../../protocol/evidence.js';
import type { Message } from '../messages/definition.js';
import { plainItem, shortFloat32 } from '../messages/primitives.js';

/** Once a message has shown this many values, its further lists and texts get the shorter lengths. */
const VALUES = 300;
/** The longest is that of a covariance matrix. */
const LIST_ITEMS = { longest: 36, shortest: 3 };
const CHARACTERS = { longest: 1000, shortest: 80, toAValue: 20 };

/** Says what is left out of a list. For a scan, say, the range is what a reader looks for. */
function remainder(list: ArrayLike<unknown>, shown: number): string {
  const more = `${list.length - shown} more`;
  if (!(list instanceof Float32Array || list instanceof Float64Array)) return more;
  let [low, high] = [Infinity, -Infinity];
  for (const item of list) {
    if (!Number.isFinite(item)) continue;
    low = Math.min(low, item);
    high = Math.max(high, item);
  }
  const short = list instanceof Float32Array ? shortFloat32 : Number;
  return low <= high ? `${more}; all finite items are from ${short(low)} to ${short(high)}` : more;
}

/** A decoded message as JSON of a few kilobytes at most. */
export function abridge(message: Message): Shown {
  let left = VALUES;
  const showText = (text: string): string => {
    const length = Math.min(text.length, left > 0 ? CHARACTERS.longest : CHARACTERS.shortest);
    left -= length / CHARACTERS.toAValue;
    return length < text.length ? `${text.slice(0, length)}… (${text.length - length} more characters)` : text;
  };
  const showList = (list: ArrayLike<unknown>): Shown[] => {
    const items: Shown[] = [];
    const hasRoom = (): boolean => items.length < (left > 0 ? LIST_ITEMS.longest : LIST_ITEMS.shortest);
    while (items.length < list.length && hasRoom()) items.push(show(plainItem(list, items.length)));
    return items.length < list.length ? [...items, { $: remainder(list, items.length) }] : items;
  };
  const show = (value: unknown): Shown => {
    left--;
    if (typeof value === 'string') return showText(value);
    if (typeof value === 'boolean' || Number.isFinite(value)) return value as boolean | number;
    if (typeof value !== 'object') return { $: String(value) };
    if (isList(value)) return showList(value);
    return Object.fromEntries(Object.entries(value as Message).map(([name, field]) => [name, show(field)]));
  };
  return show(message);
}
