import { checkValue, snapshot } from '../input/options.js';
import { Action, type ActionOptions } from '../model/action.js';
import type { LaunchContext } from '../model/contract.js';
import { PAIRS, performPairs, type SubstitutablePairs } from '../model/substitution.js';
import { Assignment, TextAction } from './simple-actions.js';

/** Sets a launch configuration in the present scope. */
export class SetLaunchConfiguration extends Assignment {
  /** @internal */
  protected assign(name: string, value: string, context: LaunchContext): void {
    context.launchConfigurations[name] = value;
  }
}

/** Removes a launch configuration from the present scope. */
export class UnsetLaunchConfiguration extends TextAction {
  /** @internal */
  protected apply(name: string, context: LaunchContext): void {
    delete context.launchConfigurations[name];
  }
}

/** Removes all launch configurations from the present scope, and sets the given ones, which may refer to the old. */
export class ResetLaunchConfigurations extends Action {
  readonly #kept: SubstitutablePairs;

  constructor(launchConfigurations: SubstitutablePairs = {}, options?: ActionOptions) {
    super(options, {});
    this.#kept = snapshot(checkValue('ResetLaunchConfigurations', 'launchConfigurations', launchConfigurations, PAIRS));
  }

  async execute(context: LaunchContext): Promise<void> {
    context.scope.resetConfigurations(await performPairs(this.#kept, context));
  }
}
