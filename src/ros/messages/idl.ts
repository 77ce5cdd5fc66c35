// Types are read from the .idl files that a build installs. Those always agree with the compiled type
// support, whereas a .msg file may be a link to a source that has been edited since.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LaunchError, messageOf, UsageError } from '../../launch/input/errors.js';
import { didYouMean } from '../../text/nearest-name.js';
import { findPackageShare } from '../workspace/ament-index.js';
import type { Definitions, Field } from './definition.js';

const PRIMITIVES: Readonly<Record<string, string>> = {
  boolean: 'bool',
  octet: 'byte',
  float: 'float32',
  double: 'float64',
  short: 'int16',
  long: 'int32',
  'long long': 'int64',
  'unsigned short': 'uint16',
  'unsigned long': 'uint32',
  'unsigned long long': 'uint64',
};
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };
const TUPLE_ITEM = /'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|([^\s,()[\]]+)/g;
const STRING_OR_COMMENT = /"((?:\\.|[^"\\])*)"|\/\/.*|\/\*[^]*?\*\//g;
const ANNOTATION_OTHER_THAN_DEFAULT = /@(?!default\b)\w+\s*(?:\([^)]*\))?/g;

function unescape(text: string): string {
  return text.replace(/\\(.)/gs, (_all, character: string) => ESCAPES[character] ?? character);
}

function scalarDefault(text: string, type: string): unknown {
  if (type.endsWith('string')) return text;
  if (type === 'bool') return /^true$/i.test(text);
  if (type.endsWith('int64')) return BigInt(text);
  return Number(text.replace('inf', 'Infinity'));
}

/** The default of a list is the text of a Python tuple. */
function defaultOf(text: string, { type, list }: Omit<Field, 'name'>): unknown {
  if (!list) return scalarDefault(text, type);
  const items = [...text.matchAll(TUPLE_ITEM)].map(([, single, double, bare]) => single ?? double ?? bare!);
  return items.map((item) => scalarDefault(unescape(item), type));
}

/** Drops the comments, and puts each string's index in its place, so that neither can be mistaken for syntax. */
function setStringsAside(source: string): { code: string; strings: string[] } {
  const strings: string[] = [];
  const code = source.replace(STRING_OR_COMMENT, (_all, string?: string) => {
    if (string === undefined) return '';
    strings.push(string);
    return `"${strings.length - 1}"`;
  });
  return { code, strings };
}

/** The fields of each struct in an IDL file. */
export function parseIdl(source: string): Map<string, Field[]> {
  const { code, strings } = setStringsAside(source);
  const text = code.replace(ANNOTATION_OTHER_THAN_DEFAULT, '');
  const aliases = new Map<string, Omit<Field, 'name'>>();

  const typeOf = (spelling: string): Omit<Field, 'name'> => {
    const [, item, bound] = /^sequence\s*<\s*(.+?)\s*(?:,\s*(\d+)\s*)?>$/.exec(spelling) ?? [];
    if (item) return { ...typeOf(item), list: bound ? { bound: Number(bound) } : {} };
    const [, string, stringBound] = /^(w?string)\s*<\s*(\d+)\s*>$/.exec(spelling) ?? [];
    if (string) return { type: string, stringBound: Number(stringBound) };
    return aliases.get(spelling) ?? { type: PRIMITIVES[spelling] ?? spelling.replaceAll('::', '/') };
  };
  const declare = (declaration: string): Field => {
    const tidied = declaration.trim().replace(/\s+/g, ' ');
    const [, spelling, name, length] = /^(.*[\s>])(\w+)\s*(?:\[\s*(\d+)\s*\])?$/.exec(tidied) ?? [];
    if (!name) throw new LaunchError(`'${declaration.trim()}' is not a field`);
    return { ...typeOf(spelling!.trim()), name, ...(length && { list: { length: Number(length) } }) };
  };
  const member = (declaration: string): Field => {
    const [annotation = '', value] = /@default\s*\(\s*value\s*=\s*([^)]*?)\s*\)/.exec(declaration) ?? [];
    const field = declare(declaration.replace(annotation, ''));
    if (value === undefined) return field;
    const withStrings = value.replace(/"(\d+)"\s*/g, (_all, index) => unescape(strings[index]!));
    return { ...field, default: defaultOf(withStrings, field) };
  };
  const members = (body: string): Field[] =>
    body
      .split(';')
      .filter((part) => part.trim())
      .map(member)
      .filter((field) => field.name !== 'structure_needs_at_least_one_member');

  for (const [, declaration] of text.matchAll(/\btypedef\s([^;]+);/g)) {
    const { name, ...type } = declare(declaration!);
    aliases.set(name, type);
  }
  const structs = [...text.matchAll(/\bstruct\s+(\w+)\s*\{([^}]*)\}/g)];
  return new Map(structs.map(([, name, body]) => [name!, members(body!)]));
}

/** The structs that ROS adds to every action, and leaves out of its IDL file. */
function actionStructs(type: string, name: string): [string, Field[]][] {
  const id = { name: 'goal_id', type: 'unique_identifier_msgs/msg/UUID' };
  return [
    [`${name}_SendGoal_Request`, [id, { name: 'goal', type: `${type}_Goal` }]],
    [
      `${name}_SendGoal_Response`,
      [
        { name: 'accepted', type: 'bool' },
        { name: 'stamp', type: 'builtin_interfaces/msg/Time' },
      ],
    ],
    [`${name}_GetResult_Request`, [id]],
    [
      `${name}_GetResult_Response`,
      [
        { name: 'status', type: 'int8' },
        { name: 'result', type: `${type}_Result` },
      ],
    ],
    [`${name}_FeedbackMessage`, [id, { name: 'feedback', type: `${type}_Feedback` }]],
  ];
}

function typesIn(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files.filter((file) => file.endsWith('.idl')).map((file) => file.slice(0, -'.idl'.length));
}

/** The types of the packages on `AMENT_PREFIX_PATH`. */
export function installedDefinitions(environment: Readonly<Record<string, string | undefined>>): Definitions {
  const known = new Map<string, readonly Field[]>();
  const load = (type: string): void => {
    const [pkg, folder, struct] = type.split('/') as [string, string, string];
    const name = folder === 'msg' ? struct : struct.split('_')[0]!;
    const base = `${pkg}/${folder}/${name}`;
    let path: string;
    try {
      path = join(findPackageShare(pkg, environment), folder, `${name}.idl`);
    } catch (error) {
      throw new UsageError(`The type ${base} is not installed. ${messageOf(error)}`);
    }
    if (!existsSync(path)) {
      const hint = didYouMean(name, typesIn(dirname(path)));
      throw new UsageError(`The type ${base} is not installed: ${path} does not exist.${hint}`);
    }
    try {
      const structs = [
        ...parseIdl(readFileSync(path, 'utf8')),
        ...(folder === 'action' ? actionStructs(base, name) : []),
      ];
      for (const [each, fields] of structs) known.set(`${pkg}/${folder}/${each}`, fields);
    } catch (error) {
      throw new LaunchError(`${path} cannot be read: ${messageOf(error)}.`);
    }
    if (!known.has(type)) throw new UsageError(`${path} does not define ${struct}.`);
  };
  return (type) => {
    if (!known.has(type)) load(type);
    return known.get(type)!;
  };
}
