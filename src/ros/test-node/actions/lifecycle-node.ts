import type { CommandPlan } from '../../../launch/actions/plan-process.js';
import type { LaunchContext, Substitutable } from '../../../launch/model/contract.js';
import { performBoolean } from '../../../launch/model/perform-typed.js';
import { TEXT } from '../../../launch/model/substitution.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import { Node, type NodeOptions } from '../../nodes/node.js';
import { requireName } from '../../nodes/node-names.js';
import { manageLifecycle } from './manage-lifecycle.js';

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
