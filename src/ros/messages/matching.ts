import { inspect } from 'node:util';
import { UsageError } from '../../launch/input/errors.js';
import { isList, isPlainObject, rule } from '../../launch/input/options.js';
import { isMatcher, listDifferences, type Comparison } from '../../testing/expect/differences.js';
import { shorten } from '../../text/shorten.js';
import type { Codec } from './codec.js';
import { isPrimitive, type Field, type Message } from './definition.js';
import { peek } from './lazy-lists.js';
import { byteOf, isNumberType, isNumeric, plainItem, plainList, shortFloat32, type NumberList } from './primitives.js';
import { checkFieldNames, fieldPath } from './refusals.js';
import type { Untyped, UntypedPattern } from './typing.js';
import { refusingUnknownFields } from './unknown-fields.js';

/**
 * Picks messages: a predicate, or the fields that must be equal. A field may also be a RegExp, a predicate
 * or a matcher such as `expect.closeTo(1)`.
 */
export type Matching<T = Untyped> = ((message: T) => unknown) | UntypedPattern | string | number | boolean | RegExp;

/** It may be a whole image, and is best not gone through item by item. */
export function isNumberArray(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'number');
}

/** An `undefined` is nearly always a misspelt variable, and would match anything. */
export function refuseUndefined(pattern: unknown, path: string): void {
  if (!Array.isArray(pattern) && (!isPlainObject(pattern) || isMatcher(pattern))) return;
  if (isNumberArray(pattern)) return;
  for (const name of Object.keys(pattern)) {
    const item = peek(pattern, name);
    const place = Array.isArray(pattern) ? `${path}[${name}]` : fieldPath(path, name);
    if (item === undefined) {
      throw new UsageError(
        `${place} is undefined in the message to match. ` +
          'Give it a value; to accept any, leave it out or use expect.anything().',
      );
    }
    refuseUndefined(item, place);
  }
}

export const MATCHING = rule('a part of a message, or a function', (value) => {
  refuseUndefined(value, '');
  return value !== null;
});

/** The marks of what `showMessage` leaves out. */
const ABRIDGED = /\.\.\. \d+ more (?:item|character|byte)|\[(?:Object|Array)\]|\u2026$/;

/** Shows a message in an error. */
export function showMessage(message: unknown): string {
  const text = inspect(message, {
    depth: 6,
    breakLength: Infinity,
    compact: true,
    maxArrayLength: 12,
    maxStringLength: 200,
  });
  return shorten(text, 1000);
}

/** Shows a pattern, or the start of a predicate's source, in an error. */
export function showMatching(matching: unknown): string {
  if (typeof matching !== 'function') return showMessage(matching);
  return String(matching).replace(/\s+/g, ' ').slice(0, 120);
}

/** Words to follow "message", or nothing if any will do. */
export function describeMatching(matching: unknown): string {
  return matching === undefined ? '' : ` matching ${showMatching(matching)}`;
}

/** A promise is truthy, so an async predicate would accept everything. */
export function ask(predicate: unknown, value: unknown): unknown {
  const answer: unknown = (predicate as (value: unknown) => unknown)(value);
  if (!(answer instanceof Promise)) return answer;
  answer.catch(() => {});
  throw new UsageError('A condition on a message must not be async.');
}

function decide(predicate: unknown, value: unknown): boolean {
  const answer = ask(predicate, value);
  if (answer !== undefined) return Boolean(answer);
  throw new UsageError(
    `The function ${showMatching(predicate)} returned undefined for ${showMessage(value)}. ` +
      'To pick messages, it must return true or false.',
  );
}

/** How strictly a pattern is taken. */
export interface Strictness {
  /** Whether two values that have no parts are the same. */
  same(pattern: unknown, value: unknown): boolean;
  /** The pattern must name every field. */
  readonly whole?: boolean;
}

export function sameScalar(pattern: unknown, value: unknown): boolean {
  if (typeof pattern === 'bigint' && Number.isInteger(value)) return pattern === BigInt(value as number);
  if (typeof value === 'bigint' && Number.isSafeInteger(pattern)) return value === BigInt(pattern as number);
  return pattern === value || Object.is(pattern, value);
}

const EXACTLY: Strictness = { same: sameScalar };

function haveSameBytes(pattern: object, value: object): boolean {
  if (!ArrayBuffer.isView(pattern) || !ArrayBuffer.isView(value)) return false;
  const isOneKind = Reflect.get(pattern, Symbol.toStringTag) === Reflect.get(value, Symbol.toStringTag);
  const bytes = (list: ArrayBufferView): Buffer => Buffer.from(list.buffer, list.byteOffset, list.byteLength);
  return isOneKind && bytes(pattern).equals(bytes(value));
}

function matchesList(pattern: ArrayLike<unknown>, value: unknown, strictness: Strictness): boolean {
  if (!isList(value) || value.length !== pattern.length) return false;
  if (haveSameBytes(pattern, value)) return true;
  for (let index = 0; index < pattern.length; index++) {
    const wanted = plainItem(pattern, index);
    const got = plainItem(value, index);
    if (wanted !== got && !matches(wanted, got, strictness)) return false;
  }
  return true;
}

