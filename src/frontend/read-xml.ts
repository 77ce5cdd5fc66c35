import { createRequire } from 'node:module';
import { lineAt, type Source } from '../launch/input/source.js';
import { DEEPEST_NESTING } from '../launch/input/yaml-tree.js';
import { scalar, type Scalar, type Tag, type Value } from './tree.js';
import { declareEntities } from './xml-entities.js';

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

/** A bare & swallows all up to the next semicolon, so the parser notices it far from where it is. */
function findBareAmpersand(text: string): number {
  const outsideComments = text.replace(/<!--[^]*?-->/g, (comment) => comment.replaceAll('&', ' '));
  return outsideComments.search(/&(?!#?[\w.-]+;)/);
}

function describeMalformed(reason: string, unclosed: Tag | undefined): string {
  const cause = unclosed ? `the <${unclosed.name}> of line ${unclosed.line} is not closed` : reason;
  const [, fix = ''] = FIXES.find(([pattern]) => pattern.test(reason)) ?? [];
  return `This is not valid XML: ${cause}. ${fix}`.trim();
}

function emptyTag(name: string, line: number): OpenTag {
  return { name, line, syntax: 'xml', attributes: new Map(), children: [] };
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
  const document = emptyTag('', 1);
  const open = [document];
  let closed: Tag | undefined;
  const unclosedTag = (reason: string): Tag | undefined => {
    if (reason.startsWith('unexpected close')) return closed;
    return reason.startsWith('unclosed') ? open.at(-1) : undefined;
  };

  parser.on('error', ({ message }) => {
    const ampersand = findBareAmpersand(text.slice(0, parser.position));
    if (ampersand >= 0) {
      refuse('This is not valid XML: & begins no entity. Write a plain & as &amp;.', lineAt(text, ampersand) + skipped);
    }
    const reason = message.replace(/^\d+:\d+: |\.$/g, '');
    const unclosed = unclosedTag(reason);
    refuse(describeMalformed(reason, unclosed), unclosed?.line);
  });
  parser.on('doctype', (doctype) => declareEntities(doctype, parser.ENTITIES, refuse));
  parser.on('opentagstart', ({ name }) => {
    if (open.length > DEEPEST_NESTING) refuse(`Tags are nested deeper than the limit of ${DEEPEST_NESTING}.`);
    // The parser has read the character after the name, which may have been a line break.
    const tag = emptyTag(name, parser.column === 0 ? line() - 1 : line());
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
