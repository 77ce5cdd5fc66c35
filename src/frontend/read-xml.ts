import { createRequire } from 'node:module';
import { lineAt, type Source } from '../launch/input/source.js';
import { DEEPEST_NESTING } from '../launch/input/yaml-tree.js';
import { scalar, type Scalar, type Tag, type Value } from './tree.js';

/** Characters that all uses of a file's own entities may add up to. */
const MOST_ENTITY_TEXT = 1_000_000;

const ENTITY = /<!ENTITY\s+(%\s+)?([^\s"']+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;

const FIXES: readonly (readonly [RegExp, string])[] = [
  [/unclosed tag|unexpected close tag|unmatched closing/, 'Close each tag, with /> or with its own closing tag.'],
  [/entity/, 'Write a plain & as &amp;.'],
  [/comment/, 'A comment cannot hold two hyphens in a row.'],
  [
    /unquoted|without value|whitespace between|attribute name/,
    'Put each value in quotes, and write a quote inside it as &quot;.',
  ],
  [/disallowed character/, 'Write < as &lt; and & as &amp;, and check that the quotes before this point are closed.'],
  [/root/, 'Put everything inside one <launch> tag.'],
];

interface OpenTag extends Tag {
  readonly attributes: Map<string, Value>;
  readonly children: Tag[];
  content?: Scalar;
}

/** Gives the entities that a DOCTYPE declares to `entities`. Nothing outside the text is ever read. */
function declareEntities(doctype: string, entities: Record<string, string>, refuse: (message: string) => never): void {
  let spent = 0;
  for (const [, parameter, name, double, single] of doctype.replace(/<!--[^]*?-->/g, '').matchAll(ENTITY)) {
    const text = double ?? single;
    if (text === undefined) {
      refuse(
        `The entity '${name}' is external, and external entities are never read. Use <include>, or $(file-content path).`,
      );
    }
    if (parameter || name! in entities) continue;
    let expanding = false;
    const get = (): string => {
      spent += text.length + 1;
      if (expanding) refuse(`The entity '${name}' contains itself.`);
      if (spent > MOST_ENTITY_TEXT) {
        refuse(
          `Entities expand to more than the limit of ${MOST_ENTITY_TEXT} characters. Use <let> for repeated text.`,
        );
      }
      if (text.includes('<')) refuse(`The entity '${name}' holds tags, which an entity cannot do here. Use <include>.`);
      expanding = true;
      const expanded = text.replace(/&(#x?)?([^;&\s]+);/g, (_all, numeric: string | undefined, inner: string) =>
        numeric
          ? String.fromCodePoint(Number.parseInt(inner, numeric === '#x' ? 16 : 10))
          : (entities[inner] ?? refuse(`The entity '${inner}' is not declared.`)),
      );
      expanding = false;
      return expanded;
    };
    Object.defineProperty(entities, name!, { get });
  }
}

export function readXml(source: Source): Tag {
  const { SaxesParser } = createRequire(import.meta.url)('saxes') as typeof import('saxes');
  const parser = new SaxesParser();
  // XML allows nothing before its declaration, but inline text usually begins with a line break.
  const text = source.text.trimStart();
  const skipped = lineAt(source.text, source.text.length - text.length) - 1;
  const line = (): number => parser.line + skipped;
  const refuse = (message: string, at = line()): never => {
    throw source.error(at, message);
  };
  const document: OpenTag = { name: '', line: 1, syntax: 'xml', attributes: new Map(), children: [] };
  const open = [document];
  let closed: Tag | undefined;

  parser.on('error', ({ message }) => {
    const reason = message.replace(/^\d+:\d+: |\.$/g, '');
    const unclosed = reason.startsWith('unexpected close')
      ? closed
      : reason.startsWith('unclosed')
        ? open.at(-1)
        : undefined;
    const fix = FIXES.find(([pattern]) => pattern.test(reason))?.[1] ?? '';
    // A bare & swallows all up to the next semicolon, so the parser notices it far from where it is.
    const ampersand = text
      .slice(0, parser.position)
      .replace(/<!--[^]*?-->/g, (comment) => comment.replaceAll('&', ' '))
      .search(/&(?!#?[\w.-]+;)/);
    if (ampersand >= 0) {
      refuse('This is not valid XML: & begins no entity. Write a plain & as &amp;.', lineAt(text, ampersand) + skipped);
    }
    refuse(
      `This is not valid XML: ${unclosed ? `the <${unclosed.name}> of line ${unclosed.line} is not closed` : reason}. ${fix}`.trim(),
      unclosed?.line,
    );
  });
  parser.on('doctype', (doctype) => declareEntities(doctype, parser.ENTITIES, refuse));
  parser.on('opentagstart', ({ name }) => {
    if (open.length > DEEPEST_NESTING) refuse(`Tags are nested deeper than the limit of ${DEEPEST_NESTING}.`);
    // The parser has read the character after the name, which may have been a line break.
    const tag: OpenTag = {
      name,
      line: line() - (parser.column === 0 ? 1 : 0),
      syntax: 'xml',
      attributes: new Map(),
      children: [],
    };
    open.at(-1)!.children.push(tag);
    open.push(tag);
  });
  parser.on('attribute', ({ name, value }) => {
    if (!/^xmlns(?::|$)/.test(name)) open.at(-1)!.attributes.set(name, scalar(value, line()));
  });
  const addContent = (content: string): void => {
    const tag = open.at(-1)!;
    if (content.trim()) tag.content = scalar((tag.content?.text ?? '') + content.trim(), tag.line);
  };
  parser.on('text', addContent);
  parser.on('cdata', addContent);
  parser.on('closetag', () => (closed = open.pop()));
  parser.write(text).close();
  return document.children[0]!;
}
