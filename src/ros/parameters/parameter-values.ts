import { LaunchError, messageOf } from '../../launch/input/errors.js';
import { checkOptions, checkValue, isPlainObject, oneOf, rule, show, snapshot } from '../../launch/input/options.js';
import {
  coerce,
  isTypedScalar,
  pythonText,
  typeOf,
  VALUE_TYPES,
  type TypedScalar,
  type TypedValue,
  type ValueType,
} from '../../launch/input/typed-values.js';
import type { LaunchContext, Substitutable } from '../../launch/model/contract.js';
import { isSubstitutable, Substitution } from '../../launch/model/substitution.js';
import { SMALLEST_NORMAL_DOUBLE } from './rcl-scalars.js';

/**
 * The value of a parameter. A string stays a string, a whole number is an integer, and a list with any
 * fraction is all doubles. The text of a substitution takes the type that it spells in YAML.
 */
export type ParameterInput =
  | Substitutable
  | ParameterValue
  | readonly ParameterInput[]
  | ((context: LaunchContext) => ParameterInput | Promise<ParameterInput>);

/** Parameters by name. Nested objects give dotted names. */
export interface ParameterMap {
  readonly [name: string]: ParameterInput | ParameterMap;
}

/** A parameter value with its type stated. */
export class ParameterValue {
  /** @internal */
  readonly value: ParameterInput;
  /** @internal */
  readonly valueType: ValueType | undefined;

  constructor(value: ParameterInput, options: { readonly valueType?: ValueType } = {}) {
    this.value = snapshot(value);
    this.valueType = checkOptions('ParameterValue', options, { valueType: oneOf(...VALUE_TYPES) }).valueType;
  }
}

const NUMBERS = rule('a number or a list of numbers', (given) =>
  [given].flat().every((item) => typeof item === 'number'),
);

/** Makes a number, or a list of numbers, a double even if it is whole: `double(50)` is 50.0. */
export function double(value: number | readonly number[]): ParameterValue {
  checkValue('double', 'its argument', value, NUMBERS);
  return new ParameterValue(value, { valueType: Array.isArray(value) ? 'list_of_float' : 'float' });
}

function fromNumber(value: number, type: ValueType | undefined): TypedValue {
  const isWhole = Number.isInteger(value);
  const isDouble = type === undefined ? !isWhole : type === 'float';
  if (isDouble) return value;
  const isInexact = isWhole && !Number.isSafeInteger(value);
  if (isInexact && type !== 'str') {
    throw new LaunchError(
      `${value} is too large to be an exact integer. Write it as a bigint, or as double(${value}).`,
    );
  }
  return coerce(String(value), type);
}

function fromLiteral(value: TypedScalar, type: ValueType | undefined): TypedValue {
  if (typeof value === 'number') return fromNumber(value, type);
  if (typeof value === 'string' && type === undefined) return value;
  return coerce(String(value), type);
}

/** A list of strings and substitutions is one text to join, as everywhere else. */
function isJoinedText(list: readonly unknown[]): boolean {
  return (
    list.some((item) => item instanceof Substitution) &&
    list.every((item) => typeof item === 'string' || item instanceof Substitution)
  );
}

async function evaluateList(
  list: readonly ParameterInput[],
  type: ValueType | undefined,
  context: LaunchContext,
): Promise<TypedValue> {
  if (type !== undefined && !type.startsWith('list_of_')) throw new LaunchError(`A list is not of type ${type}.`);
  const statedType = type?.slice('list_of_'.length) as ValueType | undefined;
  const hasFraction = list.some((item) => typeof item === 'number' && !Number.isInteger(item));
  const items: TypedScalar[] = [];
  for (const item of list) {
    const impliedType = hasFraction && typeof item === 'number' ? 'float' : undefined;
    const value = await evaluate(item, statedType ?? impliedType, context);
    if (typeof value === 'object') throw new LaunchError('A list cannot hold another list.');
    items.push(value);
  }
  const types = new Set(items.map(typeOf));
  if (types.size === 2 && types.has('int') && types.has('float')) return items.map(Number);
  if (types.size > 1) {
    throw new LaunchError(`The items of a list must be of one type, but these are ${[...types].join(' and ')}.`);
  }
  return items;
}

