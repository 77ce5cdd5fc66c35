import { LaunchError } from '../input/errors.js';
import { show } from '../input/options.js';
import { coerce, parsePythonFloat } from '../input/typed-values.js';
import type { LaunchContext, Substitutable } from './contract.js';

/** `name` says what the value is for, should it be wrong. */
export async function performBoolean(name: string, value: Substitutable, context: LaunchContext): Promise<boolean> {
  if (typeof value === 'boolean') return value;
  const text = await context.perform(value);
  try {
    return coerce(text, 'bool') as boolean;
  } catch (error) {
    throw new LaunchError(`${name} must be true, false, 1 or 0, but is ${show(text)}.`, { cause: error });
  }
}

export async function performNumber(
  name: string,
  value: Substitutable,
  context: LaunchContext,
  limits: { least?: number; whole?: boolean },
): Promise<number> {
  const { least = -Infinity, whole = false } = limits;
  const text = await context.perform(value);
  const number = parsePythonFloat(text) ?? NaN;
  const fitsKind = !whole || Number.isInteger(number);
  if (number >= least && fitsKind) return number;
  const kind = whole ? 'a whole number' : 'a number';
  const bound = least > -Infinity ? `, ${least} or more` : '';
  throw new LaunchError(`${name} must be ${kind}${bound}, but is ${show(text)}.`);
}
