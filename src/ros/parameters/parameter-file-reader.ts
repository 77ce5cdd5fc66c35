// A container takes values and no files, so a component's parameter files are read here, as a node reads its own.
import { Source } from '../../launch/input/source.js';
import { typeOf, type TypedScalar, type TypedValue } from '../../launch/input/typed-values.js';
import { readYamlDocuments } from '../../launch/input/yaml-reader.js';
import type { Environment } from '../workspace/ament-index.js';
import { launchRosValue, Refusal } from './launch-ros-reading.js';
import { warnOfLaunchRos } from './launch-ros-warning.js';
import {
  fitsNode,
  isFlat,
  pairsIn,
  PARAMETERS_KEY,
  type Group,
  type Item,
  type Pair,
  type Setting,
} from './parameter-tree.js';
import { typeAsRcl } from './rcl-scalars.js';

const SHAPE = `A parameter file maps each node's name to ${PARAMETERS_KEY}, and has its values below that.`;
const MISSPELT_KEY = /^ros[-_ ]*param(?:eter)?s?$/i;

interface Section {
  /** The nodes that it is for, perhaps with wildcards. */
  readonly name: string;
  readonly body: Item;
}

/** Flat files are told by what they lack, so a file with a slip in its sections must not pass for one. */
function refuseBrokenSections(document: Item, source: Source): void {
  const keys = pairsIn(document).map(({ key }) => key);
  const misspelt = keys.find(({ text }) => MISSPELT_KEY.test(text.trim()));
  if (misspelt) throw source.error(misspelt.line, `Write ${PARAMETERS_KEY} in place of '${misspelt.text}'. ${SHAPE}`);
  const nodeName = document.kind === 'mapping' && document.pairs.find(({ key }) => key.text.startsWith('/'))?.key;
  if (nodeName) throw source.error(nodeName.line, `${nodeName.text} has no ${PARAMETERS_KEY}. ${SHAPE}`);
}

function sectionsIn(group: Group, name: string, source: Source): Section[] {
  return group.pairs.flatMap(({ key, value, anchored }: Pair): Section[] => {
    if (key.text === PARAMETERS_KEY) {
      if (name === '') source.warn(key.line, `No node's name is above ${PARAMETERS_KEY}. For all nodes, write /**.`);
      return [{ name, body: value }];
    }
    if (value.kind === 'mapping' && !isFlat(value)) return sectionsIn(value, `${name}/${key.text}`, source);
    refuseBrokenSections(value, source);
    if (!anchored) source.warn(key.line, `'${key.text}' is outside ${PARAMETERS_KEY}, so no component gets it.`);
    return [];
  });
}

function sectionsOf(document: Item, source: Source): Section[] {
  if (document.kind !== 'mapping') throw source.error(document.line, SHAPE);
  if (!isFlat(document)) return sectionsIn(document, '', source);
  refuseBrokenSections(document, source);
  return [{ name: '/**', body: document }];
}

/** As under `ros2 launch`, a component's own section wins over those with wildcards, wherever it stands. */
function selectSections(sections: readonly Section[], node: string | undefined): Section[] {
  const fits = ({ name }: Section): boolean => (node === undefined ? /^\/+\*\*$/.test(name) : fitsNode(name, node));
  const fitting = sections.filter(fits);
  const hasWildcard = ({ name }: Section): boolean => name.includes('*');
  return [...fitting.filter(hasWildcard), ...fitting.filter((section) => !hasWildcard(section))];
}

/** Types the values of sections as a node of one distribution does. */
class ValueReader {
  constructor(
    private readonly source: Source,
    private readonly distro: string | undefined,
  ) {}

  section({ body }: Section): [string, Setting][] {
    if (body.kind === 'mapping') return this.#group(body, '');
    throw this.source.error(body.line, `${PARAMETERS_KEY} must be a mapping of names to values.`);
  }

  #group({ pairs }: Group, prefix: string): [string, Setting][] {
    return pairs.flatMap(({ key, value: item }): [string, Setting][] => {
      if (key.text === '') throw this.source.error(key.line, 'A parameter needs a name.');
      const name = prefix + key.text;
      if (item.kind === 'mapping') return this.#group(item, `${name}.`);
      if (item.kind === 'scalar') return [[name, { value: this.#scalar(name, item), item }]];
      // An empty list has no type, so the node's own default applies.
      return item.items.length === 0 ? [] : [[name, { value: this.#list(name, item), item }]];
    });
  }

  #scalar(name: string, item: Item): TypedScalar {
    if (item.kind !== 'scalar') {
      throw this.source.error(item.line, `The parameter '${name}' must be a scalar or a list of scalars.`);
    }
    const value = typeAsRcl(item.value, this.distro);
    if (value === undefined) throw this.source.error(item.line, `The parameter '${name}' has no value.`);
    return value;
  }

  #list(name: string, list: Extract<Item, { kind: 'list' }>): TypedValue {
    const values = list.items.map((item) => this.#scalar(name, item));
    const types = [...new Set(values.map(typeOf))];
    if (types.length === 1) return values;
    // A node refuses such lists as [x, y, z] and [1, 2.5], but ROS's launch gives them to a component.
    try {
      return launchRosValue(list);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw this.source.error(list.line, `The items of '${name}' must be of one type, but are ${types.join(' and ')}.`);
    }
  }
}

/** Where a file is read. */
interface Reading {
  /** It tells which ROS is sourced. */
  readonly environment?: Environment;
  readonly warn?: (message: string) => void;
}

/** What a file holds for a component of this full name. Without a name, only `/**` applies. */
export function readParameterFile(
  path: string,
  node: string | undefined,
  { environment = {}, warn }: Reading = {},
): [string, TypedValue][] {
  const source = Source.ofFile(path, 'parameter file');
  const documents = readYamlDocuments(source, (scalar) => scalar);
  const sections = documents.flatMap((document) => sectionsOf(document, source));
  const reader = new ValueReader(source, environment.ROS_DISTRO);
  const settings = new Map(selectSections(sections, node).flatMap((section) => reader.section(section)));
  warnOfLaunchRos({ source, documents }, settings, node, environment);
  for (const warning of source.warnings) warn?.(warning);
  return [...settings].map(([name, { value }]) => [name, value]);
}
