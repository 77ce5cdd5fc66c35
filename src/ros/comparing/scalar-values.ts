// The types of scalars in a message file. `ros2 topic echo` quotes by PyYAML's rules, so YAML is read by those.
import { typeAsPyYaml, type TypedScalar } from '../../launch/input/typed-values.js';
import type { WrittenScalar } from '../../launch/input/yaml-tree.js';
import { plainInteger } from '../messages/primitives.js';

const KNOWN_TAGS = ['!', '!!str', '!!int', '!!float', '!!bool', '!!binary'];
/** With what Python's `json` writes for the floats that JSON lacks. */
const JSON_FLOAT = /^(?:-?\d+(?:\.\d+)?[eE][-+]?\d+|-0|NaN|-?Infinity)$/;

function typed(scalar: WrittenScalar, isJson: boolean): TypedScalar | null {
  const isJsonFloat = isJson && scalar.style === 'plain' && JSON_FLOAT.test(scalar.text);
  return isJsonFloat ? Number(scalar.text) : typeAsPyYaml(scalar);
}

function bytesOf(text: string): Uint8Array | undefined {
  const base64 = text.replace(/\s/g, '');
  const bytes = Buffer.from(base64, 'base64');
  // Node passes over what is not base64.
  return bytes.toString('base64') === base64 ? new Uint8Array(bytes) : undefined;
}

/** A value as a test sees it in a message. `refuse` words an error from the end of a sentence. */
export function scalarValue(scalar: WrittenScalar, isJson: boolean, refuse: (why: string) => Error): unknown {
  const { tag, text } = scalar;
  if (tag && !KNOWN_TAGS.includes(tag)) throw refuse(`has the tag ${tag}, which no message has.`);
  if (tag === '!!binary') {
    const bytes = bytesOf(text);
    if (!bytes) throw refuse('is marked !!binary, but is not base64. It may have been cut short.');
    return bytes;
  }
  const value = typed(scalar, isJson);
  if (value === null) throw refuse("has no value. Give it one, such as '' or [], or leave it out.");
  if (typeof value !== 'bigint') return value;
  // Only a float can be larger than 64 bits hold.
  return value >= 2n ** 64n || value < -(2n ** 63n) ? Number(value) : plainInteger(value);
}
