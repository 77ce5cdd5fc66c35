import { hostname } from 'node:os';
import { didYouMean } from '../../text/nearest-name.js';
import { LaunchError } from '../input/errors.js';
import { checkOptions, checkValue, listOf, required, snapshot, STRING } from '../input/options.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { checkText, describeCall, performEach, Substitution, TEXT } from '../model/substitution.js';

/** Fixed text. A plain string does the same. */
export class TextSubstitution extends Substitution {
  readonly #text: string;

  constructor(options: { readonly text: string }) {
    super();
    this.#text = checkOptions('TextSubstitution', options, { text: required(STRING) }).text;
  }

  perform(): string {
    return this.#text;
  }

  override describe(): string {
    return this.#text;
  }
}

/** Joins texts, with `delimiter` between them. By default there is none. */
export class StringJoinSubstitution extends Substitution {
  readonly #parts: readonly Substitutable[];
  readonly #delimiter: Substitutable;

  constructor(parts: readonly Substitutable[], options: { readonly delimiter?: Substitutable } = {}) {
    super();
    this.#parts = snapshot(checkValue('StringJoinSubstitution', 'its first argument', parts, listOf(TEXT)));
    this.#delimiter = checkOptions('StringJoinSubstitution', options, { delimiter: TEXT }).delimiter ?? '';
  }

  async perform(context: LaunchContext): Promise<string> {
    const texts = await performEach(this.#parts, context);
    return texts.join(await context.perform(this.#delimiter));
  }

  override describe(): string {
    return describeCall('string-join', this.#delimiter, ...this.#parts);
  }
}

/** The value of a launch configuration, such as a launch argument. */
export class LaunchConfiguration extends Substitution {
  readonly #name: Substitutable;
  readonly #default: Substitutable | undefined;

  constructor(name: Substitutable, options: { readonly default?: Substitutable } = {}) {
    super();
    this.#name = checkText(this, 'the name', name);
    this.#default = checkOptions('LaunchConfiguration', options, { default: TEXT }).default;
  }

  /** Gives the text at once, with no need to await it, when the name is a string and the configuration is set. */
  perform(context: LaunchContext): string | Promise<string> {
    const lookUp = (name: string): string | Promise<string> => {
      const value = context.launchConfigurations[name];
      if (value !== undefined) return value;
      if (this.#default !== undefined) return context.perform(this.#default);
      const hint = didYouMean(name, Object.keys(context.scope.configurations));
      const remedy = `Declare it as an argument before its first use, or pass ${name}:=<value>.`;
      throw new LaunchError(`The launch configuration '${name}' is not set.${hint}\n${remedy}`);
    };
    return typeof this.#name === 'string' ? lookUp(this.#name) : context.perform(this.#name).then(lookUp);
  }

  override describe(): string {
    return describeCall('var', this.#name, this.#default);
  }
}

/** The value of an environment variable, as processes in this scope would see it. */
export class EnvironmentVariable extends Substitution {
  readonly #name: Substitutable;
  readonly #default: Substitutable | undefined;

  constructor(name: Substitutable, options: { readonly defaultValue?: Substitutable } = {}) {
    super();
    this.#name = checkText(this, 'the name', name);
    this.#default = checkOptions('EnvironmentVariable', options, { defaultValue: TEXT }).defaultValue;
  }

  async perform(context: LaunchContext): Promise<string> {
    const name = await context.perform(this.#name);
    const value = context.environment[name] ?? this.#default;
    if (value === undefined) {
      throw new LaunchError(`The environment variable '${name}' is not set. Set it, or give a default value.`);
    }
    return context.perform(value);
  }

  override describe(): string {
    return describeCall('env', this.#name, this.#default);
  }
}

/** A unique name that begins with the given one. Within a scope, the same name gives the same result. */
export class AnonName extends Substitution {
  readonly #name: Substitutable;

  constructor(name: Substitutable) {
    super();
    this.#name = checkText(this, 'the name', name);
  }

  async perform(context: LaunchContext): Promise<string> {
    const name = await context.perform(this.#name);
    const random = Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);
    const unique = [name, hostname(), process.pid, random].join('_').replace(/[.:-]/g, '_');
    return (context.scope.configurations[`anon${name}`] ??= unique);
  }

  override describe(): string {
    return describeCall('anon', this.#name);
  }
}
