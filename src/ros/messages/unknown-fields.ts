import { isUsersCode } from '../../launch/input/call-site.js';
import { UsageError } from '../../launch/input/errors.js';
import { snapshot } from '../../launch/input/options.js';
import { didYouMean } from '../../text/nearest-name.js';

type Predicate = (message: unknown) => unknown;

/** Tells whether it was the user's own code that led to the call of `callee`, and not a library or Node. */
function calledByUser(callee: (...args: never[]) => unknown): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(Error, { stackTraceLimit: 1, prepareStackTrace: (_error: Error, sites: unknown) => sites });
  try {
    Error.captureStackTrace(trace, callee);
    return isUsersCode(trace.stack?.[0]?.getFileName() ?? '');
  } finally {
    Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  }
}

/** A proxy cannot be cloned, so while `work` runs, what cannot be cloned is copied first. */
function allowingClones<T>(work: () => T): T {
  const clone = globalThis.structuredClone;
  globalThis.structuredClone = (value, options) => {
    try {
      return clone(value, options);
    } catch {
      return clone(snapshot(value), options);
    }
  };
  try {
    return work();
  } finally {
    globalThis.structuredClone = clone;
  }
}

function hasFields(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  // A list of numbers may be a whole image.
  if (ArrayBuffer.isView(value)) return false;
  return !Array.isArray(value) || typeof value[0] === 'object';
}

function unknownField(name: string, message: object): UsageError {
  const fields = Object.keys(message);
  return new UsageError(
    `The condition reads the field '${name}', which the message does not have.${didYouMean(name, fields)}\n` +
      `The fields there are: ${fields.join(', ')}.`,
  );
}

/**
 * Makes it an error for a predicate to read a field that the message lacks, since a condition on `undefined`
 * tends to pass. Only the user's own reads count: `expect` and its like probe for many names.
 */
export function refusingUnknownFields(predicate: Predicate): Predicate {
  const guards = new WeakMap<object, object>();
  /** A message that the predicate has kept is no longer its concern afterwards. */
  let deciding = false;
  const guard = (value: unknown): unknown => {
    if (!hasFields(value)) return value;
    if (!guards.has(value)) guards.set(value, new Proxy(value, { get: read }));
    return guards.get(value);
  };
  const read = (target: object, name: string | symbol): unknown => {
    const lacked = typeof name === 'string' && !(name in target) && !Array.isArray(target);
    if (lacked && deciding && calledByUser(read)) throw unknownField(name, target);
    return guard(Reflect.get(target, name));
  };
  const guarded: Predicate = (message) => {
    deciding = true;
    try {
      return allowingClones(() => predicate(guard(message)));
    } finally {
      deciding = false;
    }
  };
  return Object.assign(guarded, { toString: () => String(predicate) });
}
