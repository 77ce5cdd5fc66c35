// The shape of a parameter file, whoever reads it.
import type { Source } from '../../launch/input/source.js';
import type { TypedValue } from '../../launch/input/typed-values.js';
import type { WrittenScalar, YamlMapping, YamlPair, YamlValue } from '../../launch/input/yaml-tree.js';

export const PARAMETERS_KEY = 'ros__parameters';

/** Scalars stay as they were written, since a node and ROS's launch type them differently. */
export type Item = YamlValue<WrittenScalar>;
export type Group = YamlMapping<WrittenScalar>;
export type Pair = YamlPair<WrittenScalar>;

export interface ParsedFile {
  readonly source: Source;
  readonly documents: readonly Item[];
}

/** A parameter's value, and where the file gives it. */
export interface Setting {
  readonly value: TypedValue;
  readonly item: Item;
}

export type Settings = ReadonlyMap<string, Setting>;

function patternOfPart(part: string): string {
  if (part === '**') return '(?:/\\w+)*';
  return part === '*' ? '/\\w+' : `/${part.replace(/\W/g, '\\$&')}`;
}

/** Tells whether the name of a section, in which `*` is one part and `**` any number, fits a node's full name. */
export function fitsNode(section: string, node: string): boolean {
  const parts = section.split('/').filter(Boolean);
  return new RegExp(`^${parts.map(patternOfPart).join('')}$`).test(node);
}

/** Every pair in an item, at any depth. */
export function pairsIn(item: Item): Pair[] {
  return item.kind === 'mapping' ? item.pairs.flatMap((pair) => [pair, ...pairsIn(pair.value)]) : [];
}

/** A flat file names no node: all of it is parameters. Only a component can be given one. */
export function isFlat(document: Item): boolean {
  return pairsIn(document).every(({ key }) => key.text !== PARAMETERS_KEY);
}
