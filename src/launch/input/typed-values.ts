// Text becomes a typed value by the rules of ROS's launch, which are those of Python and PyYAML (YAML 1.1).
import { LaunchError } from './errors.js';
import { show } from './options.js';
import { readYaml } from './yaml-reader.js';
import type { WrittenScalar, YamlValue } from './yaml-tree.js';

/** An integer is a `bigint`, so that a `number` is always a double. */
export type TypedScalar = bigint | number | boolean | string;
export type TypedValue = TypedScalar | readonly TypedScalar[];

type ScalarType = 'int' | 'float' | 'bool' | 'str';

/** The type of a parameter, named as in launch files. */
export type ValueType = ScalarType | `list_of_${ScalarType}`;

export const VALUE_TYPES: readonly ValueType[] = [
  'int',
  'float',
  'bool',
  'str',
  'list_of_int',
  'list_of_float',
  'list_of_bool',
  'list_of_str',
];

export function typeOf(value: TypedScalar): ScalarType {
  if (typeof value === 'bigint') return 'int';
  if (typeof value === 'number') return 'float';
  return typeof value === 'boolean' ? 'bool' : 'str';
}

const YAML_TRUE = /^(?:yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const YAML_FALSE = /^(?:no|No|NO|false|False|FALSE|off|Off|OFF)$/;
const YAML_NULL = /^(?:~|null|Null|NULL|)$/;
const YAML_INT = /^[-+]?(?:0b[01_]+|0x[\da-fA-F_]+|0[0-7_]*|[1-9][\d_]*(?::[0-5]?\d)*)$/;
const YAML_FLOAT =
  /^(?:(?:[-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?|[-+]?\d[\d_]*(?::[0-5]?\d)+\.[\d_]*|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/;

/** Colons make a number base 60, and a leading zero makes it octal. */
function yamlInteger(digits: string): bigint {
  const places = digits.replace(/^0(?=\d)/, '0o').split(':');
  return places.reduce((sum, place) => sum * 60n + BigInt(place), 0n);
}

function yamlFloat(digits: string): number {
  if (/inf/i.test(digits)) return Infinity;
  return digits.split(':').reduce((sum, place) => sum * 60 + Number(place), 0);
}

/** Gives an unquoted YAML scalar its type. Unlike in the YAML 1.1 standard, `y`, `n` and `1e5` are strings. */
export function resolvePlainScalar(text: string): TypedScalar | null {
  if (YAML_NULL.test(text)) return null;
  if (YAML_TRUE.test(text)) return true;
  if (YAML_FALSE.test(text)) return false;
  const negative = text.startsWith('-');
  const digits = text.replace(/^[-+]|_/g, '');
  const isInteger = YAML_INT.test(text) && !/^0[bx]$/.test(digits);
  if (!isInteger && !YAML_FLOAT.test(text)) return text;
  const size = isInteger ? yamlInteger(digits) : yamlFloat(digits);
  return negative ? -size : size;
}

/** Most values are plain words, or a list of numbers, for which the parser need not be loaded. */
const PLAIN_WORDS = /^-?[\w/.~+$][ -~]*$/;
const YAML_SYNTAX = /^\.\.\.|: | #|[: ]$/;
const PLAIN_LIST = /^\[ *-?\w[\w.+-]*(?: *, *-?\w[\w.+-]*)* *\]$/;

/** Reads YAML as PyYAML does. A mapping becomes a `Map`. */
export function parseYamlValue(text: string): unknown {
  if (PLAIN_WORDS.test(text) && !YAML_SYNTAX.test(text)) return resolvePlainScalar(text);
  if (PLAIN_LIST.test(text)) {
    const items = text.slice(1, -1).split(',');
    return items.map((item) => resolvePlainScalar(item.trim()));
  }
  const error = (_line: number, message: string): LaunchError =>
    new LaunchError(`${show(text)} is not valid YAML: ${message.replace(/^This is not valid YAML: /, '')}`);
  const typing = (scalar: WrittenScalar): TypedScalar | null => {
    if (scalar.tag && !/^!(?:$|!)/.test(scalar.tag)) throw error(scalar.line, `the tag ${scalar.tag} is not known.`);
    return typeAsPyYaml(scalar);
  };
  const unwrap = (node: YamlValue<TypedScalar | null>): unknown => {
    if (node.kind === 'scalar') return node.value;
    if (node.kind === 'list') return node.items.map(unwrap);
    const lacksKey = node.pairs.some(({ key }) => key.text === '' && key.value === null);
    if (lacksKey) throw error(node.line, 'a colon has no key before it.');
    return new Map(node.pairs.map(({ key, value }) => [key.value, unwrap(value)]));
  };
  return unwrap(readYaml({ text, error, syntaxError: error }, typing));
}

/** The value that PyYAML gives a scalar. */
export function typeAsPyYaml({ text, style, tag }: WrittenScalar): TypedScalar | null {
  if (tag === '!!float') return parsePythonFloat(text) ?? resolvePlainScalar(text);
  const isText = tag ? tag === '!!str' : style !== 'plain';
  return isText ? text : resolvePlainScalar(text);
}

/** Reads a number as Python's `float` does. */
export function parsePythonFloat(text: string): number | undefined {
  const word = text
    .trim()
    .toLowerCase()
    .replace(/(?<=\d)_(?=\d)/g, '');
  if (/^[-+]?(?:inf|infinity|nan)$/.test(word)) return Number(word.replace(/inf.*/, 'Infinity'));
  return /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/.test(word) ? Number(word) : undefined;
}

export function isTypedScalar(value: unknown): value is TypedScalar {
  return ['bigint', 'number', 'boolean', 'string'].includes(typeof value);
}

function isUniformList(value: unknown): value is TypedScalar[] {
  return Array.isArray(value) && value.every((item) => isTypedScalar(item) && typeof item === typeof value[0]);
}

function describeUntyped(value: unknown): string {
  if (Array.isArray(value)) return 'a list of mixed or nested types';
  return value === null ? 'null' : 'a mapping';
}

function infer(text: string): TypedValue {
  const value = text === '' ? '' : parseYamlValue(text);
  if (isTypedScalar(value) || isUniformList(value)) return value;
  throw new LaunchError(
    `${show(text)} reads as ${describeUntyped(value)} in YAML, which is no scalar or uniform list.`,
  );
}

/** Converts text to a type, or without one to whatever scalar or uniform list it spells in YAML. */
export function coerce(text: string, type?: ValueType): TypedValue {
  if (type === undefined) return infer(text);
  const value = convert(text, type);
  if (value === undefined) throw new LaunchError(`${show(text)} is not of type ${type}.`);
  return value;
}

function convert(text: string, type: ValueType): TypedValue | undefined {
  switch (type) {
    case 'str':
      return text;
    case 'int':
      return /^\s*[-+]?\d+(?:_\d+)*\s*$/.test(text) ? BigInt(text.replace(/[_+\s]/g, '')) : undefined;
    case 'float':
      return parsePythonFloat(text);
    case 'bool': {
      if (text === '1' || text === '0') return text === '1';
      const value = infer(text);
      return typeof value === 'boolean' ? value : undefined;
    }
    default: {
      const value = infer(text);
      return Array.isArray(value) && value.every((item) => `list_of_${typeOf(item)}` === type) ? value : undefined;
    }
  }
}

/** Writes a double as Python does: always with a point or an exponent, so that it is read back as a double. */
export function pythonFloat(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  if (Object.is(value, -0)) return '-0.0';
  const size = Math.abs(value);
  const takesExponent = size !== 0 && (size < 1e-4 || size >= 1e16);
  // Python gives an exponent two digits at least.
  if (takesExponent) return value.toExponential().replace(/(?<=e[-+])\d$/, '0$&');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** YAML 1.1 has a point in every float: `.nan`, `-.inf`, `1.0e-05`. */
export function formatYamlFloat(value: number): string {
  return pythonFloat(value)
    .replace(/inf|nan/, '.$&')
    .replace(/^(-?\d)e/, '$1.0e');
}

const PYTHON_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Python takes double quotes only where that saves it an escape. */
function pythonQuote(text: string): string {
  const escaped = text.replace(/[\\\n\r\t]/g, (character) => PYTHON_ESCAPES[character]!);
  const takesDouble = text.includes("'") && !text.includes('"');
  return takesDouble ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`;
}

/** Writes a typed value, or anything else that `parseYamlValue` gives, as Python's `str` does. */
export function pythonText(value: unknown): string {
  const inner = (item: unknown): string => (typeof item === 'string' ? pythonQuote(item) : pythonText(item));
  if (value === null) return 'None';
  if (Array.isArray(value)) return `[${value.map(inner).join(', ')}]`;
  if (value instanceof Map) return `{${[...value].map((entry) => entry.map(inner).join(': ')).join(', ')}}`;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'number' ? pythonFloat(value) : String(value);
}
