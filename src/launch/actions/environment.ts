import { checkValue, snapshot } from '../input/options.js';
import { Action, type ActionOptions } from '../model/action.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { dictionary } from '../model/launch-scope.js';
import { performBoolean } from '../model/perform-typed.js';
import { PAIRS, performPairs, TEXT, type SubstitutablePairs } from '../model/substitution.js';
import { Assignment, BareAction, TextAction } from './simple-actions.js';

/** Sets an environment variable for the processes that follow in the present scope. */
export class SetEnvironmentVariable extends Assignment {
  /** @internal */
  protected assign(name: string, value: string, context: LaunchContext): void {
    context.environment[name] = value;
  }
}

/** Options of `AppendEnvironmentVariable`. */
export interface AppendEnvironmentVariableOptions extends ActionOptions {
  readonly prepend?: Substitutable;
  /** Default `':'`. */
  readonly separator?: Substitutable;
}

/** Adds to an environment variable, or sets it if it is not set. */
export class AppendEnvironmentVariable extends Assignment<AppendEnvironmentVariableOptions> {
  constructor(name: Substitutable, value: Substitutable, options?: AppendEnvironmentVariableOptions) {
    super(name, value, options, { prepend: TEXT, separator: TEXT });
  }

  /** @internal */
  protected async assign(name: string, value: string, context: LaunchContext): Promise<void> {
    const prepend = await performBoolean('prepend', this.options.prepend ?? false, context);
    const separator = await context.perform(this.options.separator ?? ':');
    const old = context.environment[name];
    const parts = prepend ? [value, old] : [old, value];
    context.environment[name] = old === undefined ? value : parts.join(separator);
  }
}

/** Removes an environment variable for the processes that follow in the present scope. */
export class UnsetEnvironmentVariable extends TextAction {
  /** @internal */
  protected apply(name: string, context: LaunchContext): void {
    delete context.environment[name];
  }
}

/** Replaces the whole environment of the processes that follow in the present scope. */
export class ReplaceEnvironmentVariables extends Action {
  readonly #variables: SubstitutablePairs;

  constructor(environment: SubstitutablePairs = {}, options?: ActionOptions) {
    super(options, {});
    this.#variables = snapshot(checkValue('ReplaceEnvironmentVariables', 'the environment', environment, PAIRS));
  }

  async execute(context: LaunchContext): Promise<void> {
    const variables = await performPairs(this.#variables, context);
    context.scope.environment = dictionary(Object.fromEntries(variables));
  }
}

/** Restores the environment that the launch began with, in the present scope. */
export class ResetEnvironment extends BareAction {
  execute({ scope, launch }: LaunchContext): void {
    scope.environment = dictionary(launch.host.environment);
  }
}
