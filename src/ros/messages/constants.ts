import { UsageError } from '../../launch/input/errors.js';
import { checkValue, STRING } from '../../launch/input/options.js';
import { didYouMean } from '../../text/nearest-name.js';
import { fullTypeName, type Constant } from './definition.js';
import type { InstalledTypes } from './idl.js';
import { plainInteger, shortFloat32 } from './primitives.js';

const OWNER = 'ros.constants';
/** Libraries probe objects for names such as `then`, but not for these. */
const CONSTANT_NAME = /^[A-Z][A-Z\d_]*$/;

/** A constant is equal to a received field that holds it. */
export function plainConstant({ type, value }: Constant): unknown {
  if (typeof value === 'bigint') return plainInteger(value);
  return type === 'float32' ? shortFloat32(value as number) : value;
}

function refuseWhole(types: InstalledTypes, type: string): void {
  if (!/^\w+\/(?:srv|action)\/[A-Za-z\d]+$/.test(type)) return;
  const parts = [...types.parts(type)].filter(([, { constants }]) => constants.length > 0).map(([name]) => name);
  const choices = parts.length > 0 ? `Give ${parts.join(' or ')}.` : 'None of them has any.';
  throw new UsageError(`${OWNER}: the constants of ${type} belong to its parts. ${choices}`);
}

function unknownConstant(type: string, name: string, names: readonly string[]): UsageError {
  const known = names.length > 0 ? `Its constants are: ${names.join(', ')}.` : 'It has no constants.';
  return new UsageError(`${type} has no constant ${name}.${didYouMean(name, names)}\n${known}`);
}

/** It is an error to read one that is not there, since a field that is given `undefined` quietly gets its default. */
export function constantsOf(types: InstalledTypes, given: string): Readonly<Record<string, unknown>> {
  refuseWhole(types, checkValue(OWNER, 'the type', given, STRING));
  const type = fullTypeName(given, 'msg');
  const values = Object.fromEntries(types.struct(type).constants.map((each) => [each.name, plainConstant(each)]));
  return new Proxy(Object.freeze(values), {
    get(target, name) {
      const isMissing = typeof name === 'string' && CONSTANT_NAME.test(name) && !(name in target);
      if (isMissing) throw unknownConstant(type, name, Object.keys(target));
      return Reflect.get(target, name) as unknown;
    },
  });
}
