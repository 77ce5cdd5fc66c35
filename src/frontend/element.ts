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
import { isNull, labelOfTag, type Tag, type Value } from './tree.js';

/** Decides whether an inner tag with `if` or `unless`, such as a `param`, counts. */
export type Chooser = (tag: Tag, condition: Condition) => boolean;

function withCommas(items: readonly Parts[]): Parts {
  return items.flatMap((item, index) => (index > 0 ? [', ', ...item] : item));
}

/** Reads one tag. It remembers what was asked for, so that `read` can refuse the rest. */
export class Element {
  readonly #attributes = new Set<string>();
  readonly #inner = new Set<string>();
  readonly #missing: string[] = [];
  #holdsActions = false;

  constructor(
    readonly tag: Tag,
    readonly source: Source,
    private readonly choose: Chooser = () => true,
    /** The element that reads this one as an inner tag. */
    private readonly owner?: Element,
  ) {}

  get label(): string {
    return labelOfTag(this.tag);
  }

  /** The tag of the action or the component that this one describes, or is a part of. */
  get subject(): Tag {
    const isPart = this.owner && !this.tag.name.startsWith('composable_');
    return isPart ? this.owner.subject : this.tag;
  }

  error(message: string, line = this.tag.line): LaunchError {
    return this.source.error(line, message);
  }

  /** An attribute as it was written. In YAML, one with no value is absent. */
  value(name: string): Value | undefined {
    this.#attributes.add(name);
    const value = this.tag.attributes.get(name);
    const isBlank = value?.kind === 'scalar' && isNull(value) && value.text === '';
    return isBlank ? undefined : value;
  }

  /** Notes that a needed attribute is absent. That is reported after any unknown one, which is the likelier cause. */
  lacks(name: string): string {
    this.#missing.push(name);
    return '';
  }

  parts(value: Value): Parts {
    if (value.kind === 'scalar') return readParts(value.text, this.source, value.line);
    // A YAML collection in place of text stands for the text that spells it.
    if (value.kind === 'list') return ['[', ...withCommas(value.items.map((item) => this.#spell(item))), ']'];
    const entries = [...value.entries].map(([key, item]) => [`${key}: `, ...this.#spell(item)]);
    return ['{', ...withCommas(entries), '}'];
  }

  /** An item of a collection. A literal string is quoted, so that it is read back as one. */
  #spell(item: Value): Parts {
    const parts = this.parts(item);
    const isString = item.kind === 'scalar' && typeof item.value === 'string';
    const text = simplify(parts);
    return isString && typeof text === 'string' ? [`'${text.replaceAll("'", "''")}'`] : parts;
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
      const remedy = 'Close it, or write a plain one with two backslashes before it.';
      throw this.error(`A quote in '${name}' of ${this.label} is not closed. ${remedy}`, value.line);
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
    if (when !== undefined) return new IfCondition(when);
    return unless === undefined ? undefined : new UnlessCondition(unless);
  }

  /** Reads the inner tags of this name. With `ownCondition`, their `if` and `unless` are left to `read`. */
  inner<T>(wanted: string, read: (element: Element) => T, ownCondition = false): T[] {
    this.#inner.add(wanted);
    return this.tag.children
      .filter(({ name }) => name === wanted)
      .flatMap((tag) => {
        const element = new Element(tag, this.source, this.choose, this);
        const condition = ownCondition ? undefined : element.condition();
        const counts = !condition || this.choose(tag, condition);
        return counts ? [element.read(read)] : [];
      });
  }

  /** The `name` and `value` of each inner tag of this name. */
  pairs(name: string): [Substitutable, Substitutable][] {
    return this.inner(name, (each) => [each.text('name'), each.text('value')]);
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
      this.#refuseUnknownAttribute();
      this.#refuseStrayTag();
      this.#refuseMissingAttribute();
      return result;
    } catch (error) {
      throw error instanceof LaunchError && !error.location ? this.error(error.message) : error;
    }
  }

  get #noun(): string {
    return this.tag.syntax === 'xml' ? 'attribute' : 'key';
  }

  /** In YAML, inner tags are written as keys too. */
  #knownAttributes(): string[] {
    if (this.tag.syntax === 'xml') return [...this.#attributes];
    return [...this.#attributes, ...this.#inner, ...(this.#holdsActions ? ['children'] : [])];
  }

  #refuseUnknownAttribute(): void {
    const unknown = [...this.tag.attributes].find(([name]) => !this.#attributes.has(name));
    if (!unknown) return;
    const [name, { line }] = unknown;
    const known = this.#knownAttributes();
    const advice = ros1Advice(this.tag.name, '.', name);
    const help = advice ? ` ${advice}` : `${didYouMean(name, known)}\nIt takes: ${known.toSorted().join(', ')}.`;
    throw this.error(`${this.label} has no ${this.#noun} '${name}'.${help}`, line);
  }

  #refuseStrayTag(): void {
    if (this.#holdsActions) return;
    const stray = this.tag.children.find(({ name }) => !this.#inner.has(name));
    if (!stray) return;
    const allowed = this.#inner.size > 0 ? `It can hold: ${[...this.#inner].join(', ')}.` : 'It can hold nothing.';
    const advice = ros1Advice(this.tag.name, '>', stray.name) ?? allowed;
    const hint = didYouMean(stray.name, this.#inner);
    throw this.error(`${this.label} cannot hold ${labelOfTag(stray)}.${hint} ${advice}`, stray.line);
  }

  #refuseMissingAttribute(): void {
    const [missing] = this.#missing;
    if (!missing) return;
    const isBlank = this.tag.attributes.has(missing);
    if (isBlank) throw this.error(`'${missing}' of ${this.label} has no value. For empty text, write ''.`);
    throw this.error(`${this.label} needs the ${this.#noun} '${missing}'.`);
  }
}
