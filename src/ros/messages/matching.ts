import { inspect } from 'node:util';
import { UsageError } from '../../launch/input/errors.js';
import { isPlainObject, rule } from '../../launch/input/options.js';
import { checkFieldNames, isList, shortFloat32, type Codec } from './codec.js';
import { isPrimitive, type Message } from './definition.js';
import { refusingUnknownFields } from './unknown-fields.js';

/**
 * Picks messages: a predicate, or the fields that must be equal. A field may also be a RegExp, a predicate
 * or a matcher such as `expect.closeTo(1)`.
 */
export type Matching<T = Message> = ((message: T) => unknown) | Message | string | number | boolean | RegExp;

/** An `undefined` is nearly always a misspelt variable, and would match anything. */
function refuseUndefined(pattern: unknown, path: string): void {
  if (!Array.isArray(pattern) && (!isPlainObject(pattern) || isMatcher(pattern))) return;
  for (const [name, item] of Object.entries(pattern)) {
    const place = Array.isArray(pattern) ? `${path}[${name}]` : path ? `${path}.${name}` : name;
    if (item === undefined) {
      throw new UsageError(
        `${place} is undefined in the message to match. Give it a value; to accept any, leave it out or use expect.anything().`,
      );
    }
    refuseUndefined(item, place);
  }
}

export const MATCHING = rule(
  'a part of a message, or a function',
  (value) => (refuseUndefined(value, ''), value !== null),
);

/** Shows a message in an error. */
export function showMessage(message: unknown): string {
  const text = inspect(message, {
    depth: 6,
    breakLength: Infinity,
    compact: true,
    maxArrayLength: 12,
    maxStringLength: 200,
  });
  return text.length > 1000 ? `${text.slice(0, 1000)}…` : text;
}

/** Words to follow "message", or nothing if any will do. */
export function describeMatching(matching: unknown): string {
  if (matching === undefined) return '';
  return ` matching ${typeof matching === 'function' ? String(matching).replace(/\s+/g, ' ').slice(0, 120) : showMessage(matching)}`;
}

/** A promise is truthy, so an async predicate would accept everything. */
export function ask(predicate: unknown, value: unknown): unknown {
  const answer: unknown = (predicate as (value: unknown) => unknown)(value);
  if (!(answer instanceof Promise)) return answer;
  answer.catch(() => {});
  throw new UsageError('A condition on a message must not be async.');
}

function isMatcher(value: unknown): value is { asymmetricMatch(other: unknown): boolean } {
  return typeof (value as { asymmetricMatch?: unknown } | null)?.asymmetricMatch === 'function';
}

function decide(predicate: unknown, value: unknown): boolean {
  const answer = ask(predicate, value);
  if (answer !== undefined) return Boolean(answer);
  throw new UsageError(
    `The function${describeMatching(predicate).replace(' matching', '')} returned undefined for ${showMessage(value)}. To pick messages, it must return true or false.`,
  );
}

export function matches(pattern: unknown, value: unknown): boolean {
  if (pattern === undefined) return true;
  if (isMatcher(pattern)) return pattern.asymmetricMatch(value);
  if (typeof pattern === 'function') return decide(pattern, value);
  if (pattern instanceof RegExp) return typeof value === 'string' && value.search(pattern) >= 0;
  if (isList(pattern)) {
    return (
      isList(value) &&
      value.length === pattern.length &&
      Array.from(pattern).every((item, index) => matches(item, value[index]))
    );
  }
  if (isPlainObject(pattern)) {
    return (
      typeof value === 'object' &&
      value !== null &&
      Object.entries(pattern).every(([name, item]) => matches(item, (value as Message)[name]))
    );
  }
  return (
    pattern === value ||
    Object.is(pattern, value) ||
    (typeof pattern === 'bigint' && Number.isInteger(value) && pattern === BigInt(value as number))
  );
}

/** Refuses a pattern that no message of the type could match, and rounds its float32 values as they arrive. */
export function fitPattern(codec: Codec, type: string, pattern: unknown, path = ''): unknown {
  if (pattern === undefined || isMatcher(pattern)) return pattern;
  if (typeof pattern === 'function') return refusingUnknownFields(pattern as (message: unknown) => unknown);
  const refuse = (): never => {
    throw new UsageError(
      `${showMessage(pattern)} can never match ${path ? `${path}, which is of type ${type}` : `a ${type}. Give an object of its fields, or a function`}.`,
    );
  };
  if (isPrimitive(type)) {
    const kind = pattern instanceof RegExp ? 'string' : typeof pattern === 'bigint' ? 'number' : typeof pattern;
    if (kind !== (type === 'bool' ? 'boolean' : type.endsWith('string') ? 'string' : 'number')) refuse();
    return type === 'float32' ? shortFloat32(Number(pattern)) : pattern;
  }
  if (!isPlainObject(pattern)) return refuse();
  const fields = codec.fields(type);
  checkFieldNames(pattern, fields, type, path);
  return Object.fromEntries(
    fields
      .filter(({ name }) => Object.hasOwn(pattern, name))
      .map(({ name, type: inner, list }) => {
        const value = pattern[name];
        const fit = (item: unknown): unknown => fitPattern(codec, inner, item, path ? `${path}.${name}` : name);
        if (!list || value === undefined || typeof value === 'function' || isMatcher(value)) return [name, fit(value)];
        if (!isList(value)) {
          throw new UsageError(`${showMessage(value)} can never match ${name} of ${type}, which is a list.`);
        }
        return [name, Array.from(value, fit)];
      }),
  );
}
