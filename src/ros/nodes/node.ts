import { basename } from 'node:path';
import { ProcessAction } from '../../launch/actions/execute-process.js';
import type { CommandPlan } from '../../launch/actions/plan-process.js';
import type { ProcessOptions } from '../../launch/actions/process-options.js';
import { listOf, required, type Schema } from '../../launch/input/options.js';
import type { LaunchContext, Resource, Substitutable } from '../../launch/model/contract.js';
import { describeText, PAIRS, performPairs, TEXT, type SubstitutablePairs } from '../../launch/model/substitution.js';
import { TextSubstitution } from '../../launch/substitutions/values.js';
import {
  evaluateSource,
  PARAMETER_SOURCES,
  writeParameterFile,
  type ParameterSource,
} from '../parameters/parameter-sources.js';
import { showParameter } from '../parameters/parameter-values.js';
import { formatParameterFile, formatParameterRule } from '../parameters/rcl-yaml.js';
import { checkNodeName, joinNamespace } from '../workspace/names.js';
import { resolveNamespace, rosSettings } from './scoped-settings.js';
import { ExecutableInPackage } from './substitutions.js';

/** Options of `Node`. */
export interface NodeOptions extends ProcessOptions {
  /** Without a package, the executable is a path or is looked for on `PATH`. */
  readonly package?: Substitutable;
  readonly executable: Substitutable;
  /** The node's name in ROS. It also selects the process in assertions. */
  readonly name?: Substitutable;
  readonly namespace?: Substitutable;
  /** The process is called `<execName>-<n>`. By default, the executable's name. */
  readonly execName?: Substitutable;
  /** Objects and files. Later ones win. */
  readonly parameters?: readonly ParameterSource[];
  readonly remappings?: SubstitutablePairs;
  readonly arguments?: readonly Substitutable[];
  readonly rosArguments?: readonly Substitutable[];
}

const NODE_SCHEMA: Schema = {
  package: TEXT,
  executable: required(TEXT),
  namespace: TEXT,
  execName: TEXT,
  parameters: PARAMETER_SOURCES,
  remappings: PAIRS,
  arguments: listOf(TEXT),
  rosArguments: listOf(TEXT),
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
    const name = options.name === undefined ? undefined : checkNodeName(await context.perform(options.name));
    const namespace = resolveNamespace(
      options.namespace === undefined ? undefined : await context.perform(options.namespace),
      context,
    );
    const fullName = name && joinNamespace(namespace, name);
    const inherited = rosSettings(context);

    const words: string[] = [];
    if (name) words.push('-r', `__node:=${name}`);
    if (namespace) words.push('-r', `__ns:=${namespace}`);
    for (const entry of inherited.parameters) {
      words.push(...(typeof entry === 'string' ? ['--params-file', entry] : ['-p', formatParameterRule(...entry)]));
    }
    const shown: Record<string, string> = {};
    for (const source of options.parameters ?? []) {
      const evaluated = await evaluateSource(source, context);
      if (typeof evaluated === 'string') words.push('--params-file', evaluated);
      else if (evaluated.length > 0) {
        words.push(
          '--params-file',
          writeParameterFile(formatParameterFile(name && namespace ? fullName! : '/**', evaluated), context),
        );
        for (const [key, value] of evaluated) shown[key] = showParameter(value);
      }
    }
    for (const [src, dst] of [...inherited.remappings, ...(await performPairs(options.remappings, context))]) {
      words.push('-r', `${src}:=${dst}`);
    }

    context.execution.details = { node: fullName, namespace, parameters: shown };
    if (fullName) context.launch.resource(plannedNames).set(this, fullName);
    if (!context.dryRun) context.launch.resource(firstNodeStart);
    return {
      name: options.execName,
      aliases: name ? [name, fullName!] : [],
      cmd: [
        options.package === undefined
          ? options.executable
          : new ExecutableInPackage(options.executable, options.package),
        ...(options.arguments ?? []),
        ...(options.rosArguments ? ['--ros-args', ...options.rosArguments] : []),
        '--ros-args',
        // As substitutions, they stay text under `shell: true`.
        ...words.map((text) => new TextSubstitution({ text })),
      ],
    };
  }
}
