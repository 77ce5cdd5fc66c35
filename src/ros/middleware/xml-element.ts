import { createRequire } from 'node:module';

/** An element that holds either text or other elements, as in a configuration file. */
export class XmlElement {
  children: XmlElement[];
  text: string;

  constructor(
    readonly name: string,
    content: string | XmlElement[] = [],
    readonly attributes: Readonly<Record<string, string>> = {},
  ) {
    this.children = typeof content === 'string' ? [] : content;
    this.text = typeof content === 'string' ? content : '';
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  /** The first child of that name, which is added if there is none. */
  ensure(name: string): XmlElement {
    if (this.all(name).length === 0) this.children.push(new XmlElement(name));
    return this.all(name)[0]!;
  }

  textOf(name: string): string | undefined {
    return this.all(name)[0]?.text.trim();
  }

  /** Removes the elements with these names, at any depth. */
  prune(names: ReadonlySet<string>): void {
    this.children = this.children.filter(({ name }) => !names.has(name));
    for (const child of this.children) child.prune(names);
  }

  toString(): string {
    const attributes = Object.entries(this.attributes).map(([name, value]) => ` ${name}="${escape(value)}"`);
    const content = this.children.length > 0 ? `\n${this.children.join('')}` : escape(this.text);
    return `<${this.name}${attributes.join('')}>${content}</${this.name}>\n`;
  }
}

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]!);
}

/** Fast DDS allows hyphens in a comment, and space before the declaration. Lines and columns stay where they are. */
function blankOutRemarks(xml: string): string {
  return xml.replace(/<!--[^]*?-->|<\?[^]*?\?>/g, (remark) => remark.replace(/./g, ' '));
}

/** Gives the elements at the top of a file's text. An error begins with `fileName`, the line and the column. */
export function parseElements(xml: string, fileName: string): XmlElement[] {
  const { SaxesParser } = createRequire(import.meta.url)('saxes') as typeof import('saxes');
  const parser = new SaxesParser({ fileName, fragment: true, xmlns: false });
  const top = new XmlElement('');
  const open = [top];
  const addText = (text: string): void => {
    open.at(-1)!.text += text;
  };
  parser.on('opentag', ({ name, attributes }) => {
    const element = new XmlElement(name, [], attributes);
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(blankOutRemarks(xml)).close();
  return top.children;
}