async function evaluate(
  input: ParameterInput,
  type: ValueType | undefined,
  context: LaunchContext,
): Promise<TypedValue> {
  if (isTypedScalar(input)) return fromLiteral(input, type);
  if (input instanceof ParameterValue) return evaluate(input.value, input.valueType ?? type, context);
  if (typeof input === 'function') return evaluate(await input(context), type, context);
  if (input instanceof URL) return context.perform(input);
  if (Array.isArray(input) && !isJoinedText(input)) return evaluateList(input, type, context);
  if (!isSubstitutable(input)) {
    throw new LaunchError(`${show(input)} is not a boolean, a number, a string or a list of one of those.`);
  }
  const text = await context.perform(input);
  try {
    return coerce(text, type);
  } catch (error) {
    if (type !== undefined) throw error;
    throw new LaunchError(
      `${messageOf(error)}\nIf it is meant as a string, give it the type 'str': ` +
        `new ParameterValue(value, { valueType: 'str' }), or type="str" in a launch file.`,
    );
  }
}

function checkForRcl(value: TypedValue): TypedValue {
  const items: readonly TypedScalar[] = typeof value === 'object' ? value : [value];
  if (items.length === 0) {
    throw new LaunchError(
      'rcl cannot tell the type of an empty list. Leave the parameter out, and let the node declare an empty default.',
    );
  }
  for (const item of items) {
    if (typeof item === 'bigint' && BigInt.asIntN(64, item) !== item) {
      throw new LaunchError(`${item} does not fit in a 64-bit integer.`);
    }
    if (typeof item === 'number' && item !== 0 && Math.abs(item) < SMALLEST_NORMAL_DOUBLE) {
      throw new LaunchError(`${item} is too small for rcl to read as a double.`);
    }
    if (typeof item === 'string' && /[\0\p{Surrogate}]/u.test(item)) {
      throw new LaunchError('A string cannot hold a NUL character or half of a surrogate pair.');
    }
  }
  return value;
}

/** Works out one parameter, or all those in a nested object, and refuses what rcl cannot take. */
export async function evaluateParameter(
  name: string,
  input: ParameterInput | ParameterMap,
  context: LaunchContext,
): Promise<[string, TypedValue][]> {
  if (isPlainObject(input)) return evaluateParameters(input as ParameterMap, context, `${name}.`);
  try {
    if (name === '') throw new LaunchError('Its name is empty.');
    return [[name, checkForRcl(await evaluate(input as ParameterInput, undefined, context))]];
  } catch (error) {
    if (!(error instanceof LaunchError)) throw error;
    throw new LaunchError(`The parameter '${name}' cannot be passed to a node: ${error.message}`, error);
  }
}

/** The parameters in an object and in those nested in it, each with its full name. */
function flatten(map: ParameterMap, prefix = ''): [string, ParameterInput][] {
  return Object.entries(map).flatMap(([key, input]): [string, ParameterInput][] => {
    const name = prefix + key;
    return isPlainObject(input) ? flatten(input as ParameterMap, `${name}.`) : [[name, input as ParameterInput]];
  });
}

export async function evaluateParameters(
  map: ParameterMap,
  context: LaunchContext,
  prefix = '',
): Promise<[string, TypedValue][]> {
  const entries: [string, TypedValue][] = [];
  for (const [name, input] of flatten(map, prefix)) entries.push(...(await evaluateParameter(name, input, context)));
  return entries;
}

/** A running node knows the type of an empty list, which a command line could not tell it. */
export async function evaluateForRunningNode(
  map: ParameterMap,
  context: LaunchContext,
): Promise<[string, TypedValue][]> {
  const entries: [string, TypedValue][] = [];
  for (const [name, input] of flatten(map)) {
    if (Array.isArray(input) && input.length === 0) entries.push([name, []]);
    else entries.push(...(await evaluateParameter(name, input, context)));
  }
  return entries;
}

/** A value as `--print-launch` shows it. A string is quoted, which tells it from a number. */
export function showParameter(value: TypedValue): string {
  return typeof value === 'string' ? JSON.stringify(value) : pythonText(value);
}
