// Writes a message in the layout of `ros2 topic echo`. Users keep these files, so `docs/comparing-messages.md`
// fixes the format. It depends on values alone, since a message does not know its type.
import { UsageError } from '../../launch/input/errors.js';
import { isList, isPlainObject, show } from '../../launch/input/options.js';
import { formatYamlFloat, resolvePlainScalar } from '../../launch/input/typed-values.js';
import { peek } from '../messages/lazy-lists.js';
import { isNumeric, plainItem } from '../messages/primitives.js';
import { fieldPath } from '../messages/refusals.js';
import { abridgementIn } from './echo-text.js';

/** `ros2 topic echo` prints lists of up to this many items whole, one to a line. Longer ones are packed. */
const LONGEST_BLOCK_LIST = 128;
/** A fixed number, so that a change to one item changes one line. */
const ITEMS_IN_A_ROW = 10;
const LONGEST_READABLE_BYTES = 4096;
const BASE64_LINE = /.{1,76}/g;

const PLAIN_TEXT = /^[A-Za-z_/](?:[\w/. -]*[\w/.-])?$/;
/** What YAML 1.1 or 1.2 takes for a line end or forbids, and what cannot be seen. */
const NEEDS_ESCAPE = /[\p{Cc}\p{Surrogate}\u00a0\u2028\u2029\ufeff\ufffe\uffff]/gu;

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0).toString(16).toUpperCase();
  return code.length <= 2 ? `\\x${code.padStart(2, '0')}` : `\\u${code}`;
}

function quoted(text: string): string {
  if (PLAIN_TEXT.test(text) && resolvePlainScalar(text) === text) return text;
  if (text.search(NEEDS_ESCAPE) < 0) return `'${text.replaceAll("'", "''")}'`;
  const escaped = text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\t', '\\t');
  return `"${escaped.replace(NEEDS_ESCAPE, escapeCharacter)}"`;
}

function numberText(value: number): string {
  if (Number.isSafeInteger(value) && !Object.is(value, -0)) return String(value);
  return formatYamlFloat(value);
}

function scalarText(value: unknown, path: string, isLastItem = false): string {
  if (typeof value === 'number') return numberText(value);
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (typeof value === 'string') return (abridgementIn(value, isLastItem) ? '!!str ' : '') + quoted(value);
  throw new UsageError(`${path} cannot be written to a message file: no message holds ${show(value)}.`);
}

function every(list: ArrayLike<unknown>, holds: (item: unknown) => boolean): boolean {
  return Array.prototype.every.call(list, holds);
}

const isByte = (item: unknown): boolean => isNumeric(item) && Object.is(Number(item) & 0xff, Number(item));

/** Collects the lines of one message. */
class YamlLines {
  readonly lines: string[] = [];

  /** `lead` is what stands before the first field, where that is not the indent. */
  fields(message: object, path: string, indent: string, lead = indent): void {
    Object.keys(message).forEach((name, index) => {
      const key = `${index === 0 ? lead : indent}${quoted(name)}:`;
      this.#field(key, peek(message, name), fieldPath(path, name), indent);
    });
  }

  #field(key: string, value: unknown, path: string, indent: string): void {
    if (isList(value)) return this.#list(key, value, path, indent);
    if (isPlainObject(value) && Object.keys(value).length > 0) {
      this.lines.push(key);
      return this.fields(value, path, `${indent}  `);
    }
    this.lines.push(`${key} ${isPlainObject(value) ? '{}' : scalarText(value, path)}`);
  }

  #list(key: string, list: ArrayLike<unknown>, path: string, indent: string): void {
    if (list.length > LONGEST_READABLE_BYTES && every(list, isByte)) return this.#binary(key, list, indent);
    if (list.length > LONGEST_BLOCK_LIST && every(list, isNumeric)) return this.#rows(key, list, path, indent);
    this.lines.push(list.length === 0 ? `${key} []` : key);
    for (let index = 0; index < list.length; index++) {
      this.#item(plainItem(list, index), `${path}[${index}]`, indent, index === list.length - 1);
    }
  }

  #item(item: unknown, path: string, indent: string, isLast: boolean): void {
    if (isList(item)) this.#list(`${indent}-`, item, path, `${indent}  `);
    else if (!isPlainObject(item)) this.lines.push(`${indent}- ${scalarText(item, path, isLast)}`);
    else if (Object.keys(item).length === 0) this.lines.push(`${indent}- {}`);
    else this.fields(item, path, `${indent}  `, `${indent}- `);
  }

  #rows(key: string, list: ArrayLike<unknown>, path: string, indent: string): void {
    this.lines.push(`${key} [`);
    for (let start = 0; start < list.length; start += ITEMS_IN_A_ROW) {
      const length = Math.min(ITEMS_IN_A_ROW, list.length - start);
      const row = Array.from({ length }, (_, index) => scalarText(plainItem(list, start + index), path));
      this.lines.push(`${indent}  ${row.join(', ')}${start + length < list.length ? ',' : ']'}`);
    }
  }

  #binary(key: string, list: ArrayLike<unknown>, indent: string): void {
    const base64 = Buffer.from(list instanceof Uint8Array ? list : Uint8Array.from(list, Number)).toString('base64');
    this.lines.push(`${key} !!binary |`);
    for (const [line] of base64.matchAll(BASE64_LINE)) this.lines.push(`${indent}  ${line}`);
  }
}

/** The message as one YAML document, and the `---` that ends it. */
export function messageToYaml(message: object): string {
  const yaml = new YamlLines();
  yaml.fields(message, '', '');
  return `${yaml.lines.join('\n') || '{}'}\n---\n`;
}
