import type { Source } from '../launch/input/source.js';
import { parsePythonFloat, resolvePlainScalar } from '../launch/input/typed-values.js';
import { isJson, readYaml } from '../launch/input/yaml-reader.js';
import type { WrittenScalar } from '../launch/input/yaml-tree.js';
import { spellDoubles } from './doubles.js';
import type { Scalar, Value } from './tree.js';

const TEXT_TAGS = ['!!str', '!'];
const OTHER_TAGS = ['!!int', '!!float', '!!bool', '!!null'];
const JSON_FLOAT = /^-?\d.*[.e]/i;

/** Reads a YAML launch file or a node list with PyYAML's types, or one in JSON with JSON's. */
export function readLaunchYaml(source: Source): Value {
  const json = isJson(source.text);
  return readYaml(source, ({ text, style, tag, line }: WrittenScalar): Scalar['value'] => {
    const isText = tag ? TEXT_TAGS.includes(tag) : style !== 'plain';
    if (isText) return text;
    if (tag && !OTHER_TAGS.includes(tag)) {
      const advice = 'If it is part of the value, put the value in quotes.';
      throw source.error(line, `The YAML tag ${tag} is not known. ${advice}`);
    }
    const isFloat = tag === '!!float' || (json && JSON_FLOAT.test(text));
    const float = isFloat ? parsePythonFloat(text) : undefined;
    return float ?? resolvePlainScalar(spellDoubles(text));
  });
}
