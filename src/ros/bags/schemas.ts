// The definitions of types, as bags hold them: the text of each file that a type needs, between lines of `=`.
import { dirname } from 'node:path';
import { isPrimitive, spellSizes, type Definitions, type Field, type Struct } from '../messages/definition.js';
import { impliedStructs } from '../messages/idl/implied-structs.js';
import { parseStructs } from '../messages/idl/structs.js';
import type { BagTopic, Schema } from './bag-file.js';
import { library } from './libraries.js';

const SEPARATOR = '='.repeat(80);
const HEADING = /^(MSG|SRV|ACTION|IDL): *(\S+)\s*?\n/;
/** The parser has names of its own for two types. They are known even where a schema leaves them out. */
const TIME_TYPES: Readonly<Record<string, string>> = {
  time: 'builtin_interfaces/msg/Time',
  duration: 'builtin_interfaces/msg/Duration',
};
const TIME_FIELDS: readonly Field[] = [
  { name: 'sec', type: 'int32' },
  { name: 'nanosec', type: 'uint32' },
];
/** By how many parts a file has. */
const PART_ENDINGS = [[''], ['_Request', '_Response'], ['_Goal', '_Result', '_Feedback']];
const PART_OF_WHOLE = /(?<=\/(?:srv|action)\/[^_]+)_\w+$/;

type Structs = [type: string, fields: readonly Field[]][];

/** `.msg` files leave out the folder, and the package if it is their own. */
export function spellInFull(type: string, ownPackage = ''): string {
  const [name, ...front] = type.split('/').reverse();
  const pkg = front[0] ?? ownPackage;
  return front.length > 1 || !pkg ? type : `${pkg}/msg/${name}`;
}

function fieldsInMsg(text: string, ownPackage: string): Field[] {
  const [{ definitions = [] } = {}] = library('@foxglove/rosmsg').parse(text, { ros2: true, skipTypeFixup: true });
  return definitions
    .filter(({ isConstant }) => !isConstant)
    .map(({ name, type, isComplex, isArray, arrayLength }) => ({
      name,
      type: isComplex ? spellInFull(type, ownPackage) : (TIME_TYPES[type] ?? type),
      ...(isArray && { list: arrayLength === undefined ? {} : { length: arrayLength } }),
    }));
}

function structsInMsg(text: string, type: string): Structs {
  const parts = text.split(/^---\s*$/m);
  const name = parts.length > 1 ? type.replace(PART_OF_WHOLE, '') : type;
  const endings = PART_ENDINGS[parts.length - 1] ?? [];
  return endings.map((ending, index) => [name + ending, fieldsInMsg(parts[index]!, type.split('/')[0]!)]);
}

function structsInIdl(text: string, type: string): Structs {
  return [...parseStructs(text)].map(([name, { fields }]) => [`${dirname(type)}/${name}`, fields]);
}

function structsInSection(section: string, topicType: string): Structs {
  const [heading = '', kind, name] = HEADING.exec(section) ?? [];
  const type = spellInFull(name ?? topicType);
  const text = section.slice(heading.length);
  return kind === 'IDL' ? structsInIdl(text, type) : structsInMsg(text, type);
}

/** The types that a bag defines for a topic. It throws if their text cannot be read. */
export function typesInSchema({ type, schema }: BagTopic): Map<string, readonly Field[]> {
  if (schema?.encoding !== 'ros2msg' && schema?.encoding !== 'ros2idl') return new Map();
  const sections = `${schema.text}\n`.replaceAll('\r\n', '\n').split(/^={3,}\s*?\n/m);
  // The first has no heading, and may be empty, as a type may.
  const written = sections.length > 1 && sections[0] === '' ? sections.slice(1) : sections;
  const whole = type.replace(PART_OF_WHOLE, '');
  return new Map([
    ...Object.values(TIME_TYPES).map((name) => [name, TIME_FIELDS] as const),
    ...Object.entries(impliedStructs(whole)).map(([ending, fields]) => [whole + ending, fields] as const),
    ...written.flatMap((section) => structsInSection(section, type)),
  ]);
}

/** The type, and then all that it uses. */
function typesUsedBy(type: string, fields: Definitions): Set<string> {
  const used = new Set([type]);
  for (const owner of used) for (const field of fields(owner)) if (!isPrimitive(field.type)) used.add(field.type);
  return used;
}

const shortName = (type: string): string => type.replace('/msg/', '/');

/** A field's type as a `.msg` file has it. */
export function spellField(field: Field): string {
  return shortName(field.type) + spellSizes(field);
}

function msgText({ fields, constants }: Struct): string {
  const numbers = constants.filter(({ value }) => typeof value === 'bigint' || Number.isInteger(value));
  const lines = [
    ...numbers.map(({ type, name, value }) => `${type} ${name}=${value}`),
    ...fields.map((field) => `${spellField(field)} ${field.name}`),
  ];
  return `${lines.join('\n')}\n`;
}

/** The schema of a type. It is made from the fields, so that it agrees with the bytes. */
export function schemaOf(type: string, struct: (type: string) => Struct): Schema {
  const [, ...used] = typesUsedBy(type, (each) => struct(each).fields);
  const sections = used.map((each) => `${SEPARATOR}\nMSG: ${shortName(each)}\n${msgText(struct(each))}`);
  return { encoding: 'ros2msg', text: [msgText(struct(type)), ...sections].join('') };
}
