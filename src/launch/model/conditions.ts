import { LaunchError } from '../input/errors.js';
import { checkOptions, FUNCTION, required, rule, show } from '../input/options.js';
import type { LaunchContext, Substitutable } from './contract.js';
import { checkText, describeText } from './substitution.js';

/** Decides whether an action is executed. Give it a `predicate` to write your own. */
export class Condition {
  readonly #predicate: (context: LaunchContext) => boolean | Promise<boolean>;

  constructor(options: { readonly predicate: (context: LaunchContext) => boolean | Promise<boolean> }) {
    this.#predicate = checkOptions('Condition', options, { predicate: required(FUNCTION) }).predicate;
  }

  async evaluate(context: LaunchContext): Promise<boolean> {
    return Boolean(await this.#predicate(context));
  }

  /** How `--print-launch` shows it. */
  describe(): string {
    return 'if predicate';
  }
}

export const CONDITION = rule('a condition, such as new IfCondition(...)', (value) => value instanceof Condition);

async function isTrue(expression: Substitutable, context: LaunchContext): Promise<boolean> {
  const text = await context.perform(expression);
  const word = text.trim().toLowerCase();
  if (['true', '1', 'false', '0'].includes(word)) return word === 'true' || word === '1';
  const written = describeText(expression);
  const subject = written === text ? 'this one' : written;
  throw new LaunchError(`A condition must be true, false, 1 or 0, but ${subject} is ${show(text)}.`);
}

/** Holds when the expression is `true` or `1`. Anything but those, `false` and `0` is an error. */
export class IfCondition extends Condition {
  readonly #expression: Substitutable;

  constructor(expression: Substitutable) {
    super({ predicate: (context) => isTrue(this.#expression, context) });
    this.#expression = checkText(this, 'the expression', expression);
  }

  override describe(): string {
    return `if ${describeText(this.#expression)}`;
  }
}

/** Holds when the expression is `false` or `0`. Anything but those, `true` and `1` is an error. */
export class UnlessCondition extends IfCondition {
  override async evaluate(context: LaunchContext): Promise<boolean> {
    return !(await super.evaluate(context));
  }

  override describe(): string {
    return super.describe().replace('if', 'unless');
  }
}

/** Holds when a launch configuration has the expected text, or with `null`, when it is not set. */
export class LaunchConfigurationEquals extends Condition {
  readonly #text: string;

  constructor(name: string, expectedValue: Substitutable | null) {
    super({
      predicate: async (context) => {
        const actual = context.launchConfigurations[name];
        return expected === null ? actual === undefined : actual === (await context.perform(expected));
      },
    });
    const expected: Substitutable | null =
      expectedValue === null ? null : checkText(this, 'the expected value', expectedValue);
    this.#text = `${name} == ${expected === null ? 'unset' : describeText(expected)}`;
  }

  override describe(): string {
    return `if ${this.#text}`;
  }
}

/** The opposite of `LaunchConfigurationEquals`. */
export class LaunchConfigurationNotEquals extends LaunchConfigurationEquals {
  override async evaluate(context: LaunchContext): Promise<boolean> {
    return !(await super.evaluate(context));
  }

  override describe(): string {
    return super.describe().replace('==', '!=');
  }
}
