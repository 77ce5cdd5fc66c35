// How a node types the scalars of a parameter file. rcl does not follow YAML's rules: it tries a list of words, then
// C's strtoll, then C's strtod.
import type { TypedScalar } from '../../launch/input/typed-values.js';
import type { WrittenScalar } from '../../launch/input/yaml-tree.js';

export const SMALLEST_NORMAL_DOUBLE = 2.2250738585072014e-308;

const TRUE = /^(?:y|Y|yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(?:n|N|no|No|NO|false|False|FALSE|off|Off|OFF)$/;
const INTEGER = /^(?:0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i;
const DECIMAL = /^(\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)(?:p([-+]?\d+))?$/i;
const C_INFINITY = /^inf(?:inity)?$/i;
const C_NAN = /^nan(?:\(\w*\))?$/i;
const YAML_INFINITY = /^[-+]?\.(?:inf|Inf|INF)$/;
const YAML_NAN = /^\.(?:nan|NaN|NAN)$/;

function readInteger(unsigned: string, negative: boolean): bigint | undefined {
  if (!INTEGER.test(unsigned)) return undefined;
  const size = BigInt(unsigned.replace(/^0(?=\d)/, '0o'));
  const value = negative ? -size : size;
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

/** A number too large or too small for a double is no number to rcl. */
function inRange(size: number, digits: string): number | undefined {
  if (!/[^0.]/.test(digits)) return 0;
  return size >= SMALLEST_NORMAL_DOUBLE && size < Infinity ? size : undefined;
}

function readDouble(unsigned: string): number | undefined {
  if (C_INFINITY.test(unsigned)) return Infinity;
  if (C_NAN.test(unsigned)) return NaN;
  const [, mantissa] = DECIMAL.exec(unsigned) ?? [];
  if (mantissa) return inRange(Number(unsigned), mantissa);
  const [isHexadecimal, whole = '', fraction = '', power = '0'] = HEXADECIMAL.exec(unsigned) ?? [];
  if (!isHexadecimal) return undefined;
  const digits = whole + fraction;
  return inRange(Number(`0x${digits}`) * 2 ** (Number(power) - 4 * fraction.length), digits);
}

function readNumber(text: string): bigint | number | undefined {
  if (YAML_NAN.test(text)) return NaN;
  const signed = text.replace(/^[ \t\n]+/, '');
  const negative = signed.startsWith('-');
  const unsigned = signed.replace(/^[-+]/, '');
  const integer = readInteger(unsigned, negative);
  if (integer !== undefined) return integer;
  const size = YAML_INFINITY.test(text) ? Infinity : readDouble(unsigned);
  return size !== undefined && negative ? -size : size;
}

/** The value that a node of the distribution gives a scalar. An unquoted empty one has none. */
export function typeAsRcl({ text, style, tag }: WrittenScalar, distro: string | undefined): TypedScalar | undefined {
  if (style === 'quoted') return text;
  if (text === '') return undefined;
  // This is the only tag that rcl knows, and Humble's knows none.
  if (tag === '!!str' && distro !== 'humble') return text;
  if (TRUE.test(text)) return true;
  if (FALSE.test(text)) return false;
  return readNumber(text) ?? text;
}
