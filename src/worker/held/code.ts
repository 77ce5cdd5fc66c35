// Writes what was done to a held launch as test code.
import { inspect } from 'node:util';
import type { Step } from '../../protocol/held.js';
import { ParameterValue } from '../../ros/parameters/parameter-values.js';

/** A longer outcome belongs in a message file. */
const LONGEST_OUTCOME = 2000;
const ONE_LINE = { maxStringLength: null, breakLength: Infinity };

function key(name: string): string {
  if (name === '__proto__') return `[${literal(name)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name);
}

/** The source of a value, on one line. */
export function literal(value: unknown): string {
  if (value instanceof ParameterValue) return `double(${literal(value.value)})`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return inspect(value, ONE_LINE);
  const fields = Object.entries(value).map(([name, field]) => `${key(name)}: ${literal(field)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

/** The source of an awaited call. Empty objects at the end of the arguments are left out. */
export function awaited(method: string, ...args: readonly unknown[]): string {
  const words = args.map(literal);
  while (words.at(-1) === '{}') words.pop();
  return `await ${method}(${words.join(', ')})`;
}

export function stepOf(call: string): Step {
  return { code: `${call};` };
}

/** A step whose checked form compares `subject`, which is the call or a part of what it gives, with `outcome`. */
export function stepWithOutcome(call: string, outcome: unknown, subject = call): Step {
  const expected = literal(outcome);
  const checked = expected.length > LONGEST_OUTCOME ? undefined : `expect(${subject}).toEqual(${expected});`;
  return { ...stepOf(call), checked };
}
