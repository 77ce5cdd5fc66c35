import { basename } from 'node:path';
import { ProcessAction } from '../../launch/actions/execute-process.js';
import type { CommandPlan } from '../../launch/actions/plan-process.js';
import type { ProcessOptions } from '../../launch/actions/process-options.js';
import { listOf, required, type Schema } from '../../launch/input/options.js';
import type { LaunchContext, Resource, Substitutable } from '../../launch/model/contract.js';
import { describeText, TEXT } from '../../launch/model/substitution.js';
import { identifyNode, planRosArguments, ROS_ARGUMENT_SCHEMA, type RosArgumentOptions } from './ros-arguments.js';
import { ExecutableInPackage } from './substitutions.js';

/** Options of `Node`. */
export interface NodeOptions extends ProcessOptions, RosArgumentOptions {
  /** Without a package, the executable is a path or is looked for on `PATH`. */
  readonly package?: Substitutable;
  readonly executable: Substitutable;
  /** The node's name in ROS. It also selects the process in assertions. */
  readonly name?: Substitutable;
  /** The process is called `<execName>-<n>`. By default, the executable's name. */
  readonly execName?: Substitutable;
  readonly arguments?: readonly Substitutable[];
}

const NODE_SCHEMA: Schema = {
  package: TEXT,
  executable: required(TEXT),
  execName: TEXT,
  arguments: listOf(TEXT),
  ...ROS_ARGUMENT_SCHEMA,
};

/** The full name that the latest execution of each node gave it. */
export const plannedNames = (): Map<object, string> => new Map();

/** Is asked for when a launch starts its first node. Whoever runs the launch may provide something to do then. */
export const firstNodeStart: Resource<unknown> = () => undefined;

/** Starts a ROS node. */
export class Node<Options extends NodeOptions = NodeOptions> extends ProcessAction<Options> {
  constructor(options: NoInfer<Options>);
  /** @internal */
  constructor(options: Options, schema: Schema);
  constructor(options: Options, schema: Schema = {}) {
    super(options, { ...NODE_SCHEMA, ...schema });
  }

  override describe(): string {
    const { execName, name, executable } = this.options;
    return basename(describeText(execName ?? name ?? executable));
  }

  /** @internal */
  protected async command(context: LaunchContext): Promise<CommandPlan> {
    const options: NodeOptions = this.options;
    const name = options.name === undefined ? undefined : await context.perform(options.name);
    const identity = await identifyNode(name, options.namespace, context);
    const rosArguments = await planRosArguments(identity, options, context);
    const { fullName } = identity;
    if (fullName) context.launch.resource(plannedNames).set(this, fullName);
    if (!context.dryRun) context.launch.resource(firstNodeStart);

    const { executable, package: packageName } = options;
    const program = packageName === undefined ? executable : new ExecutableInPackage(executable, packageName);
    return {
      name: options.execName,
      aliases: name ? [name, fullName!] : [],
      cmd: [program, ...(options.arguments ?? []), ...rosArguments],
    };
  }
}
