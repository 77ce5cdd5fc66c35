import { UsageError } from '../../launch/input/errors.js';
import { didYouMean } from '../../text/nearest-name.js';

type Predicate = (message: unknown) => unknown;

/**
 * Makes it an error for a predicate to read a field that the message lacks, since a condition on `undefined`
 * tends to pass. Only names in the predicate's own text count: `expect` and its like probe for many others.
 */
export function refusingUnknownFields(predicate: Predicate): Predicate {
  const source = String(predicate);
  const written = new Set(source.match(/[A-Za-z_]\w*/g));
  // A proxy cannot be cloned.
  if (written.has('structuredClone')) return predicate;
  const guards = new WeakMap<object, object>();
  const guard = (value: unknown): unknown => {
    // A list of numbers may be a whole image, and has no fields.
    if (typeof value !== 'object' || value === null || (Array.isArray(value) && typeof value[0] !== 'object')) {
      return value;
    }
    if (!guards.has(value)) guards.set(value, new Proxy(value, { get: read }));
    return guards.get(value);
  };
  const read = (target: object, name: string | symbol): unknown => {
    if (typeof name === 'symbol' || name in target || Array.isArray(target) || !written.has(name)) {
      return guard(Reflect.get(target, name));
    }
    const fields = Object.keys(target);
    throw new UsageError(
      `The condition reads the field '${name}', which the message does not have.${didYouMean(name, fields)}\nThe fields there are: ${fields.join(', ')}.`,
    );
  };
  return Object.assign((message: unknown) => predicate(guard(message)), { toString: () => source });
}
