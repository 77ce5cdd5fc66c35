import { inspect } from 'node:util';
import { didYouMean } from '../../text/nearest-name.js';
import { UsageError } from './errors.js';

/** What one option may hold. Types are not checked when a test runs, so these are. */
export interface Rule {
  readonly expected: string;
  readonly required?: boolean;
  accepts(value: unknown): boolean;
}

export type Schema = Readonly<Record<string, Rule>>;

/** A schema that names exactly the options of `T`. */
export type SchemaOf<T> = { readonly [Key in keyof T]-?: Rule };

export function rule(expected: string, accepts: (value: unknown) => boolean): Rule {
  return { expected, accepts };
}

export function required(inner: Rule): Rule {
  return { ...inner, required: true };
}

export function oneOf(...choices: readonly unknown[]): Rule {
  return rule(`one of ${choices.map(show).join(', ')}`, (value) => choices.includes(value));
}

export function either(...rules: readonly Rule[]): Rule {
  const expected = rules.map((inner) => inner.expected).join(' or ');
  return rule(expected, (value) => rules.some((inner) => inner.accepts(value)));
}

export function listOf(item: Rule): Rule {
  return rule(
    `a list, each item ${item.expected}`,
    (value) => Array.isArray(value) && value.every((each) => item.accepts(each)),
  );
}

export function oneOrMany(item: Rule): Rule {
  return rule(`${item.expected}, or a list of those`, (value) => [value].flat().every((each) => item.accepts(each)));
}

/** What holds only names and values: a literal, a dictionary, or an environment. */
const PLAIN_PROTOTYPES: readonly unknown[] = [Object.prototype, null, Object.getPrototypeOf(process.env)];

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && PLAIN_PROTOTYPES.includes(Object.getPrototypeOf(value));
}

/** An array, plain or typed. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

export const ANYTHING = rule('anything', () => true);
export const BOOLEAN = rule('true or false', (value) => typeof value === 'boolean');
export const STRING = rule('a string', (value) => typeof value === 'string');
export const FUNCTION = rule('a function', (value) => typeof value === 'function');
export const INTEGER = rule('a whole number', Number.isInteger);
export const OBJECT = rule('an object', isPlainObject);
export const SECONDS = rule('a number of seconds, 0 or more', (value) => typeof value === 'number' && value >= 0);
export const AMOUNT = rule('a whole number, 0 or more', (value) => Number.isInteger(value) && (value as number) >= 0);
export const COUNT = rule('a whole number, 1 or more', (value) => Number.isInteger(value) && (value as number) >= 1);
export const POSITIVE = rule('a number above 0', (value) => Number.isFinite(value) && (value as number) > 0);
export const FINITE = rule('a number, 0 or more', (value) => Number.isFinite(value) && (value as number) >= 0);
export const FILE = rule('a path or a file URL', (value) => typeof value === 'string' || value instanceof URL);

/** Shows a value in an error message. */
export function show(value: unknown): string {
  return inspect(value, { depth: 2, breakLength: Infinity, maxArrayLength: 10, maxStringLength: 300 });
}

export function checkValue<T>(owner: string, name: string, value: T, { expected, accepts }: Rule): T {
  if (!accepts(value)) throw new UsageError(`${owner}: ${name} must be ${expected}, but is ${show(value)}.`);
  return value;
}

/** Refuses unknown, missing and mistyped options. Returns a copy that later changes to the original do not reach. */
export function checkOptions<T extends object>(owner: string, options: T, schema: Schema): T {
  const known = Object.keys(schema);
  if (!isPlainObject(options)) {
    throw new UsageError(`${owner} takes an object of options (${known.join(', ')}), but was given ${show(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(schema, name)) {
      throw new UsageError(
        `${owner} has no option '${name}'.${didYouMean(name, known)}\nIts options are: ${known.join(', ')}.`,
      );
    }
    if (value !== undefined) checkValue(owner, name, value, schema[name]!);
  }
  const missing = known.find((name) => schema[name]!.required && options[name] === undefined);
  if (missing) throw new UsageError(`${owner} needs the option '${missing}': ${schema[missing]!.expected}.`);
  return snapshot(options);
}

/** Copies nested lists and plain objects. */
export function snapshot<T>(value: T): T {
  if (Array.isArray(value)) return value.map(snapshot) as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, snapshot(item)])) as T;
}
