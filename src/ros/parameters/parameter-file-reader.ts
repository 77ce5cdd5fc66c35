import { Source } from '../../launch/input/source.js';
import { resolvePlainScalar, typeOf, type TypedScalar, type TypedValue } from '../../launch/input/typed-values.js';
import { readYamlDocuments } from '../../launch/input/yaml-reader.js';
import type { WrittenScalar, YamlValue } from '../../launch/input/yaml-tree.js';

type Item = YamlValue<TypedScalar | undefined>;

function typeScalar({ text, style, tag }: WrittenScalar): TypedScalar | undefined {
  if (style !== 'plain' || tag === '!!str') return text;
  // A node that read the file itself would take 5e-06 for a double, although YAML 1.1 does not.
  if (/^[-+]?(?:\d+\.?\d*|\.\d+)[eE][-+]?\d+$/.test(text)) return Number(text);
  return text === '' ? undefined : (resolvePlainScalar(text) ?? text);
}

function scalarOf(file: Source, name: string, node: Item): TypedScalar {
  if (node.kind !== 'scalar') {
    throw file.error(node.line, `The parameter '${name}' must be a scalar or a list of scalars.`);
  }
  if (node.value === undefined) throw file.error(node.line, `The parameter '${name}' has no value.`);
  return node.value;
}

function flatten(file: Source, name: string, node: Item): [string, TypedValue][] {
  if (node.kind === 'mapping') {
    return node.pairs.flatMap(({ key, value }) => flatten(file, name ? `${name}.${key.text}` : key.text, value));
  }
  if (name === '') throw file.error(node.line, 'ros__parameters must be a mapping of names to values.');
  if (node.kind === 'scalar') return [[name, scalarOf(file, name, node)]];
  const items = node.items.map((item) => scalarOf(file, name, item));
  const types = [...new Set(items.map(typeOf))];
  if (types.length > 1) {
    throw file.error(node.line, `The items of '${name}' must be of one type, but are ${types.join(' and ')}.`);
  }
  // An empty list has no type, so the node's own default applies.
  return items.length === 0 ? [] : [[name, items]];
}

function sections(file: Source, pattern: string, node: Item): [string, Item][] {
  if (node.kind !== 'mapping') {
    const shape = "A parameter file maps each node's name to ros__parameters, and has its values below that.";
    throw file.error(node.line, shape);
  }
  return node.pairs.flatMap(({ key, value }): [string, Item][] =>
    key.text === 'ros__parameters' ? [[pattern, value]] : sections(file, `${pattern}/${key.text}`, value),
  );
}

function patternOfPart(part: string): string {
  if (part === '**') return '(?:/\\w+)*';
  return part === '*' ? '/\\w+' : `/${part.replace(/\W/g, '\\$&')}`;
}

function selects(pattern: string, node: string | undefined): boolean {
  const parts = pattern.split('/').filter(Boolean);
  if (node === undefined) return parts.join() === '**';
  const source = parts.map(patternOfPart);
  return new RegExp(`^${source.join('')}$`).test(node);
}

/** What a file holds for one node. Its own section wins over wildcards; without a name, only `/**` applies. */
export function readParameterFile(path: string, node: string | undefined): [string, TypedValue][] {
  const file = Source.ofFile(path, 'parameter file');
  return readYamlDocuments(file, typeScalar)
    .flatMap((root) => sections(file, '', root))
    .filter(([pattern]) => selects(pattern, node))
    .sort(([a], [b]) => Number(b.includes('*')) - Number(a.includes('*')))
    .flatMap(([, values]) => flatten(file, '', values));
}
