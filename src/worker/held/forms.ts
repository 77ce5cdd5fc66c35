// Makes the form of a type, and turns what was entered in it into the values that a test would write.
import { isDeepStrictEqual } from 'node:util';
import { UsageError } from '../../launch/input/errors.js';
import { isPlainObject } from '../../launch/input/options.js';
import type { Entered, FormField } from '../../protocol/held.js';
import { plainConstant } from '../../ros/messages/constants.js';
import { isPrimitive } from '../../ros/messages/definition.js';
import type { InstalledTypes } from '../../ros/messages/idl.js';
import { isNumberType, plainInteger } from '../../ros/messages/primitives.js';
import { fieldPath } from '../../ros/messages/refusals.js';

const INTEGER = /^[-+]?\d+$/;
const DECIMAL = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
const INFINITY = /^[-+]?\.?inf(?:inity)?$/i;
const NOT_A_NUMBER = /^\.?nan$/i;

/** A value as its form holds it. */
export function toEntered(type: string, value: unknown): Entered {
  if (!isNumberType(type)) return value as Entered;
  return Array.isArray(value) ? value.join(', ') : String(value);
}

export function formOf(types: InstalledTypes, type: string): FormField[] {
  const { fields, constants } = types.struct(type);
  return fields.map(({ name, type, list, comment, default: initial }) => {
    const choices = constants
      .filter((constant) => constant.type === type && !list)
      .map((constant) => ({ name: constant.name, value: String(plainConstant(constant)) }));
    return {
      name,
      type,
      list,
      comment,
      initial: initial === undefined ? undefined : toEntered(type, initial),
      choices: choices.length > 0 ? choices : undefined,
      fields: isPrimitive(type) ? undefined : formOf(types, type),
    };
  });
}

function readNumber(type: string, text: string, path: string): number | bigint {
  if (!type.startsWith('float')) {
    if (INTEGER.test(text)) return plainInteger(BigInt(text));
    throw new UsageError(`${path} takes a whole number, but was given '${text}'.`);
  }
  if (DECIMAL.test(text)) return Number(text);
  if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (NOT_A_NUMBER.test(text)) return NaN;
  throw new UsageError(`${path} takes a number, but was given '${text}'.`);
}

function readNumbers(type: string, text: string, path: string): (number | bigint)[] {
  const words = text.replace(/^\[(.*)\]$/s, '$1').split(/[\s,]+/);
  return words.filter(Boolean).map((word, index) => readNumber(type, word, `${path}[${index}]`));
}

/** What does not fit its field is passed on as it is, since the call that gets it says best what is wrong. */
export function readField(field: FormField, entered: unknown, path = field.name): unknown {
  const { type, list, fields } = field;
  if (isNumberType(type) && typeof entered === 'string') {
    return (list ? readNumbers : readNumber)(type, entered.trim(), path);
  }
  if (list && Array.isArray(entered)) {
    return entered.map((item, index) => readField({ ...field, list: undefined }, item, `${path}[${index}]`));
  }
  return fields ? readMessage(fields, entered, path) : entered;
}

function zeroOf({ type, list, fields }: FormField): unknown {
  if (list) return Array.from({ length: list.length ?? 0 }, () => zeroOf({ name: '', type, fields }));
  if (fields) return {};
  if (type === 'bool') return false;
  return isNumberType(type) ? 0 : '';
}

function defaultOf(field: FormField): unknown {
  return field.initial === undefined ? zeroOf(field) : readField(field, field.initial);
}

/** An empty box stands for the default, unless it can stand for an empty list or text. */
function isLeftBlank({ type, list }: FormField, entered: unknown): boolean {
  const canBeEmpty = !isNumberType(type) || (list !== undefined && list.length === undefined);
  return !canBeEmpty && typeof entered === 'string' && entered.trim() === '';
}

/** Leaves out the fields that have their defaults, which keeps the line of test code short. */
export function readMessage(fields: readonly FormField[], entered: unknown, path = ''): unknown {
  if (!isPlainObject(entered)) return entered;
  const entries = Object.entries(entered).flatMap(([name, given]) => {
    const field = fields.find((each) => each.name === name);
    if (!field) return [[name, given]];
    if (isLeftBlank(field, given)) return [];
    const value = readField(field, given, fieldPath(path, name));
    return isDeepStrictEqual(value, defaultOf(field)) ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}
