import { createRequire } from 'node:module';
import type { Document, LineCounter, Node as YamlNode } from 'yaml';
import { shortPath } from '../../text/source-location.js';
import { LaunchError } from './errors.js';
import { readTextFile } from './text-file.js';

/** A YAML file whose scalars are all still text, and whose errors name their line. */
export class YamlFile {
  readonly yaml = createRequire(import.meta.url)('yaml') as typeof import('yaml');
  readonly #document: Document;
  readonly #lines: LineCounter = new this.yaml.LineCounter();

  constructor(
    readonly path: string,
    kind: string,
  ) {
    const text = readTextFile(path, kind);
    this.#document = this.yaml.parseDocument(text, {
      schema: 'failsafe',
      lineCounter: this.#lines,
      prettyErrors: false,
      uniqueKeys: false,
    });
    const [error] = this.#document.errors;
    if (!error) return;
    const invisible = text.indexOf('\u00a0');
    const hint =
      invisible < 0
        ? ''
        : ` Line ${this.#lines.linePos(invisible).line} has a no-break space, which YAML does not take for a space.`;
    throw this.#errorAt(error.pos[0], `This is not valid YAML: ${error.message}.${hint}`);
  }

  get root(): unknown {
    return this.#document.contents;
  }

  /** Follows an alias. */
  resolve(node: unknown): unknown {
    if (!this.yaml.isAlias(node)) return node;
    const target = node.resolve(this.#document);
    if (!target) throw this.error(node, `The alias *${node.source} has no anchor before it.`);
    if (target.range![0] <= node.range![0] && node.range![0] < target.range![1]) {
      throw this.error(node, `The alias *${node.source} refers to what contains it.`);
    }
    return target;
  }

  /** A mapping's names, values and the nodes of its names, with `<<` merged in. Nothing if it is no mapping. */
  entries(node: unknown): [string, unknown, unknown][] | undefined {
    const map = this.resolve(node);
    if (!this.yaml.isMap(map)) return undefined;
    const all = map.items.map(({ key, value }): [string, unknown, unknown] => [String(key), this.resolve(value), key]);
    const merged = all
      .filter(([name]) => name === '<<')
      .flatMap(([, value]) => (this.yaml.isSeq(value) ? value.items.toReversed() : [value]));
    return [...merged.flatMap((each) => this.entries(each) ?? []), ...all.filter(([name]) => name !== '<<')];
  }

  error(node: unknown, message: string): LaunchError {
    return this.#errorAt((node as YamlNode | null)?.range?.[0] ?? 0, message);
  }

  #errorAt(offset: number, message: string): LaunchError {
    const line = this.#lines.linePos(offset).line || 1;
    return new LaunchError(`${shortPath(this.path)}:${line}: ${message}`, { location: { file: this.path, line } });
  }
}
