// The one reader of YAML and JSON. It resolves aliases and merge keys, and leaves the types of scalars to its caller.
import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import type { Source } from './source.js';
import { DEEPEST_NESTING, type WrittenScalar, type YamlPair, type YamlValue } from './yaml-tree.js';

/** Gives a scalar its value, be it a key or not. It may throw. */
export type ScalarTyping<T> = (scalar: WrittenScalar) => T;

type YamlSource = Pick<Source, 'text' | 'error' | 'syntaxError'>;

/** Values that aliases may add to a document, counting each as if it were written out. */
const MOST_ALIASED_VALUES = 100_000;

const TOO_DEEP = `Values are nested deeper than the limit of ${DEEPEST_NESTING}.`;

const FIXES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: "Check the indentation, and put a value that holds ': ' in quotes.",
  BAD_DQ_ESCAPE: 'Double the backslash, or use single quotes.',
};

const STYLES = {
  PLAIN: 'plain',
  QUOTE_SINGLE: 'quoted',
  QUOTE_DOUBLE: 'quoted',
  BLOCK_FOLDED: 'block',
  BLOCK_LITERAL: 'block',
} as const;

const loadLibrary = (): typeof Yaml => createRequire(import.meta.url)('yaml') as typeof Yaml;

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The documents of a text, as the library gives them. */
class ParsedText {
  readonly yaml = loadLibrary();
  readonly #lines = new this.yaml.LineCounter();
  /** Those that are not empty. */
  readonly documents: readonly Yaml.Document.Parsed[];

