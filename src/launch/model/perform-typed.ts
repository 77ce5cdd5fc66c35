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
  if (number >= least && (!whole || Number.isInteger(number))) return number;
  throw new LaunchError(
    `${name} must be a ${whole ? 'whole ' : ''}number${least > -Infinity ? `, ${least} or more` : ''}, but is ${show(text)}.`,
  );
}
