import { resolvePlainScalar, typeOf, type TypedScalar, type TypedValue } from '../../launch/input/typed-values.js';
import { YamlFile } from '../../launch/input/yaml-file.js';

function scalarOf(file: YamlFile, name: string, node: unknown): TypedScalar {
  if (!file.yaml.isScalar(node)) {
    throw file.error(node, `The parameter '${name}' must be a scalar or a list of scalars.`);
  }
  const text = String(node.value ?? '');
  if (node.type !== 'PLAIN' || node.tag?.endsWith(':str')) return text;
  // A node that read the file itself would take 5e-06 for a double, although YAML 1.1 does not.
  if (/^[-+]?(?:\d+\.?\d*|\.\d+)[eE][-+]?\d+$/.test(text)) return Number(text);
  if (text === '') throw file.error(node, `The parameter '${name}' has no value.`);
  return resolvePlainScalar(text) ?? text;
}

function flatten(file: YamlFile, name: string, node: unknown): [string, TypedValue][] {
  const entries = file.entries(node);
  if (entries) return entries.flatMap(([key, value]) => flatten(file, name ? `${name}.${key}` : key, value));
  if (name === '') throw file.error(node, 'ros__parameters must be a mapping of names to values.');
  if (!file.yaml.isSeq(node)) return [[name, scalarOf(file, name, node)]];
  const items = node.items.map((item) => scalarOf(file, name, file.resolve(item)));
  const types = [...new Set(items.map(typeOf))];
  if (types.length > 1) {
    throw file.error(node, `The items of '${name}' must be of one type, but are ${types.join(' and ')}.`);
  }
  // An empty list has no type, so the node's own default applies.
  return items.length === 0 ? [] : [[name, items]];
}

function sections(file: YamlFile, pattern: string, node: unknown): [string, unknown][] {
  const entries = file.entries(node);
  if (!entries) {
    throw file.error(node, "A parameter file maps each node's name to ros__parameters, and has its values below that.");
  }
  return entries.flatMap(([key, value]): [string, unknown][] =>
    key === 'ros__parameters' ? [[pattern, value]] : sections(file, `${pattern}/${key}`, value),
  );
}

function selects(pattern: string, node: string | undefined): boolean {
  const parts = pattern.split('/').filter(Boolean);
  if (node === undefined) return parts.join() === '**';
  const source = parts.map((part) =>
    part === '**' ? '(?:/\\w+)*' : part === '*' ? '/\\w+' : `/${part.replace(/\W/g, '\\$&')}`,
  );
  return new RegExp(`^${source.join('')}$`).test(node);
}

/** What a parameter file holds for one node. Its own section wins over wildcards; without a name, only `/**` applies. */
export function readParameterFile(path: string, node: string | undefined): [string, TypedValue][] {
  const file = new YamlFile(path, 'parameter file');
  return (file.root === null ? [] : sections(file, '', file.root))
    .filter(([pattern]) => selects(pattern, node))
    .sort(([a], [b]) => Number(b.includes('*')) - Number(a.includes('*')))
    .flatMap(([, values]) => flatten(file, '', values));
}
