import type { DeclaredArgument } from '../../protocol/inspection.js';
import { didYouMean } from '../../text/nearest-name.js';
import { ArgumentError, LaunchError, UsageError } from '../input/errors.js';
import { checkValue, isPlainObject, listOf, rule, show, STRING } from '../input/options.js';
import { isTypedScalar } from '../input/typed-values.js';
import { Action, type ActionOptions } from '../model/action.js';
import type { ExecutionNotes, LaunchContext, Substitutable } from '../model/contract.js';
import { dictionary } from '../model/launch-scope.js';
import { describeText, TEXT } from '../model/substitution.js';

/** Options of `DeclareLaunchArgument`. */
export interface DeclareLaunchArgumentOptions extends ActionOptions {
  /** Without a default, the argument is required. */
  readonly defaultValue?: Substitutable;
  readonly description?: string;
  readonly choices?: readonly (string | number | boolean)[];
}

/** The arguments that a launch has declared, and the value that each took. */
export const declaredArguments = (): {
  declarations: Map<string, DeclaredArgument>;
  values: Record<string, string>;
} => ({
  declarations: new Map(),
  values: dictionary(),
});

/** Declares an argument, which `name:=value` on the command line or an include's `launchArguments` sets. */
export class DeclareLaunchArgument extends Action<DeclareLaunchArgumentOptions> {
  readonly name: string;
  readonly #choices: readonly string[] | undefined;

  constructor(name: string, options?: DeclareLaunchArgumentOptions) {
    super(options, { defaultValue: TEXT, description: STRING, choices: listOf(rule('text', isTypedScalar)) });
    this.name = checkValue('DeclareLaunchArgument', 'the name', name, STRING);
    const { defaultValue, choices } = this.options;
    this.#choices = choices?.map(String);
    if (choices?.length === 0) {
      const remedy = 'List some, or leave the option out.';
      throw new UsageError(`The launch argument '${name}' has an empty list of choices. ${remedy}`);
    }
    if (isTypedScalar(defaultValue) && this.#choices?.includes(String(defaultValue)) === false) {
      throw new UsageError(
        `The default of the launch argument '${name}', ${show(defaultValue)}, ` +
          `is not one of its choices: ${this.#choices.join(', ')}.`,
      );
    }
  }

  override describe(): string {
    return this.name;
  }

  async execute(context: LaunchContext): Promise<void> {
    const { name } = this;
    const { defaultValue } = this.options;
    const { launch, execution, launchConfigurations } = context;
    const { declarations, values } = launch.resource(declaredArguments);
    if (!declarations.has(name)) declarations.set(name, this.#declaration(execution));
    if (launchConfigurations[name] === undefined && defaultValue === undefined) throw this.#missing(context);
    launchConfigurations[name] ??= await context.perform(defaultValue!);
    const value = launchConfigurations[name];
    const fromCommandLine = launch.host.launchArguments[name] === value;
    this.#checkChoice(value, fromCommandLine);
    values[name] ??= value;
    execution.summary = `${name} = ${value}`;
  }

  #declaration(execution: ExecutionNotes): DeclaredArgument {
    const { defaultValue, description } = this.options;
    return {
      name: this.name,
      description,
      defaultValue: defaultValue === undefined ? undefined : describeText(defaultValue),
      choices: this.#choices,
      conditional: execution.lineage().some(({ action }) => action?.options.condition),
    };
  }

  #missing({ launch, execution }: LaunchContext): ArgumentError {
    const { name } = this;
    const { description } = this.options;
    const unread = Object.keys(launch.host.launchArguments).filter((other) => !launch.host.usedArguments.has(other));
    const slip = unread.find((other) => didYouMean(other, [name]));
    const included = execution.lineage().some(({ includedFile }) => includedFile !== undefined);
    const purpose = description ? ` (${description})` : '';
    const otherWay = included ? ', or give it where the file is included' : '';
    const hint = slip ? ` Is '${slip}' a slip for it?` : '';
    return new ArgumentError(
      `The launch argument '${name}'${purpose} is required. Pass ${name}:=<value>${otherWay}.${hint}`,
    );
  }

  #checkChoice(value: string, fromCommandLine: boolean): void {
    const choices = this.#choices;
    if (!choices || choices.includes(value)) return;
    const Kind = fromCommandLine ? ArgumentError : LaunchError;
    throw new Kind(
      `The launch argument '${this.name}' is ${show(value)}, but must be one of: ${choices.join(', ')}.` +
        didYouMean(value, choices),
    );
  }
}

const BOOLEAN_CHOICES = ['true', 'false', 'True', 'False', 'TRUE', 'FALSE'];

/** Declares an argument that must be `true` or `false`. */
export class DeclareBooleanLaunchArgument extends DeclareLaunchArgument {
  constructor(name: string, options: Omit<DeclareLaunchArgumentOptions, 'choices'> = {}) {
    const isUsable = isPlainObject(options) && !('choices' in options);
    if (!isUsable) {
      throw new UsageError(`DeclareBooleanLaunchArgument takes options without choices, but got ${show(options)}.`);
    }
    super(name, { ...options, choices: BOOLEAN_CHOICES });
  }
}
