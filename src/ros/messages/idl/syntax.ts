// Reads what an IDL file declares. Names and values stay as they are written, since they may refer to later lines.
import type { Token, Tokens } from './tokens.js';

export type Expression = readonly Token[];

export type WrittenType =
  | { readonly kind: 'primitive'; readonly name: string; readonly bound?: Expression }
  | { readonly kind: 'named'; readonly parts: readonly string[] }
  | { readonly kind: 'sequence'; readonly item: WrittenType; readonly bound?: Expression }
  | { readonly kind: 'array'; readonly item: WrittenType; readonly length: Expression };

interface Annotation {
  readonly name: string;
  /** One that has no name is called `value`. */
  readonly parameters: ReadonlyMap<string, Expression>;
}

export interface Named {
  readonly name: string;
  readonly place: Token;
  readonly annotations: readonly Annotation[];
}

/** A field, a typedef or a constant. */
export interface Declaration extends Named {
  readonly type: WrittenType;
}

interface WrittenConstant extends Declaration {
  /** The innermost one. */
  readonly module: string;
  readonly value: Expression;
}

export interface IdlFile {
  readonly structs: (Named & { readonly members: readonly Declaration[] })[];
  readonly typedefs: Declaration[];
  readonly constants: WrittenConstant[];
}

/** How IDL spells each primitive, and how `.msg` files do. A spelling comes before those that it begins with. */
const PRIMITIVES = Object.entries({
  'unsigned long long': 'uint64',
  'unsigned long': 'uint32',
  'unsigned short': 'uint16',
  'long long': 'int64',
  'long double': 'long double',
  long: 'int32',
  short: 'int16',
  boolean: 'bool',
  octet: 'byte',
  float: 'float32',
  double: 'float64',
}).map(([spelling, name]) => ({ words: spelling.split(' '), name }));
const SPELT_ALIKE = /^(?:u?int(?:8|16|32|64)|w?char|w?string)$/;

function readParameter(tokens: Tokens): [string, Expression] {
  const isNamed = tokens.peek(1).text === '=';
  const name = isNamed ? tokens.name() : 'value';
  if (isNamed) tokens.next();
  return [name, tokens.until(',', ')')];
}

function readAnnotations(tokens: Tokens): Annotation[] {
  const annotations: Annotation[] = [];
  while (tokens.skip('@')) {
    const name = tokens.scopedName().join('::');
    const hasParameters = tokens.skip('(');
    const parameters = new Map(hasParameters ? tokens.separatedBy(',', () => readParameter(tokens)) : []);
    if (hasParameters) tokens.expect(')');
    annotations.push({ name, parameters });
  }
  return annotations;
}

/** Reads up to the `>` that ends a type. A bound is there if `opening` is. */
function readBound(tokens: Tokens, opening: string): Expression | undefined {
  return tokens.skip(opening) ? tokens.until('>') : undefined;
}

function readType(tokens: Tokens): WrittenType {
  // A package may have the name of a primitive.
  if (tokens.peek(1).text === '::') return { kind: 'named', parts: tokens.scopedName() };
  if (tokens.skip('sequence', '<')) {
    const sequence = { kind: 'sequence', item: readType(tokens), bound: readBound(tokens, ',') } as const;
    tokens.expect('>');
    return sequence;
  }
  if (tokens.skip('fixed', '<')) throw tokens.refusal('there is a fixed-point type, which ROS does not have');
  const primitive = PRIMITIVES.find(({ words }) => tokens.skip(...words));
  if (primitive) return { kind: 'primitive', name: primitive.name };
  if (!SPELT_ALIKE.test(tokens.peek().text)) return { kind: 'named', parts: tokens.scopedName() };
  const name = tokens.name();
  const bound = name.endsWith('string') ? readBound(tokens, '<') : undefined;
  if (bound) tokens.expect('>');
  return { kind: 'primitive', name, bound };
}

function readNamed(tokens: Tokens, annotations: readonly Annotation[]): Named {
  return { place: tokens.peek(), name: tokens.name(), annotations };
}

/** Reads such as `long a, b[3]`. */
function readDeclarations(tokens: Tokens, annotations: readonly Annotation[]): Declaration[] {
  const shared = readType(tokens);
  return tokens.separatedBy(',', () => {
    const named = readNamed(tokens, annotations);
    let type = shared;
    while (tokens.skip('[')) {
      type = { kind: 'array', item: type, length: tokens.until(']') };
      tokens.expect(']');
    }
    return { ...named, type };
  });
}

/** Reads `{ a; b; }`. */
function readBlock<T>(tokens: Tokens, readItem: (annotations: readonly Annotation[]) => T): T[] {
  const items: T[] = [];
  tokens.expect('{');
  while (!tokens.skip('}')) {
    items.push(readItem(readAnnotations(tokens)));
    tokens.expect(';');
  }
  return items;
}

function readDefinition(tokens: Tokens, annotations: readonly Annotation[], module: string, file: IdlFile): void {
  if (tokens.skip('module')) {
    const name = tokens.name();
    readBlock(tokens, (inner) => readDefinition(tokens, inner, name, file));
  } else if (tokens.skip('struct')) {
    const named = readNamed(tokens, annotations);
    const isOnlyAnnounced = tokens.peek().text === ';';
    if (isOnlyAnnounced) return;
    file.structs.push({ ...named, members: readBlock(tokens, (inner) => readDeclarations(tokens, inner)).flat() });
  } else if (tokens.skip('const')) {
    const type = readType(tokens);
    const named = readNamed(tokens, annotations);
    tokens.expect('=');
    file.constants.push({ ...named, type, module, value: tokens.until(';') });
  } else if (tokens.skip('typedef')) {
    file.typedefs.push(...readDeclarations(tokens, annotations));
  } else if (tokens.skip('enum')) {
    // rosidl lets a file have one, though no field can be of it.
    tokens.until(';');
  } else {
    throw tokens.unexpected('a module, a struct, a constant or a typedef');
  }
}

export function readIdlFile(tokens: Tokens): IdlFile {
  const file: IdlFile = { structs: [], typedefs: [], constants: [] };
  while (tokens.peek().kind !== 'end') {
    readDefinition(tokens, readAnnotations(tokens), '', file);
    tokens.expect(';');
  }
  return file;
}
