import { createRequire } from 'node:module';
import type { ParsedNode } from 'yaml';
import { parsePythonFloat, resolvePlainScalar } from '../launch/input/typed-values.js';
import { spellExponents } from './exponents.js';
import type { Source } from './source.js';
import { DEEPEST_NESTING, scalar, type Scalar, type Value } from './tree.js';

/** Values that aliases may add to a file, counting each as if it were written out. */
const MOST_ALIASED_VALUES = 100_000;

const TOO_DEEP = `Values are nested deeper than the limit of ${DEEPEST_NESTING}.`;

const FIXES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: "Check the indentation, and put a value that holds ': ' in quotes.",
  MULTIPLE_DOCS: 'Remove the --- between them.',
  BAD_DQ_ESCAPE: 'Double the backslash, or use single quotes.',
};

interface Anchored {
  readonly value: Value;
  readonly size: number;
  readonly height: number;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Reads YAML with PyYAML's types, or JSON, and resolves aliases and merge keys. */
export function readYaml(source: Source): Value {
  const yaml = createRequire(import.meta.url)('yaml') as typeof import('yaml');
  const lineCounter = new yaml.LineCounter();
  const lineOf = (offset: number): number => Math.max(1, lineCounter.linePos(offset).line);
  const json = isJson(source.text);
  // JSON may be indented with tabs, and has none inside its strings.
  const text = json ? source.text.replaceAll('\t', ' ') : source.text;

  // Fed token by token, so that absurd nesting is refused before it has cost time or stack.
  const parser = new yaml.Parser(lineCounter.addNewLine);
  lineCounter.addNewLine(0);
  const tokens: import('yaml').CST.Token[] = [];
  for (const lexeme of new yaml.Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > DEEPEST_NESTING + 2) throw source.error(lineOf(parser.offset), TOO_DEEP);
  }
  const composer = new yaml.Composer({ schema: 'failsafe', uniqueKeys: false });
  const [document, ...others] = composer.compose([...tokens, ...parser.end()], true, text.length);
  const second = others.find(({ contents }) => contents && contents.range[1] > contents.range[0]);
  if (second) {
    throw source.error(
      lineOf(second.range[0]),
      `A launch file is one YAML document, but another begins here. ${FIXES.MULTIPLE_DOCS}`,
    );
  }
  const [error] = document!.errors;
  if (error) {
    throw source.error(
      lineOf(error.pos[0]),
      `This is not valid YAML: ${error.message}. ${FIXES[error.code] ?? 'Check the indentation, quotes and brackets.'}`,
    );
  }

  const anchors = new Map<string, Anchored | undefined>();
  let size = 0;
  let aliased = 0;
  let deepest = 0;

  const typed = (node: import('yaml').Scalar.Parsed, line: number): Scalar => {
    const written = String(node.value ?? '');
    const type = node.tag?.replace('tag:yaml.org,2002:', '');
    if (type === 'str' || type === '!' || (!type && node.type !== 'PLAIN')) return scalar(written, line);
    if (type && !['int', 'float', 'bool', 'null'].includes(type)) {
      throw source.error(
        line,
        `The YAML tag ${node.tag} is not known. If it is part of the value, put the value in quotes.`,
      );
    }
    const float = type === 'float' || (json && /^-?\d.*[.e]/i.test(written)) ? parsePythonFloat(written) : undefined;
    return scalar(written, line, float ?? resolvePlainScalar(spellExponents(written)));
  };

  const mapping = (node: import('yaml').YAMLMap.Parsed, line: number, depth: number): Value => {
    const merged: [string, Value][] = [];
    const own: [string, Value][] = [];
    for (const pair of node.items) {
      const key = convert(pair.key, line, depth + 1);
      if (key.kind !== 'scalar') {
        throw source.error(key.line, 'A key must be text. If a value begins with { or [, put it in quotes.');
      }
      const value = convert(pair.value, key.line, depth + 1);
      if (key.text !== '<<') own.push([key.text, value.kind === 'scalar' ? value : { ...value, line: key.line }]);
      else {
        for (const each of value.kind === 'list' ? value.items.toReversed() : [value]) {
          if (each.kind !== 'mapping') throw source.error(key.line, '<< takes a mapping, or a list of mappings.');
          merged.push(...each.entries);
        }
      }
    }
    return { kind: 'mapping', line, entries: new Map([...merged, ...own]), anchored: node.anchor !== undefined };
  };

  const follow = (name: string, line: number, depth: number): Value => {
    const target = anchors.get(name);
    if (!target) {
      throw source.error(
        line,
        anchors.has(name)
          ? `The alias *${name} is inside its own anchor.`
          : `No anchor &${name} comes before this alias. If * is part of the value, put the value in quotes.`,
      );
    }
    size += target.size;
    aliased += target.size;
    deepest = Math.max(deepest, depth + target.height);
    if (aliased > MOST_ALIASED_VALUES) {
      throw source.error(
        line,
        `Aliases expand to more than the limit of ${MOST_ALIASED_VALUES} values. Use an include or a loop.`,
      );
    }
    if (deepest > DEEPEST_NESTING) throw source.error(line, TOO_DEEP);
    return target.value;
  };

  const convert = (node: ParsedNode | null, near: number, depth: number): Value => {
    if (!node) return scalar('', near, null);
    const line = lineOf(node.range[0]);
    if (yaml.isAlias(node)) return follow(node.source, line, depth);
    const before = { size: size++, deepest };
    deepest = depth;
    if (node.anchor) anchors.set(node.anchor, undefined);
    const value: Value = yaml.isScalar(node)
      ? typed(node, line)
      : yaml.isMap(node)
        ? mapping(node, line, depth)
        : { kind: 'list', line, items: node.items.map((item) => convert(item, line, depth + 1)) };
    if (node.anchor) anchors.set(node.anchor, { value, size: size - before.size, height: deepest - depth });
    deepest = Math.max(deepest, before.deepest);
    return value;
  };

  return convert(document!.contents, 1, 0);
}
