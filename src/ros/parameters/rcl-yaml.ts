// rcl's YAML reader guesses types more eagerly than any YAML library expects: it takes `y`, `OFF` and
// `123E5` for booleans and numbers. So values are written here, in forms that it cannot mistake.
import { formatYamlFloat, pythonText, type TypedValue } from '../../launch/input/typed-values.js';

/** JSON's escapes are YAML's too, but YAML also needs these characters escaped. */
function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A value in a form that rcl and PyYAML read alike. */
export function formatValue(value: TypedValue): string {
  if (typeof value === 'object') return `[${value.map(formatValue).join(', ')}]`;
  if (typeof value === 'string') return quote(value);
  return typeof value === 'number' ? formatYamlFloat(value) : String(value);
}

const PLAIN_WORD = /^[A-Za-z_/][\w/.-]*$/;
const TYPED_WORD = /^(?:y|n|yes|no|on|off|true|false|null|nan|inf|infinity)$/i;

/** A value for `-p`. It is written as ROS's launch writes it wherever rcl reads that rightly. */
export function formatRuleValue(value: TypedValue): string {
  const isSafeWord = typeof value === 'string' && PLAIN_WORD.test(value) && !TYPED_WORD.test(value);
  return isSafeWord || typeof value === 'boolean' ? pythonText(value) : formatValue(value);
}

/** The argument that follows `-p`. */
export function formatParameterRule(name: string, value: TypedValue): string {
  return `${name}:=${formatRuleValue(value)}`;
}

/** The text of a parameter file for one node, or with `/**` for any. There must be some parameters. */
export function formatParameterFile(node: string, parameters: readonly (readonly [string, TypedValue])[]): string {
  const lines = [...new Map(parameters)].map(([name, value]) => `    ${quote(name)}: ${formatValue(value)}\n`);
  return `${quote(node)}:\n  ros__parameters:\n${lines.join('')}`;
}
