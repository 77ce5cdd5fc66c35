import type { Source } from '../launch/input/source.js';
import { parsePythonFloat, resolvePlainScalar } from '../launch/input/typed-values.js';
import { isJson, readYaml, readYamlDocuments, type ScalarTyping } from '../launch/input/yaml-reader.js';
import type { WrittenScalar } from '../launch/input/yaml-tree.js';
import { spellDoubles } from './doubles.js';
import type { Scalar, Value } from './tree.js';

const TEXT_TAGS = ['!!str', '!'];
const OTHER_TAGS = ['!!int', '!!float', '!!bool', '!!null'];
const JSON_FLOAT = /^-?\d.*[.e]/i;

const DOCUMENT_MARK = /^(?:---|\.\.\.)/m;

/** PyYAML's types, or for a file in JSON those of JSON. */
function typingOf(source: Source): ScalarTyping<Scalar['value']> {
  const json = isJson(source.text);
  return ({ text, style, tag, line }: WrittenScalar): Scalar['value'] => {
    const isText = tag ? TEXT_TAGS.includes(tag) : style !== 'plain';
    if (isText) return text;
    if (tag && !OTHER_TAGS.includes(tag)) {
      const advice = 'If it is part of the value, put the value in quotes.';
      throw source.error(line, `The YAML tag ${tag} is not known. ${advice}`);
    }
    const isFloat = tag === '!!float' || (json && JSON_FLOAT.test(text));
    const float = isFloat ? parsePythonFloat(text) : undefined;
    return float ?? resolvePlainScalar(spellDoubles(text));
  };
}

/** Reads a YAML launch file or a node list. Several lists, as `cat` joins them, are one. */
export function readLaunchYaml(source: Source): Value {
  const typing = typingOf(source);
  const documents = DOCUMENT_MARK.test(source.text) ? readYamlDocuments(source, typing) : [];
  const lists = documents.filter((document) => document.kind === 'list');
  const [first] = lists;
  if (!first || lists.length < documents.length) return readYaml(source, typing);
  return { ...first, items: lists.flatMap(({ items }) => items) };
}