  constructor(readonly source: YamlSource) {
    // JSON may be indented with tabs, and has none inside its strings.
    const text = isJson(source.text) ? source.text.replaceAll('\t', ' ') : source.text;
    const composer = new this.yaml.Composer({
      schema: 'failsafe',
      uniqueKeys: false,
      merge: false,
      resolveKnownTags: false,
    });
    const documents = [...composer.compose(this.#tokens(text), true, text.length)];
    const [error] = documents.flatMap(({ errors }) => errors);
    if (error) {
      const fix = FIXES[error.code] ?? 'Check the indentation, quotes and brackets.';
      throw source.syntaxError(this.lineOf(error.pos[0]), `This is not valid YAML: ${error.message}. ${fix}`);
    }
    this.documents = documents.filter(({ contents }) => contents && contents.range[1] > contents.range[0]);
  }

  lineOf(offset: number): number {
    return Math.max(1, this.#lines.linePos(offset).line);
  }

  /** The parser is fed piece by piece, so that absurd nesting is refused before it has cost time or stack. */
  *#tokens(text: string): Generator<Yaml.CST.Token> {
    const parser = new this.yaml.Parser(this.#lines.addNewLine);
    this.#lines.addNewLine(0);
    for (const lexeme of new this.yaml.Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > DEEPEST_NESTING + 2) throw this.source.error(this.lineOf(parser.offset), TOO_DEEP);
    }
    yield* parser.end();
  }
}

interface Anchored<T> {
  readonly value: YamlValue<T>;
  /** How many values it holds, and how many levels. */
  readonly size: number;
  readonly height: number;
}

/** Makes the tree of one document, and counts how large and deep its aliases would make it. */
class TreeBuilder<T> {
  /** An anchor has no value while what it marks is being read. */
  readonly #anchors = new Map<string, Anchored<T> | undefined>();
  #size = 0;
  #aliased = 0;
  #deepest = 0;

  constructor(
    private readonly parsed: ParsedText,
    private readonly typing: ScalarTyping<T>,
  ) {}

  /** `near` is the line for a value that was left out. */
  build(node: Yaml.ParsedNode | null, near = 1, depth = 0): YamlValue<T> {
    if (!node) return this.#scalar({ line: near, text: '', style: 'plain', tag: undefined });
    const line = this.parsed.lineOf(node.range[0]);
    if (this.parsed.yaml.isAlias(node)) return this.#follow(node.source, line, depth);

    const before = { size: this.#size, deepest: this.#deepest };
    this.#size++;
    this.#deepest = depth;
    if (node.anchor) this.#anchors.set(node.anchor, undefined);
    const value = this.#convert(node, line, depth);
    const extent = { size: this.#size - before.size, height: this.#deepest - depth };
    if (node.anchor) this.#anchors.set(node.anchor, { value, ...extent });
    this.#deepest = Math.max(this.#deepest, before.deepest);
    return value;
  }

  #convert(node: Exclude<Yaml.ParsedNode, Yaml.Alias>, line: number, depth: number): YamlValue<T> {
    const { yaml } = this.parsed;
    if (yaml.isMap(node)) return this.#mapping(node, line, depth);
    if (yaml.isSeq(node)) {
      return { kind: 'list', line, items: node.items.map((item) => this.build(item, line, depth + 1)) };
    }
    const tag = node.tag?.replace('tag:yaml.org,2002:', '!!');
    return this.#scalar({ line, text: String(node.value ?? ''), style: STYLES[node.type ?? 'PLAIN'], tag });
  }

  #scalar(written: WrittenScalar): YamlValue<T> {
    return { kind: 'scalar', line: written.line, text: written.text, value: this.typing(written) };
  }

  #mapping(node: Yaml.YAMLMap.Parsed, line: number, depth: number): YamlValue<T> {
    const written = node.items.map((item) => this.#pair(item, line, depth + 1));
    const isMerge = ({ key }: YamlPair<T>): boolean => key.text === '<<';
    const merged = written.filter(isMerge).flatMap((pair) => this.#merged(pair));
    const pairs = [...merged, ...written.filter((pair) => !isMerge(pair))];
    const entries = new Map(pairs.map(({ key, value }) => [key.text, value]));
    return { kind: 'mapping', line, pairs, entries, anchored: node.anchor !== undefined };
  }

  #pair(item: Yaml.YAMLMap.Parsed['items'][number], near: number, depth: number): YamlPair<T> {
    const key = this.build(item.key, near, depth);
    if (key.kind !== 'scalar') {
      throw this.#error(key.line, 'A key must be text. If a value begins with { or [, put it in quotes.');
    }
    const value = this.build(item.value, key.line, depth);
    const placed = value.kind === 'scalar' ? value : { ...value, line: key.line };
    return { key, value: placed, anchored: item.value?.anchor !== undefined };
  }

  /** Of several mappings, the first wins, so it comes last. */
  #merged({ key, value }: YamlPair<T>): YamlPair<T>[] {
    const mappings = value.kind === 'list' ? value.items.toReversed() : [value];
    return mappings.flatMap((each) => {
      if (each.kind !== 'mapping') throw this.#error(key.line, '<< takes a mapping, or a list of mappings.');
      return each.pairs;
    });
  }

  #follow(name: string, line: number, depth: number): YamlValue<T> {
    if (!this.#anchors.has(name)) {
      const advice = 'If * is part of the value, put the value in quotes.';
      throw this.#error(line, `No anchor &${name} comes before this alias. ${advice}`);
    }
    const target = this.#anchors.get(name);
    if (!target) throw this.#error(line, `The alias *${name} is inside its own anchor.`);
    this.#size += target.size;
    this.#aliased += target.size;
    this.#deepest = Math.max(this.#deepest, depth + target.height);
    if (this.#aliased > MOST_ALIASED_VALUES) {
      throw this.#error(line, `Aliases expand to more than the limit of ${MOST_ALIASED_VALUES} values.`);
    }
    if (this.#deepest > DEEPEST_NESTING) throw this.#error(line, TOO_DEEP);
    return target.value;
  }

  #error(line: number, message: string): Error {
    return this.parsed.source.error(line, message);
  }
}

/** Reads the documents that `---` separates, and leaves out the empty ones. */
export function readYamlDocuments<T>(source: YamlSource, typing: ScalarTyping<T>): YamlValue<T>[] {
  const parsed = new ParsedText(source);
  return parsed.documents.map(({ contents }) => new TreeBuilder(parsed, typing).build(contents));
}

/** Reads text that must be one document. An empty one is an empty scalar. */
export function readYaml<T>(source: YamlSource, typing: ScalarTyping<T>): YamlValue<T> {
  const parsed = new ParsedText(source);
  const [document, another] = parsed.documents;
  if (another) {
    const message = 'This must be one YAML document, but another begins here. Remove the --- between them.';
    throw source.error(parsed.lineOf(another.range[0]), message);
  }
  return new TreeBuilder(parsed, typing).build(document?.contents ?? null);
}
