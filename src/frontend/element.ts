import { LaunchError } from '../launch/input/errors.js';
import { show } from '../launch/input/options.js';
import type { Source } from '../launch/input/source.js';
import { coerce } from '../launch/input/typed-values.js';
import { IfCondition, UnlessCondition, type Condition } from '../launch/model/conditions.js';
import type { Substitutable } from '../launch/model/contract.js';
import { didYouMean } from '../text/nearest-name.js';
import { splitCommand } from './command-line.js';
import { ros1Advice } from './ros1.js';
import { readParts, simplify, type Parts } from './substitutions.js';
import { unescape } from './template.js';
import { isNull, type Scalar, type Tag, type Value } from './tree.js';

/** Decides whether an inner tag with `if` or `unless`, such as a `param`, counts. */
export type Chooser = (tag: Tag, condition: Condition) => boolean;

/** Reads one tag. It remembers what was asked for, so that `finish` can refuse the rest. */
export class Element {
  readonly #attributes = new Set<string>();
  readonly #inner = new Set<string>();
  readonly #missing: string[] = [];
  #holdsActions = false;

  constructor(
    readonly tag: Tag,
    readonly source: Source,
    private readonly choose: Chooser = () => true,
  ) {}

  get label(): string {
    return this.tag.syntax === 'xml' ? `<${this.tag.name}>` : `'${this.tag.name}'`;
  }

  error(message: string, line = this.tag.line): LaunchError {
    return this.source.error(line, message);
  }

  /** An attribute as it was written. In YAML, one with no value is absent. */
  value(name: string): Value | undefined {
    this.#attributes.add(name);
    const value = this.tag.attributes.get(name);
    return value && !(isNull(value) && (value as Scalar).text === '') ? value : undefined;
  }

  /** Notes that a needed attribute is absent. That is reported after any unknown one, which is the likelier cause. */
  lacks(name: string): string {
    this.#missing.push(name);
    return '';
  }

  parts(value: Value): Parts {
    if (value.kind === 'scalar') return readParts(value.text, this.source, value.line);
    // A YAML collection in place of text stands for the text that spells it.
    const spell = (item: Value): Parts => {
      const parts = this.parts(item);
      const literal = item.kind === 'scalar' && typeof item.value === 'string' ? simplify(parts) : undefined;
      return typeof literal === 'string' ? [`'${literal.replaceAll("'", "''")}'`] : parts;
    };
    const items =
      value.kind === 'list'
        ? value.items.map(spell)
        : [...value.entries].map(([key, item]) => [`${key}: `, ...spell(item)]);
    const [open, close] = value.kind === 'list' ? '[]' : '{}';
    return [open!, ...items.flatMap((item, index) => (index > 0 ? [', ', ...item] : item)), close!];
  }

  /** Text with substitutions. */
  optional(name: string): string | Parts | undefined {
    const value = this.value(name);
    return value && simplify(this.parts(value));
  }

  text(name: string): string | Parts {
    return this.optional(name) ?? this.lacks(name);
  }

  /** Text in which `$(...)` means nothing. */
  literal(name: string): string | undefined {
    const value = this.value(name);
    if (value && value.kind !== 'scalar') {
      throw this.error(
        `'${name}' of ${this.label} must be text, but is a ${value.kind}. Put it in quotes.`,
        value.line,
      );
    }
    return value && unescape(value.text);
  }

  /** A boolean that ROS reads before the launch runs. It takes any other text for `otherwise`. */
  flag(name: string, otherwise: boolean): boolean | undefined {
    const text = this.optional(name);
    const line = this.value(name)?.line;
    if (text === undefined) return undefined;
    if (typeof text !== 'string') {
      this.source.warn(
        line!,
        `ROS performs no substitution in '${name}' of ${this.label}, so it counts as ${otherwise}.`,
      );
      return otherwise;
    }
    try {
      return coerce(text, 'bool') as boolean;
    } catch {
      throw this.error(`'${name}' of ${this.label} must be true or false, but is ${show(text)}.`, line);
    }
  }

