import type { MatcherContext } from 'expect';
import { AssertionFailure, UsageError } from '../../launch/input/errors.js';
import { checkOptions, FINITE, isList, isPlainObject, show } from '../../launch/input/options.js';
import { isMatcher } from '../../testing/expect/differences.js';
import { matcherFailure } from '../../testing/expect/long-lists.js';
import type { MatcherResult } from '../../testing/expect/tries.js';
import { didYouMean } from '../../text/nearest-name.js';
import { peek } from '../messages/lazy-lists.js';
import { isNumberArray, listMismatches, matches, refuseUndefined, showMessage } from '../messages/matching.js';

import { fieldPath } from '../messages/refusals.js';
import { refusingUnknownFields } from '../messages/unknown-fields.js';
import { toleranceNote, within } from './tolerance.js';

/** Options of `toMatchMessage`. */
export interface MessageMatchOptions {
  /** How far each number may be from the expected one. Default 0. */
  readonly tolerance?: number;
}

const hasFields = (pattern: unknown): pattern is object => isPlainObject(pattern) && !isMatcher(pattern);

export function matchesAnything(pattern: unknown): boolean {
  if (!hasFields(pattern)) return pattern === undefined;
  return Object.keys(pattern).every((name) => matchesAnything(peek(pattern, name)));
}

export function noSuchField(name: string, owner: object, path: string): string {
  const names = Object.keys(owner);
  const subject = path ? `${path} has` : 'The message has';
  return `${subject} no field '${name}'.${didYouMean(name, names)}\nThe fields there are: ${names.join(', ')}.`;
}

/** Refuses a field that the value lacks, which would make `.not` pass, and has predicates do the same. */
function fitTo(value: unknown, pattern: unknown, path: string): unknown {
  if (typeof pattern === 'function') return refusingUnknownFields(pattern as (part: unknown) => unknown);
  if (Array.isArray(pattern) && isList(value) && !isNumberArray(pattern)) {
    return pattern.map((item, index) => fitTo(value[index], item, `${path}[${index}]`));
  }
  if (!hasFields(pattern) || !isPlainObject(value)) return pattern;
  const fitField = (name: string): [string, unknown] => {
    if (!Object.hasOwn(value, name)) throw new UsageError(`toMatchMessage: ${noSuchField(name, value, path)}`);
    return [name, fitTo(peek(value, name), peek(pattern, name), fieldPath(path, name))];
  };
  return Object.fromEntries(Object.keys(pattern).map(fitField));
}

/** This fails with `.not` too, but lets `expect.poll` go on. */
export function notReceived(matcher: string, wanted: string, received: unknown): Error {
  if (received instanceof Promise) {
    return new UsageError(`${matcher} was given a promise. Await it, or use expect(…).resolves.`);
  }
  return new AssertionFailure(`${matcher} needs ${wanted}, but received ${show(received)}.`);
}

export function toMatchMessage(
  this: MatcherContext,
  received: unknown,
  partial: unknown,
  options: MessageMatchOptions = {},
): MatcherResult {
  const { tolerance = 0 } = checkOptions('toMatchMessage', options, { tolerance: FINITE });
  refuseUndefined(partial, '');
  if (matchesAnything(partial)) {
    throw new UsageError(`toMatchMessage: any message would match ${show(partial)}. Give at least one field a value.`);
  }
  const isComparable = !(received instanceof Promise) && (Object(received) === received || Object(partial) !== partial);
  if (received === undefined || received === null || !isComparable) {
    throw notReceived('toMatchMessage', 'a message', received);
  }
  const pattern = fitTo(received, partial, '');
  const strictness = within(tolerance);
  const pass = matches(pattern, received, strictness);
  const explain = (): string[] =>
    pass
      ? [`Expected: not ${showMessage(partial)}`, `Received: ${showMessage(received)}`]
      : listMismatches(pattern, received, strictness);
  return { pass, message: () => matcherFailure(this, 'toMatchMessage', [...explain(), ...toleranceNote(tolerance)]) };
}
