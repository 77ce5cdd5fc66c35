// Says in a few lines where two values differ, however long their lists are.
import { isList, show } from '../../launch/input/options.js';
import { shorten } from '../../text/shorten.js';

/** How two values are compared. The verdict is always that of `agree`. */
export interface Comparison {
  agree(expected: unknown, received: unknown): boolean;
  /** Fields that are not expected make no difference. */
  readonly partial?: boolean;
  /** How fields and items are read, if not in the ordinary way. */
  field?(owner: object, name: string): unknown;
  item?(list: ArrayLike<unknown>, index: number): unknown;
}

type List = ArrayLike<unknown>;

const MOST_LINES = 20;
const LONGEST_VALUE = 200;
/** In longer strings a difference is hard to spot. */
const LONGEST_WHOLE_STRING = 60;

export function isMatcher(value: unknown): value is { asymmetricMatch(other: unknown): boolean } {
  return typeof (value as { asymmetricMatch?: unknown } | null)?.asymmetricMatch === 'function';
}

/** What `expect.objectContaining` was given, if the value is one. */
export function containedFields(value: unknown): object | undefined {
  return isMatcher(value) && String(value) === 'ObjectContaining' ? Reflect.get(value, 'sample') : undefined;
}

/** The value as an object of fields, unless it is to be taken whole. */
export function fieldsOf(value: unknown): object | undefined {
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [`get(${show(key)})`, item]));
  const isRecord = Object.prototype.toString.call(value) === '[object Object]';
  return isRecord && !isMatcher(value) ? (value as object) : undefined;
}

function showValue(value: unknown): string {
  if (typeof value === 'function') return shorten(String(value).replace(/\s+/g, ' '), LONGEST_VALUE);
  const wording: unknown = isMatcher(value) && Reflect.get(value, 'toAsymmetricMatcher');
  const text = typeof wording === 'function' ? String(wording.call(value)) : show(value);
  return shorten(text.replace(/\n\s*/g, ' '), LONGEST_VALUE);
}

const at = (path: string, text: string): string => (path ? `${path}: ${text}` : text);

function describeStrings(expected: string, received: string): string {
  let index = 0;
  while (index < expected.length && expected[index] === received[index]) index++;
  const from = (text: string): string => show(shorten(text.slice(index), LONGEST_WHOLE_STRING));
  return `from character ${index} on, expected ${from(expected)}, received ${from(received)}`;
}

function describeValues(expected: unknown, received: unknown): string {
  const areStrings = typeof expected === 'string' && typeof received === 'string';
  if (areStrings && Math.min(expected.length, received.length) > LONGEST_WHOLE_STRING) {
    return describeStrings(expected, received);
  }
  return `expected ${showValue(expected)}, received ${showValue(received)}`;
}

/** For two lists or objects that do not agree, although all that they hold does. */
function describeShells(expected: object, received: object): string {
  const [wanted, got] = [expected, received].map((value) => value.constructor?.name ?? 'no class');
  if (wanted !== got) return `the contents are the same, but expected the type ${wanted}, received ${got}`;
  return 'the contents are the same, but for an undefined field, a hole, or a property that is no item';
}

interface Tally {
  count: number;
  first: number;
  /** Of the numbers that differ, the two that are furthest apart. */
  widest: { readonly index: number; readonly gap: number };
}

function describeTally({ count, first, widest }: Tally, total: string): string {
  if (count === 1) return `1 of ${total} differs, at index ${first}`;
  const gap = Number(widest.gap.toPrecision(6));
  const largest = gap > 0 ? `; the largest difference is ${gap}, at index ${widest.index}` : '';
  return `${count} of ${total} differ, the first at index ${first}${largest}`;
}

function describeLists(expected: number, received: number, tally: Tally): string {
  if (expected === received) return describeTally(tally, `${expected} items`);
  const lengths = `expected ${expected} ${expected === 1 ? 'item' : 'items'}, received ${received}`;
  const shared = Math.min(expected, received);
  if (tally.count > 0) return `${lengths}; ${describeTally(tally, `the first ${shared}`)}`;
  return shared === 0 ? lengths : `${lengths}; they are the same before index ${shared}`;
}

class Walk {
  /** A value may hold itself. */
  readonly #entered = new Set<unknown>();
  readonly #field: NonNullable<Comparison['field']>;
  readonly #item: NonNullable<Comparison['item']>;

  constructor(private readonly comparison: Comparison) {
    this.#field = comparison.field ?? Reflect.get;
    this.#item = comparison.item ?? ((list, index) => list[index]);
  }

  lines(expected: unknown, received: unknown, path: string): string[] {
    if (this.#entered.has(expected) || this.comparison.agree(expected, received)) return [];
    this.#entered.add(expected);
    const inner = this.#inside(expected, received, path);
    this.#entered.delete(expected);
    if (!inner) return [at(path, describeValues(expected, received))];
    return inner.length > 0 ? inner : [at(path, describeShells(expected as object, received as object))];
  }

  #inside(expected: unknown, received: unknown, path: string): string[] | undefined {
    if (isList(expected) && isList(received)) return this.#lists(expected, received, path);
    const contained = containedFields(expected);
    const [wanted, got] = [contained ?? fieldsOf(expected), fieldsOf(received)];
    if (!wanted || !got) return undefined;
    const isPartial = this.comparison.partial || contained !== undefined;
    const names = new Set([...Object.keys(wanted), ...(isPartial ? [] : Object.keys(got))]);
    return [...names].flatMap((name) => {
      const place = path ? `${path}.${name}` : name;
      const value = this.#field(got, name);
      if (Object.hasOwn(wanted, name)) return this.lines(this.#field(wanted, name), value, place);
      return value === undefined ? [] : [`${place}: expected no such field, received ${showValue(value)}`];
    });
  }

  #lists(expected: List, received: List, path: string): string[] {
    const tally = this.#tally(expected, received);
    if (tally.count === 0 && expected.length === received.length) return [];
    const heading = at(path, describeLists(expected.length, received.length, tally));
    if (tally.count === 0) return [heading];
    const { first } = tally;
    const details = this.lines(this.#item(expected, first), this.#item(received, first), `${path}[${first}]`);
    return [heading, ...details.map((line) => `  ${line}`)];
  }

  #tally(expected: List, received: List): Tally {
    const tally: Tally = { count: 0, first: 0, widest: { index: 0, gap: 0 } };
    const shared = Math.min(expected.length, received.length);
    for (let index = 0; index < shared; index++) {
      const wanted = this.#item(expected, index);
      const got = this.#item(received, index);
      if (Object.is(wanted, got) || this.comparison.agree(wanted, got)) continue;
      if (tally.count++ === 0) tally.first = index;
      const gap = typeof wanted === 'number' && typeof got === 'number' ? Math.abs(wanted - got) : 0;
      if (gap > tally.widest.gap) tally.widest = { index, gap };
    }
    return tally;
  }
}

/** A line for each field that differs. For a list: how many items do, and how the first of them does. */
export function listDifferences(
  expected: unknown,
  received: unknown,
  comparison: Comparison,
  most = MOST_LINES,
): string[] {
  const lines = new Walk(comparison).lines(expected, received, '');
  return lines.length > most ? [...lines.slice(0, most - 1), `and ${lines.length - most + 1} more lines`] : lines;
}
