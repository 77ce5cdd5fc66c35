// The parts of the page draw themselves anew from their data, and this carries the difference into the document.
// What has not changed stays as it is, and so keeps the reader's focus, selection and scroll position.
import { nodesOf, type Child } from './elements.js';

/** Tells `patch` which element of the next drawing is this one, wherever it then stands. */
export function keyed<T extends HTMLElement>(key: string, item: T): T {
  item.dataset.key = key;
  return item;
}

/** Like `replaceChildren`, but leaves alone those that are in place. */
export function setChildren(parent: Element, children: readonly Child[]): void {
  const wanted = new Set(nodesOf(children));
  for (const child of [...parent.childNodes]) if (!wanted.has(child)) child.remove();
  let next = parent.firstChild;
  for (const child of wanted) {
    if (child === next) next = next.nextSibling;
    else parent.insertBefore(child, next);
  }
}

function identityOf(node: Node): string {
  return `${node.nodeName} ${node instanceof HTMLElement ? (node.dataset.key ?? '') : ''}`;
}

function copyAttributes(from: HTMLElement, to: HTMLElement): void {
  const names = new Set([...from.getAttributeNames(), ...to.getAttributeNames()]);
  // Whether a foldout is open is the reader's choice.
  names.delete('open');
  for (const name of names) {
    const value = from.getAttribute(name);
    if (value === to.getAttribute(name)) continue;
    if (value === null) to.removeAttribute(name);
    // The page's security policy refuses a style that is set as an attribute.
    else if (name === 'style') to.style.cssText = value;
    else to.setAttribute(name, value);
  }
}

function update(present: Node, drawn: Node): Node {
  if (present.nodeValue !== drawn.nodeValue) present.nodeValue = drawn.nodeValue;
  if (present instanceof Element) {
    const [from, to] = [drawn as HTMLElement, present as HTMLElement];
    copyAttributes(from, to);
    to.onclick = from.onclick;
    patch(to, [...from.childNodes]);
  }
  return present;
}

/** Makes the children of `parent` like these new ones. Of their handlers, only `onclick` is carried over. */
export function patch(parent: Element, drawn: readonly Child[]): void {
  const present = new Map<string, Node[]>();
  for (const child of [...parent.childNodes].reverse()) {
    const alike = present.get(identityOf(child)) ?? [];
    alike.push(child);
    present.set(identityOf(child), alike);
  }
  const children = nodesOf(drawn).map((child) => {
    const counterpart = present.get(identityOf(child))?.pop();
    return counterpart ? update(counterpart, child) : child;
  });
  setChildren(parent, children);
}
