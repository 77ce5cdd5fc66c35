import type { LaunchContext } from '../../launch/context.js';
import type { LaunchedProcess } from '../../launch/engine/launched-process.js';
import type { CommandPlan } from '../../launch/plan-process.js';
import { TEXT, type Substitutable } from '../../launch/substitution.js';
import { performBoolean } from '../../launch/typed-values.js';
import { Node, type NodeOptions } from '../node.js';
import { manageLifecycle } from './manage-lifecycle.js';
import { requireName } from './node-names.js';

/** Options of `LifecycleNode`. */
export interface LifecycleNodeOptions extends NodeOptions {
  readonly name: Substitutable;
  /** Configures and activates the node, and again after each respawn. Tests wait until it is active. */
  readonly autostart?: Substitutable;
}

/** Starts a managed node. `OnStateTransition` hears of its transitions. */
export class LifecycleNode extends Node<LifecycleNodeOptions> {
  constructor(options: LifecycleNodeOptions) {
    super(options, { autostart: TEXT });
    requireName(this);
  }

  /** @internal */
  protected override async command(context: LaunchContext): Promise<CommandPlan> {
    const command = await super.command(context);
    context.execution.details!.autostart = await performBoolean('autostart', this.options.autostart ?? false, context);
    return command;
  }

  /** @internal */
  protected override started(process: LaunchedProcess, context: LaunchContext): void {
    manageLifecycle(process, context.execution.details!.autostart as boolean, context);
  }
}
