import { fileURLToPath } from 'node:url';
import { UsageError } from '../input/errors.js';
import { checkValue, isPlainObject, rule, show, snapshot } from '../input/options.js';
import { isTypedScalar } from '../input/typed-values.js';
import type { LaunchContext, Substitutable } from './contract.js';

/** Text that is worked out when the launch runs. Extend it and implement `perform` to write your own. */
export abstract class Substitution {
  /** Gives the text. Use `context.perform` on any substitution inside this one. */
  abstract perform(context: LaunchContext): string | Promise<string>;

  /** How `--print-launch` and error messages show it before it is performed. */
  describe(): string {
    return `${this.constructor.name}()`;
  }
}

/** Names and values, as an object or, where a name is itself a substitution, as a list of pairs. */
export type SubstitutablePairs =
  Readonly<Record<string, Substitutable>> | readonly (readonly [Substitutable, Substitutable])[];

export function isSubstitutable(value: unknown): value is Substitutable {
  if (Array.isArray(value)) return value.every(isSubstitutable);
  if (isTypedScalar(value) || typeof value === 'function') return true;
  return [Substitution, URL, Promise].some((kind) => value instanceof kind);
}

export const TEXT = rule('text or a substitution', isSubstitutable);

function isPairs(value: unknown): boolean {
  if (isPlainObject(value)) return Object.values(value).every(isSubstitutable);
  const isPair = (item: unknown): boolean => Array.isArray(item) && item.length === 2 && isSubstitutable(item);
  return Array.isArray(value) && value.every(isPair);
}

export const PAIRS = rule('an object, or a list of [name, value] pairs, of text or substitutions', isPairs);

/** Checks a positional argument of an action or substitution. */
export function checkText(owner: object, name: string, value: Substitutable): Substitutable {
  return snapshot(checkValue(owner.constructor.name, name, value, TEXT));
}

function resultOf(value: Substitutable, context: LaunchContext): unknown {
  if (value instanceof Substitution) return value.perform(context);
  return typeof value === 'function' ? value(context) : value;
}

export async function perform(value: Substitutable, context: LaunchContext): Promise<string> {
  if (isTypedScalar(value)) return String(value);
  if (value instanceof URL) return value.protocol === 'file:' ? fileURLToPath(value) : value.href;
  if (Array.isArray(value)) return (await performEach(value, context)).join('');
  const result = await resultOf(value, context);
  if (result === value || !isSubstitutable(result)) {
    throw new UsageError(`${describeText(value)} must give text or a substitution, but gave ${show(result)}.`);
  }
  return perform(result, context);
}

/** Performs in order, since one substitution can set what the next reads. */
export async function performEach(values: readonly Substitutable[], context: LaunchContext): Promise<string[]> {
  const texts: string[] = [];
  for (const value of values) texts.push(typeof value === 'string' ? value : await perform(value, context));
  return texts;
}

export function pairsOf(pairs: SubstitutablePairs = []): readonly (readonly [Substitutable, Substitutable])[] {
  return Array.isArray(pairs) ? pairs : Object.entries(pairs);
}

export async function performPairs(
  pairs: SubstitutablePairs | undefined,
  context: LaunchContext,
): Promise<[string, string][]> {
  const performed: [string, string][] = [];
  for (const [name, value] of pairsOf(pairs)) {
    performed.push([await perform(name, context), await perform(value, context)]);
  }
  return performed;
}

/** Shows a value without performing it. */
export function describeText(value: Substitutable): string {
  if (value instanceof Substitution) return value.describe();
  if (Array.isArray(value)) return value.map(describeText).join('');
  if (typeof value === 'function') return `${value.name || 'function'}(…)`;
  return value instanceof Promise ? '…' : String(value);
}

/** Shows a substitution as a launch file would spell it. */
export function describeCall(name: string, ...values: readonly (Substitutable | undefined)[]): string {
  const given = values.filter((value) => value !== undefined);
  return `$(${[name, ...given.map(describeText)].join(' ')})`;
}
