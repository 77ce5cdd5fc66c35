import { BOOLEAN, checkValue, snapshot } from '../input/options.js';
import { Action, ENTITIES, type ActionOptions, type Entities } from '../model/action.js';
import type { LaunchContext } from '../model/contract.js';
import { PAIRS, pairsOf, type SubstitutablePairs } from '../model/substitution.js';
import { ResetLaunchConfigurations } from './configurations.js';
import { ResetEnvironment } from './environment.js';

/** Options of `GroupAction`. */
export interface GroupActionOptions extends ActionOptions {
  /** Changes to configurations and the environment stay inside the group. Default true. */
  readonly scoped?: boolean;
  /** A scoped group sees the configurations and the environment around it. Default true. */
  readonly forwarding?: boolean;
  /** Set at the start of the group. */
  readonly launchConfigurations?: SubstitutablePairs;
}

/** Executes actions together, under one condition and by default in a scope of their own. */
export class GroupAction extends Action<GroupActionOptions> {
  readonly #actions: Entities;

  constructor(actions: Entities, options?: GroupActionOptions) {
    super(options, { scoped: BOOLEAN, forwarding: BOOLEAN, launchConfigurations: PAIRS });
    this.#actions = snapshot(checkValue('GroupAction', 'its first argument', actions, ENTITIES));
  }

  override children(): readonly Entities[] {
    return [this.#actions];
  }

  async execute(outer: LaunchContext): Promise<void> {
    const { scoped = true, forwarding = true, launchConfigurations } = this.options;
    const context = scoped ? outer.with({ scope: outer.scope.fork() }) : outer;
    if (scoped && !forwarding) {
      new ResetEnvironment().execute(context);
      await new ResetLaunchConfigurations(launchConfigurations).execute(context);
    } else await setConfigurations(launchConfigurations, context);
    await context.visit(this.#actions);
  }
}

/** Sets in order, so that each value can refer to those before it. */
export async function setConfigurations(pairs: SubstitutablePairs | undefined, context: LaunchContext): Promise<void> {
  for (const [name, value] of pairsOf(pairs)) {
    context.scope.configurations[await context.perform(name)] = await context.perform(value);
  }
}
