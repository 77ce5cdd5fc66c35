// What `ros2 launch` gives a component from a parameter file. A container takes no files, so launch_ros reads the file
// itself, with PyYAML and with rules for sections that are not quite a node's.
import { typeAsPyYaml, typeOf, type TypedScalar, type TypedValue } from '../../launch/input/typed-values.js';
import type { WrittenScalar } from '../../launch/input/yaml-tree.js';
import type { Environment } from '../workspace/ament-index.js';
import { isSourcedSince } from '../workspace/versions.js';
import {
  fitsNode,
  isFlat,
  PARAMETERS_KEY,
  type Group,
  type Item,
  type Pair,
  type ParsedFile,
  type Setting,
  type Settings,
} from './parameter-tree.js';

/** launch_ros fails on the file. The message says at what, and what to write instead. */
export class Refusal extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** The first versions of launch_ros that know wildcards besides `/**`. */
const KNOWS_WILDCARDS = ['0.19.10', '0.26.8', '0.28.2', '0.29.1'];

const KNOWN_TAG = /^!(?:!(?:str|int|float|bool|null|binary|timestamp))?$/;
const DATE =
  /^\d{4}-\d\d-\d\d$|^\d{4}-\d\d?-\d\d?(?:[Tt]|\s+)\d\d?:\d\d:\d\d(?:\.\d*)?(?:\s*(?:Z|[-+]\d\d?(?::\d\d)?))?$/;
const TAB_BETWEEN_TOKENS = /^[^#'"]*\t/;

/** Without a launch_ros to look at, the latest is assumed. */
export function knowsAllWildcards(environment: Environment): boolean {
  return isSourcedSince('launch_ros', KNOWS_WILDCARDS, environment) ?? true;
}

function scalarsIn(item: Item): WrittenScalar[] {
  if (item.kind === 'scalar') return [item.value];
  if (item.kind === 'list') return item.items.flatMap(scalarsIn);
  return item.pairs.flatMap(({ key, value }) => [key.value, ...scalarsIn(value)]);
}

/** Gives the one mapping that PyYAML would load. */
function load({ source, documents }: ParsedFile): Group {
  const [root, another] = documents;
  if (root?.kind !== 'mapping') throw new Refusal(1, 'the file is empty. Leave it out, or write {} in it.');
  if (another) throw new Refusal(another.line, 'a second YAML document begins here. Remove the --- before it.');
  const scalars = scalarsIn(root);
  for (const { text, style, tag, line } of scalars) {
    if (tag && !KNOWN_TAG.test(tag)) throw new Refusal(line, `it does not know the tag ${tag}. Remove it.`);
    const isBare = !tag && style === 'plain';
    if (isBare && text === '=') throw new Refusal(line, 'a bare = is no value to it. Put it in quotes.');
  }
  const tabsMayBeText = scalars.some(({ text, style }) => style === 'block' && text.includes('\t'));
  const tabbed = source.text.split('\n').findIndex((line) => TAB_BETWEEN_TOKENS.test(line));
  if (tabbed >= 0 && !tabsMayBeText) throw new Refusal(tabbed + 1, 'it takes no tab for a space. Write spaces.');
  return root;
}

function scalarValue(scalar: WrittenScalar): TypedScalar {
  const { text, style, tag, line } = scalar;
  const value = typeAsPyYaml(scalar);
  const refuse = (reading: string): Refusal =>
    new Refusal(line, `it reads ${text} as ${reading}, which no parameter can be. Put it in quotes.`);
  if (value === null) throw refuse('null');
  const isDate = tag ? tag === '!!timestamp' : style === 'plain' && DATE.test(text);
  if (isDate) throw refuse('a date');
  if (tag === '!!binary') throw refuse('bytes');
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) throw refuse('an integer of over 64 bits');
  return value;
}

/** The value that launch_ros gives a scalar or a list. It throws a `Refusal` if there is none. */
export function launchRosValue(item: Item): TypedValue {
  if (item.kind === 'scalar') return scalarValue(item.value);
  const items = item.kind === 'list' ? item.items : [];
  if (items.length === 0) throw new Refusal(item.line, 'an empty list has no type. Leave the parameter out.');
  const values = items.flatMap((each) => launchRosValue(each));
  const types = [...new Set(values.map(typeOf))].sort().join(' and ');
  if (types === 'float and int') return values.map(Number);
  if (types.includes(' and ')) throw new Refusal(item.line, `it reads this list as ${types}. Write its items alike.`);
  return values;
}

/** As in a Python dict, a repeated key keeps its place and takes its last value. */
function lastOfEachKey(pairs: readonly Pair[]): Pair[] {
  return [...new Map(pairs.map((pair) => [pair.key.text, pair])).values()];
}

/** By name, without its first slash. Whatever follows `ros__parameters` in the same mapping is never looked at. */
function sectionsIn(group: Group, path: readonly string[] = []): [string, Item][] {
  const sections: [string, Item][] = [];
  for (const { key, value } of lastOfEachKey(group.pairs)) {
    if (key.text === PARAMETERS_KEY) return [...sections, [path.join('/'), value]];
    if (value.kind === 'mapping') sections.push(...sectionsIn(value, [...path, key.text.replace(/^\/+/, '')]));
  }
  return sections;
}

/** Sections are merged at their top level only, so a group of a later one replaces the whole of an earlier one's. */
function pairsFor(node: string | undefined, root: Group, allWildcards: boolean): Pair[] {
  const sections = new Map(sectionsIn(root));
  const applies = (name: string): boolean =>
    allWildcards ? node !== undefined && fitsNode(name, node) : name === '**';
  const names = [...sections.keys()].filter(applies);
  const own = node === undefined ? [] : [node.slice(1)];
  const bodies = [...names, ...own].map((name) => sections.get(name));
  return bodies.flatMap((body) => (body?.kind === 'mapping' ? body.pairs : []));
}

function flatten(pairs: readonly Pair[], prefix = ''): [string, Setting][] {
  return lastOfEachKey(pairs).flatMap(({ key, value: item }): [string, Setting][] => {
    if (typeof typeAsPyYaml(key.value) !== 'string') {
      throw new Refusal(key.line, `it does not read the name ${key.text} as text. Put it in quotes.`);
    }
    const name = prefix + key.text;
    return item.kind === 'mapping' ? flatten(item.pairs, `${name}.`) : [[name, { value: launchRosValue(item), item }]];
  });
}

/** `node` is the component's full name, if it is given one. This throws a `Refusal` where launch_ros would fail. */
export function readAsLaunchRos(file: ParsedFile, node: string | undefined, allWildcards: boolean): Settings {
  const root = load(file);
  return new Map(flatten(isFlat(root) ? root.pairs : pairsFor(node, root, allWildcards)));
}
