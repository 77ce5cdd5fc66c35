import { didYouMean } from '../../text/nearest-name.js';
import { ArgumentError, LaunchError, UsageError } from '../input/errors.js';
import { checkValue, listOf, rule, show, STRING } from '../input/options.js';
import { Action, type ActionOptions } from '../model/action.js';
import type { LaunchContext } from '../model/contract.js';
import { describeText, isLiteral, TEXT, type Substitutable } from '../model/substitution.js';

/** Options of `DeclareLaunchArgument`. */
export interface DeclareLaunchArgumentOptions extends ActionOptions {
  /** Without a default, the argument is required. */
  readonly defaultValue?: Substitutable;
  readonly description?: string;
  readonly choices?: readonly (string | number | boolean)[];
}

/** Declares an argument, which `name:=value` on the command line or an include's `launchArguments` sets. */
export class DeclareLaunchArgument extends Action<DeclareLaunchArgumentOptions> {
  readonly name: string;
  readonly #choices: readonly string[] | undefined;

  constructor(name: string, options?: DeclareLaunchArgumentOptions) {
    super(options, { defaultValue: TEXT, description: STRING, choices: listOf(rule('text', isLiteral)) });
    this.name = checkValue('DeclareLaunchArgument', 'the name', name, STRING);
    const { defaultValue, choices } = this.options;
    this.#choices = choices?.map(String);
    if (choices?.length === 0) {
      throw new UsageError(
        `The launch argument '${name}' has an empty list of choices. List some, or leave the option out.`,
      );
    }
    if (isLiteral(defaultValue) && this.#choices?.includes(String(defaultValue)) === false) {
      throw new UsageError(
        `The default of the launch argument '${name}', ${show(defaultValue)}, is not one of its choices: ${this.#choices.join(', ')}.`,
      );
    }
  }

  override describe(): string {
    return this.name;
  }

  async execute(context: LaunchContext): Promise<void> {
    const { name } = this;
    const { defaultValue, description } = this.options;
    const { launch, execution, launchConfigurations } = context;
    if (!launch.declaredArguments.has(name)) {
      const conditional = execution.lineage().some(({ action }) => action?.options.condition);
      launch.declaredArguments.set(name, {
        name,
        description,
        defaultValue: defaultValue === undefined ? undefined : describeText(defaultValue),
        choices: this.#choices,
        conditional,
      });
    }

    const given = launch.host.launchArguments;
    if (launchConfigurations[name] === undefined && defaultValue === undefined) {
      const unread = Object.keys(given).filter((other) => !launch.host.usedArguments.has(other));
      const slip = unread.find((other) => didYouMean(other, [name]));
      const included = execution.lineage().some(({ includedFile }) => includedFile !== undefined);
      throw new ArgumentError(
        `The launch argument '${name}'${description ? ` (${description})` : ''} is required. ` +
          `Pass ${name}:=<value>${included ? ', or give it where the file is included' : ''}.${slip ? ` Is '${slip}' a slip for it?` : ''}`,
      );
    }
    const value = (launchConfigurations[name] ??= await context.perform(defaultValue!));
    if (this.#choices?.includes(value) === false) {
      throw new (given[name] === value ? ArgumentError : LaunchError)(
        `The launch argument '${name}' is ${show(value)}, but must be one of: ${this.#choices.join(', ')}.${didYouMean(value, this.#choices)}`,
      );
    }
    launch.argumentValues[name] ??= value;
    execution.summary = `${name} = ${value}`;
  }
}
