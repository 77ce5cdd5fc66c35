import type { Schema } from '../input/options.js';
import { Action, type ActionOptions } from '../model/action.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { checkText, describeText } from '../model/substitution.js';

/** The base of the actions that take only the options of every action. */
export abstract class BareAction extends Action {
  constructor(options?: ActionOptions) {
    super(options, {});
  }
}

/** The base of the actions that give a name a value. */
export abstract class Assignment<Options extends ActionOptions = ActionOptions> extends Action<Options> {
  readonly #name: Substitutable;
  readonly #value: Substitutable;

  constructor(name: Substitutable, value: Substitutable, options?: Options);
  /** @internal */
  constructor(name: Substitutable, value: Substitutable, options: Options | undefined, schema: Schema);
  constructor(name: Substitutable, value: Substitutable, options?: Options, schema: Schema = {}) {
    super(options, schema);
    this.#name = checkText(this, 'the name', name);
    this.#value = checkText(this, 'the value', value);
  }

  /** @internal */
  protected abstract assign(name: string, value: string, context: LaunchContext): void | Promise<void>;

  override describe(): string {
    return `${describeText(this.#name)} = ${describeText(this.#value)}`;
  }

  async execute(context: LaunchContext): Promise<void> {
    const name = await context.perform(this.#name);
    const value = await context.perform(this.#value);
    context.execution.summary = `${name} = ${value}`;
    await this.assign(name, value, context);
  }
}

/** The base of the actions that take one piece of text. */
export abstract class TextAction extends Action {
  readonly #text: Substitutable;

  constructor(text: Substitutable, options?: ActionOptions) {
    super(options, {});
    this.#text = checkText(this, 'its argument', text);
  }

  /** @internal */
  protected abstract apply(text: string, context: LaunchContext): void;

  override describe(): string {
    return describeText(this.#text);
  }

  async execute(context: LaunchContext): Promise<void> {
    const text = await context.perform(this.#text);
    context.execution.summary = text;
    this.apply(text, context);
  }
}
