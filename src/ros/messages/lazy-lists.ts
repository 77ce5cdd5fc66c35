// Tests see lists as plain arrays, but an image as an array takes ten times its size, and long to make. So a long
// list stays in the bytes of its message until it is read, and launchtest's own checks look at those bytes.
import { inspect } from 'node:util';
import type { Message } from './definition.js';
import { plainList, type NumberList } from './primitives.js';

export const SHORTEST_LAZY_LIST = 256;
const UNREAD = Symbol('unread list');

type Getter = (() => unknown) & { [UNREAD]?: NumberList };

/** Node would show a list that has not been made as `[Getter/Setter]`. */
const SHOWN_WHOLE: PropertyDescriptor = {
  configurable: true,
  value(this: Message) {
    return { ...this };
  },
};

/** Gives a message a field that reads as a plain array of the list's items. */
export function defineLazyList(message: Message, name: string, list: NumberList): void {
  let items: unknown;
  // This does nothing to a frozen message, whose getter therefore keeps the array itself.
  const set = (value: unknown): boolean => Reflect.defineProperty(message, name, { value, writable: true });
  const get: Getter = () => {
    delete get[UNREAD];
    items ??= plainList(list);
    set(items);
    return items;
  };
  get[UNREAD] = list;
  Object.defineProperty(message, name, { get, set, enumerable: true, configurable: true });
  Object.defineProperty(message, inspect.custom, SHOWN_WHOLE);
}

/** Gives a message a list field as a received message has it: lazy if the list is long. */
export function defineList(message: Message, name: string, list: NumberList): void {
  if (list.length < SHORTEST_LAZY_LIST) message[name] = plainList(list);
  else defineLazyList(message, name, list);
}

/** Reads a field without making an array of it: a list that is still unread comes as a typed array. */
export function peek(message: object, name: string): unknown {
  const getter: Getter | undefined = Object.getOwnPropertyDescriptor(message, name)?.get;
  return getter?.[UNREAD] ?? (message as Message)[name];
}