  /** The words of a command line, or in YAML of a list. */
  words(name: string): Substitutable[] | undefined {
    const value = this.value(name);
    if (!value) return undefined;
    const words = value.kind === 'list' ? value.items.map((item) => this.parts(item)) : splitCommand(this.parts(value));
    if (!words) {
      throw this.error(
        `A quote in '${name}' of ${this.label} is not closed. Close it, or write a plain one with two backslashes before it.`,
        value.line,
      );
    }
    return words.map(simplify);
  }

  condition(): Condition | undefined {
    const [when, unless] = ['if', 'unless'].map((name) => {
      const value = this.value(name);
      return value?.kind === 'scalar' && typeof value.value === 'boolean' ? value.value : this.optional(name);
    });
    if (when !== undefined && unless !== undefined) {
      throw this.error(`${this.label} cannot have both 'if' and 'unless'. Join them: if="$(and a $(not b))".`);
    }
    return when !== undefined ? new IfCondition(when) : unless !== undefined ? new UnlessCondition(unless) : undefined;
  }

  /** Reads the inner tags of these names. With `ownCondition`, their `if` and `unless` are left to `read`. */
  inner<T>(names: string | readonly string[], read: (element: Element) => T, ownCondition = false): T[] {
    const wanted = [names].flat();
    for (const name of wanted) this.#inner.add(name);
    return this.tag.children
      .filter(({ name }) => wanted.includes(name))
      .flatMap((tag) => {
        const element = new Element(tag, this.source, this.choose);
        const condition = ownCondition ? undefined : element.condition();
        return condition && !this.choose(tag, condition) ? [] : [element.read(read)];
      });
  }

  /** The `name` and `value` of each inner tag of these names. */
  pairs(...names: readonly string[]): [Substitutable, Substitutable][] {
    return this.inner(names, (each) => [each.text('name'), each.text('value')]);
  }

  /** The inner tags that `inner` has not been asked for. */
  actionTags(): Tag[] {
    this.#holdsActions = true;
    return this.tag.children.filter(({ name }) => !this.#inner.has(name));
  }

  /** Calls `build`, and then refuses what it did not ask for. */
  read<T>(build: (element: Element) => T): T {
    try {
      const result = build(this);
      this.#finish();
      return result;
    } catch (error) {
      throw error instanceof LaunchError && !error.location ? this.error(error.message) : error;
    }
  }

  #finish(): void {
    const { tag, label } = this;
    const noun = tag.syntax === 'xml' ? 'attribute' : 'key';
    const known = (): string[] => [
      ...this.#attributes,
      ...(tag.syntax === 'xml' ? [] : [...this.#inner, ...(this.#holdsActions ? ['children'] : [])]),
    ];
    for (const [name, { line }] of tag.attributes) {
      if (this.#attributes.has(name)) continue;
      const advice = ros1Advice(tag.name, '.', name);
      throw this.error(
        `${label} has no ${noun} '${name}'.${advice ? ` ${advice}` : `${didYouMean(name, known())}\nIt takes: ${known().sort().join(', ')}.`}`,
        line,
      );
    }
    const stray = this.#holdsActions ? undefined : tag.children.find(({ name }) => !this.#inner.has(name));
    if (stray) {
      const allowed = this.#inner.size > 0 ? `It can hold: ${[...this.#inner].join(', ')}.` : 'It can hold nothing.';
      const advice = ros1Advice(tag.name, '>', stray.name);
      throw this.error(
        `${label} cannot hold ${new Element(stray, this.source).label}.${didYouMean(stray.name, this.#inner)} ${advice ?? allowed}`,
        stray.line,
      );
    }
    const [missing] = this.#missing;
    if (missing) {
      throw this.error(
        tag.attributes.has(missing)
          ? `'${missing}' of ${label} has no value. For empty text, write ''.`
          : `${label} needs the ${noun} '${missing}'.`,
      );
    }
  }
}
