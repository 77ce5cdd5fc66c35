import { listOf, required, rule } from '../../../launch/input/options.js';
import type { TypedValue } from '../../../launch/input/typed-values.js';
import { Action, type ActionOptions, type Entities } from '../../../launch/model/action.js';
import type { ExecutionNotes, LaunchContext, Substitutable } from '../../../launch/model/contract.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import { ComposableNode, type ComponentPlan } from '../../nodes/composable-node.js';
import { Node, type NodeOptions } from '../../nodes/node.js';
import { describeNode, NODE, plannedName, requireName } from '../../nodes/node-names.js';
import { showParameter } from '../../parameters/parameter-values.js';
import { joinNamespace } from '../../workspace/names.js';
import { loadComponents } from './load-components.js';

/** Options of `ComposableNodeContainer`. */
export interface ComposableNodeContainerOptions extends NodeOptions {
  readonly name: Substitutable;
  /** Loaded in order, and again after a respawn. Tests wait for them. */
  readonly composableNodeDescriptions?: readonly ComposableNode[];
}

/** Options of `LoadComposableNodes`. */
export interface LoadComposableNodesOptions extends ActionOptions {
  /** The container's action, or its full name. */
  readonly targetContainer: Node | Substitutable;
  readonly composableNodeDescriptions: readonly ComposableNode[];
}

const COMPONENTS = listOf(rule('a ComposableNode', (value) => value instanceof ComposableNode));

function shown(values: ReadonlyMap<string, TypedValue>): Record<string, string> {
  return Object.fromEntries([...values].map(([name, value]) => [name, showParameter(value)]));
}

function draw(plan: ComponentPlan, context: LaunchContext): void {
  const { execution } = context.draw('Component', context.execution.action?.location);
  const { name: _name, fullName, ...rest } = plan;
  const notes = [`${plan.package} ${plan.plugin}`, ...plan.remappings.map(([src, dst]) => `${src}:=${dst}`)];
  if (plan.autostart) notes.push('autostart');
  execution.summary = `${fullName ?? ''} (${notes.join(', ')})`.trimStart();
  execution.details = {
    ...rest,
    node: fullName,
    parameters: shown(plan.parameters),
    extraArguments: shown(plan.extraArguments),
  };
}

async function planComponents(components: readonly ComposableNode[], context: LaunchContext): Promise<ComponentPlan[]> {
  const plans: ComponentPlan[] = [];
  if (context.launch.host.mode === 'show-args') return plans;
  for (const component of components) {
    const wanted = (await component.options.condition?.evaluate(context)) ?? true;
    if (wanted) plans.push(await component.plan(context));
  }
  if (context.dryRun) for (const plan of plans) draw(plan, context);
  return plans;
}

const plansByExecution = (): Map<ExecutionNotes, ComponentPlan[]> => new Map();

/** Starts a component container, and loads components into it. A component that does not load fails the launch. */
export class ComposableNodeContainer extends Node<ComposableNodeContainerOptions> {
  constructor(options: ComposableNodeContainerOptions) {
    super(options, { composableNodeDescriptions: COMPONENTS });
    requireName(this);
  }

  override async execute(context: LaunchContext): Promise<Entities> {
    // A wrong component is reported before the container starts.
    const plans = await planComponents(this.options.composableNodeDescriptions ?? [], context);
    context.launch.resource(plansByExecution).set(context.execution, plans);
    return super.execute(context);
  }

  /** @internal */
  protected override started(process: LaunchedProcess, context: LaunchContext): void {
    loadComponents(process, context.launch.resource(plansByExecution).get(context.execution)!, context);
  }
}

/** Loads components into a container that is running or about to. Tests wait for them. */
export class LoadComposableNodes extends Action<LoadComposableNodesOptions> {
  constructor(options: LoadComposableNodesOptions) {
    super(options, { targetContainer: required(NODE), composableNodeDescriptions: required(COMPONENTS) });
  }

  override describe(): string {
    return `into ${describeNode(this.options.targetContainer)}`;
  }

  async execute(context: LaunchContext): Promise<void> {
    const { targetContainer, composableNodeDescriptions } = this.options;
    const target =
      targetContainer instanceof Node ? targetContainer : joinNamespace('/', await context.perform(targetContainer))!;
    const container = typeof target === 'string' ? target : (plannedName(target, context.launch) ?? target.describe());
    context.execution.summary = `into ${container}`;
    context.execution.details = { container };
    const plans = await planComponents(composableNodeDescriptions, context);
    if (!context.dryRun) loadComponents(target, plans, context);
  }
}
