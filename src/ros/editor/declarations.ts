// The text that tells the compiler a workspace's types. `messages/typing.ts` gives it its meaning.
import { inspect } from 'node:util';
import { messageOf } from '../../launch/input/errors.js';
import { plainConstant } from '../messages/constants.js';
import { spellSizes, type Constant, type Field, type Struct } from '../messages/definition.js';
import type { InstalledTypes } from '../messages/idl.js';
import { SERVICE_EVENT_INFO } from '../messages/idl/implied-structs.js';

interface Declarations {
  readonly text: string;
  /** The messages, services and actions in it. */
  readonly declared: readonly string[];
  /** Why each of the others is left out. */
  readonly problems: readonly string[];
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function block(head: string, lines: readonly string[], end = '}'): string[] {
  return [`${head} {`, ...indented(lines), end];
}

function docComment(...paragraphs: readonly (string | undefined)[]): string[] {
  const text = paragraphs.filter(Boolean).join('\n\n').replaceAll('*/', '*\\/');
  if (!text) return [];
  const lines = text.split(/\r\n?|\n/);
  return lines.length === 1 ? [`/** ${text} */`] : ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'];
}

function shown(value: unknown): string {
  return inspect(value, { breakLength: Infinity, compact: true });
}

/** As a `.msg` file would have it, with the sizes that the compiler does not check. */
function spellingOf(field: Field): string {
  const spelling = `\`${field.type}${spellSizes(field)}\``;
  return field.default === undefined ? spelling : `${spelling}, by default \`${shown(field.default)}\``;
}

function fieldLines(field: Field): string[] {
  const type = JSON.stringify(field.list ? [field.type] : field.type);
  return [...docComment(field.comment, spellingOf(field)), `${field.name}: ${type};`];
}

/** Its type is not its value, with which `[OK, WARN].includes(level)` would not compile. */
function constantLines(constant: Constant): string[] {
  const value = plainConstant(constant);
  return [...docComment(constant.comment, `\`${shown(value)}\``), `readonly ${constant.name}: ${typeof value};`];
}

function textOf(structs: readonly (readonly [string, Struct])[]): string {
  const entry = (name: string, lines: readonly string[]): string[] => block(`${JSON.stringify(name)}:`, lines, '};');
  const fields = structs.flatMap(([name, struct]) => [
    ...docComment(struct.comment),
    ...entry(name, struct.fields.flatMap(fieldLines)),
  ]);
  const constants = structs
    .filter(([, struct]) => struct.constants.length > 0)
    .flatMap(([name, struct]) => entry(name, struct.constants.flatMap(constantLines)));
  const interfaces = [...block('interface Fields', fields), ...block('interface Constants', constants)];
  return `${block('declare namespace Launchtest', interfaces).join('\n')}\n`;
}

export function declare(types: InstalledTypes): Declarations {
  const structs: [string, Struct][] = [];
  const declared: string[] = [];
  const problems: string[] = [];
  for (const whole of types.list()) {
    try {
      structs.push(...types.parts(whole));
      declared.push(whole);
    } catch (error) {
      problems.push(`${whole} is left out. ${messageOf(error)}`);
    }
  }
  const hasEvents = declared.includes(SERVICE_EVENT_INFO);
  const exists = ({ fields }: Struct): boolean => hasEvents || fields[0]?.type !== SERVICE_EVENT_INFO;
  return { text: textOf(structs.filter(([, struct]) => exists(struct))), declared, problems };
}
