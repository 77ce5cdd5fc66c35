// The values that an IDL file spells out. They are read as rosidl reads them, since nodes are built with that.
import type { Expression } from './syntax.js';

const LETTER_ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const ESCAPE = /\\([abfnrtv\\'"]|[0-7]{1,3}|x[\da-fA-F]{2})/g;
const ESCAPE_WITH_UNICODE = /\\([abfnrtv\\'"]|[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})/g;
const TUPLE_ITEM = /'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|([^\s,()[\]]+)/g;
const SPECIAL_FLOATS: ReadonlyMap<string, number> = new Map([
  ['inf', Infinity],
  ['nan', NaN],
]);

function unescape(text: string, escapes: RegExp): string {
  return text.replace(escapes, (_all, escape: string) => {
    if (/^\d/.test(escape)) return String.fromCodePoint(parseInt(escape, 8));
    if (escape.length > 1) return String.fromCodePoint(parseInt(escape.slice(1), 16));
    return LETTER_ESCAPES[escape] ?? escape;
  });
}

function unquote(literal: string): string {
  const isWide = literal.startsWith('L');
  const text = unescape(literal.slice(isWide ? 2 : 1, -1), isWide ? ESCAPE_WITH_UNICODE : ESCAPE);
  // rosidl undoes these two a second time.
  return text.replace(/\\(["\\])/g, '$1');
}

/** Joins texts that stand side by side. Gives nothing if there is anything else. */
export function textOf(expression: Expression): string | undefined {
  if (!expression.every(({ kind }) => kind === 'text')) return undefined;
  return expression.map(({ text }) => unquote(text)).join('');
}

function magnitudeOf(digits: string): number | bigint | undefined {
  if (/^0[0-7]+$/.test(digits)) return BigInt(`0o${digits}`);
  if (/^(?:\d+|0x[\da-f]+)$/i.test(digits)) return BigInt(digits);
  if (!/^[\d.]/.test(digits)) return SPECIAL_FLOATS.get(digits);
  const number = Number(digits.replace(/d$/i, ''));
  return Number.isNaN(number) ? undefined : number;
}

function numberOf(spelling: string, type: string): number | bigint | undefined {
  const magnitude = magnitudeOf(spelling.replace(/^[-+]/, ''));
  if (magnitude === undefined) return undefined;
  const value = spelling.startsWith('-') ? -magnitude : magnitude;
  if (type.startsWith('float') || type === 'long double') return Number(value);
  if (!Number.isInteger(Number(value))) return undefined;
  return type.endsWith('int64') ? BigInt(value) : Number(value);
}

/** What a spelling without quotes means for a primitive type, if anything. */
export function scalarOf(spelling: string, type: string): unknown {
  if (type.endsWith('string')) return spelling;
  if (type !== 'bool') return numberOf(spelling, type);
  return /^(?:true|false|0|1)$/i.test(spelling) ? /^(?:true|1)$/i.test(spelling) : undefined;
}

/** The same for the text between quotes. */
export function quotedScalarOf(text: string, type: string): unknown {
  const isCharacter = type.endsWith('char') && text.length === 1;
  return isCharacter ? text.charCodeAt(0) : scalarOf(text, type);
}

/** The default of a list is the text of a Python tuple. */
export function listOf(tuple: string, type: string): unknown[] | undefined {
  const items = [...tuple.matchAll(TUPLE_ITEM)].map(([, single, double, bare]) =>
    bare ? scalarOf(bare, type) : quotedScalarOf(unescape(single ?? double!, ESCAPE_WITH_UNICODE), type),
  );
  return items.includes(undefined) ? undefined : items;
}