function matchesFields(pattern: object, value: unknown, strictness: Strictness): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const names = Object.keys(pattern);
  if (strictness.whole && Object.keys(value).length !== names.length) return false;
  return names.every((name) => {
    const part = peek(pattern, name);
    // A predicate or a matcher gets the list as a test would.
    return matches(part, isList(part) ? peek(value, name) : (value as Message)[name], strictness);
  });
}

export function matches(pattern: unknown, value: unknown, strictness = EXACTLY): boolean {
  if (pattern === undefined) return true;
  if (isMatcher(pattern)) return pattern.asymmetricMatch(value);
  if (typeof pattern === 'function') return decide(pattern, value);
  if (pattern instanceof RegExp) return typeof value === 'string' && value.search(pattern) >= 0;
  if (isList(pattern)) return matchesList(pattern, value, strictness);
  if (isPlainObject(pattern)) return matchesFields(pattern, value, strictness);
  return strictness.same(pattern, value);
}

/** Says in at most `most` lines where a value does not match a pattern. */
export function listMismatches(pattern: unknown, value: unknown, strictness = EXACTLY, most?: number): string[] {
  const comparison: Comparison = {
    agree(expected, received) {
      const wantsArray = !isList(expected) && ArrayBuffer.isView(received);
      return matches(expected, wantsArray ? plainList(received as NumberList) : received, strictness);
    },
    partial: !strictness.whole,
    field: peek,
    item: plainItem,
  };
  return listDifferences(pattern, value, comparison, most);
}

/** Shows a message that did not match, and if too much of it is left out to see why, says where it differs. */
function showMismatch(pattern: unknown, message: unknown): string {
  const shown = showMessage(message);
  const hasParts = isPlainObject(pattern) || isList(pattern);
  if (!hasParts || !ABRIDGED.test(shown)) return shown;
  try {
    return [shown, ...listMismatches(pattern, message, EXACTLY, 5)].join('\n    ');
  } catch {
    // A predicate in the pattern may count on the fields before it having matched.
    return shown;
  }
}

/** Picks messages by a pattern, and shows those that it does not pick. */
export interface Picker {
  (message: unknown): boolean;
  show(message: unknown): string;
}

/** `pattern` is asked for only once there is a message, whose type may not be known before. */
export function pickerOf(pattern: () => unknown): Picker {
  const accepts = (message: unknown): boolean => matches(pattern(), message);
  return Object.assign(accepts, { show: (message: unknown) => showMismatch(pattern(), message) });
}

function suitsPrimitive(pattern: unknown, type: string): boolean {
  if (type === 'bool') return typeof pattern === 'boolean';
  if (type.endsWith('string')) return typeof pattern === 'string' || pattern instanceof RegExp;
  return isNumeric(pattern);
}

function neverMatches(pattern: unknown, type: string, path: string): UsageError {
  const target = path ? `${path}, which is of type ${type}` : `a ${type}. Give an object of its fields, or a function`;
  return new UsageError(`${showMessage(pattern)} can never match ${target}.`);
}

function fitField(codec: Codec, owner: string, { name, type, list }: Field, pattern: unknown, path: string): unknown {
  const fit = (item: unknown): unknown => fitPattern(codec, type, item, fieldPath(path, name));
  const suitsAnyType = pattern === undefined || typeof pattern === 'function' || isMatcher(pattern);
  if (!list || suitsAnyType) return fit(pattern);
  if (pattern instanceof Uint8Array && isNumberType(type)) return pattern;
  const isFit = type !== 'float32' && isNumberType(type) && isNumberArray(pattern);
  if (isFit) return pattern;
  if (isList(pattern)) return Array.from(pattern, fit);
  throw new UsageError(`${showMessage(pattern)} can never match ${name} of ${owner}, which is a list.`);
}

/** Refuses a pattern that no message of the type could match, and rounds its float32 values as they arrive. */
export function fitPattern(codec: Codec, type: string, pattern: unknown, path = ''): unknown {
  if (pattern === undefined || isMatcher(pattern)) return pattern;
  if (typeof pattern === 'function') return refusingUnknownFields(pattern as (message: unknown) => unknown);
  if (isPrimitive(type)) {
    if (type === 'byte' && typeof byteOf(pattern) === 'number') return byteOf(pattern);
    if (!suitsPrimitive(pattern, type)) throw neverMatches(pattern, type, path);
    return type === 'float32' ? shortFloat32(Number(pattern)) : pattern;
  }
  if (!isPlainObject(pattern)) throw neverMatches(pattern, type, path);
  const fields = codec.fields(type);
  checkFieldNames(pattern, fields, type, path);
  return Object.fromEntries(
    fields
      .filter(({ name }) => Object.hasOwn(pattern, name))
      .map((field) => [field.name, fitField(codec, type, field, peek(pattern, field.name), path)]),
  );
}
