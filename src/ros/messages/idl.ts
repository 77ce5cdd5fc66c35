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

function unescape(text: string): string {
  return text.replace(/\\(.)/gs, (_all, character: string) => ESCAPES[character] ?? character);
}

function scalarDefault(text: string, type: string): unknown {
  if (type.endsWith('string')) return text;
  return type === 'bool'
    ? /^true$/i.test(text)
    : type.endsWith('int64')
      ? BigInt(text)
      : Number(text.replace('inf', 'Infinity'));
}

/** The default of a list is the text of a Python tuple. */
function defaultOf(text: string, { type, list }: Omit<Field, 'name'>): unknown {
  if (!list) return scalarDefault(text, type);
  return [...text.matchAll(/'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|([^\s,()[\]]+)/g)].map(([, single, double, bare]) =>
    scalarDefault(unescape(single ?? double ?? bare!), type),
  );
}

/** The fields of each struct in an IDL file. */
export function parseIdl(source: string): Map<string, Field[]> {
  const strings: string[] = [];
  // With the strings set aside, no comment or default can be mistaken for syntax.
  const text = source
    .replace(/"((?:\\.|[^"\\])*)"|\/\/.*|\/\*[^]*?\*\//g, (_all, inner?: string) =>
      inner === undefined ? '' : `"${strings.push(inner) - 1}"`,
    )
    .replace(/@(?!default\b)\w+\s*(?:\([^)]*\))?/g, '');
  const aliases = new Map<string, Omit<Field, 'name'>>();

  const typeOf = (spelling: string): Omit<Field, 'name'> => {
    const [, item, bound] = /^sequence\s*<\s*(.+?)\s*(?:,\s*(\d+)\s*)?>$/.exec(spelling) ?? [];
    if (item) return { ...typeOf(item), list: bound ? { bound: Number(bound) } : {} };
    const [, string, stringBound] = /^(w?string)\s*<\s*(\d+)\s*>$/.exec(spelling) ?? [];
    if (string) return { type: string, stringBound: Number(stringBound) };
    return aliases.get(spelling) ?? { type: PRIMITIVES[spelling] ?? spelling.replaceAll('::', '/') };
  };
  const declare = (declaration: string): Field => {
    const [, spelling, name, length] =
      /^(.*[\s>])(\w+)\s*(?:\[\s*(\d+)\s*\])?$/.exec(declaration.trim().replace(/\s+/g, ' ')) ?? [];
    if (!name) throw new LaunchError(`'${declaration.trim()}' is not a field`);
    return { ...typeOf(spelling!.trim()), name, ...(length && { list: { length: Number(length) } }) };
  };
  const member = (declaration: string): Field => {
    const [annotation = '', value] = /@default\s*\(\s*value\s*=\s*([^)]*?)\s*\)/.exec(declaration) ?? [];
    const field = declare(declaration.replace(annotation, ''));
    return value === undefined
      ? field
      : {
          ...field,
          default: defaultOf(
            value.replace(/"(\d+)"\s*/g, (_all, index) => unescape(strings[index]!)),
            field,
          ),
        };
  };

  for (const [, declaration] of text.matchAll(/\btypedef\s([^;]+);/g)) {
    const { name, ...type } = declare(declaration!);
    aliases.set(name, type);
  }
  return new Map(
    [...text.matchAll(/\bstruct\s+(\w+)\s*\{([^}]*)\}/g)].map(([, name, body]) => [
      name!,
      body!
        .split(';')
        .filter((part) => part.trim())
        .map(member)
        .filter((field) => field.name !== 'structure_needs_at_least_one_member'),
    ]),
  );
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
      const others = (existsSync(dirname(path)) ? readdirSync(dirname(path)) : [])
        .filter((each) => each.endsWith('.idl'))
        .map((each) => each.slice(0, -4));
      throw new UsageError(`The type ${base} is not installed: ${path} does not exist.${didYouMean(name, others)}`);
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
