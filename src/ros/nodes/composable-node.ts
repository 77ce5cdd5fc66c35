import { checkOptions, required, type Schema } from '../../launch/input/options.js';
import type { TypedValue } from '../../launch/input/typed-values.js';
import { CONDITION, type Condition } from '../../launch/model/conditions.js';
import type { LaunchContext, Substitutable } from '../../launch/model/contract.js';
import { performBoolean } from '../../launch/model/perform-typed.js';
import { PAIRS, performPairs, TEXT, type SubstitutablePairs } from '../../launch/model/substitution.js';
import { readParameterFile } from '../parameters/parameter-file-reader.js';
import {
  evaluateSource,
  PARAMETER_SOURCES,
  type EvaluatedSource,
  type ParameterSource,
} from '../parameters/parameter-sources.js';
import { identifyNode, type NodeIdentity } from './ros-arguments.js';
import { rosSettings } from './scoped-settings.js';

/** Options of `ComposableNode`. */
export interface ComposableNodeOptions {
  readonly package: Substitutable;
  /** The component's class, such as `composition::Talker`. */
  readonly plugin: Substitutable;
  /** By default, the name that the component gives itself. */
  readonly name?: Substitutable;
  readonly namespace?: Substitutable;
  /** Objects and files. Later ones win. */
  readonly parameters?: readonly ParameterSource[];
  readonly remappings?: SubstitutablePairs;
  /** Options for the container, such as `[{ use_intra_process_comms: true }]`. */
  readonly extraArguments?: readonly ParameterSource[];
  /** The component is left out unless this holds. */
  readonly condition?: Condition;
}

/** Options of `ComposableLifecycleNode`. */
export interface ComposableLifecycleNodeOptions extends ComposableNodeOptions {
  /** Configures and activates the node once it is loaded. */
  readonly autostart?: Substitutable;
}

/** A component with every substitution performed. */
export interface ComponentPlan extends NodeIdentity {
  readonly package: string;
  readonly plugin: string;
  readonly parameters: ReadonlyMap<string, TypedValue>;
  readonly remappings: readonly (readonly [string, string])[];
  readonly extraArguments: ReadonlyMap<string, TypedValue>;
  /** Absent unless it is a lifecycle node. */
  readonly autostart?: boolean;
}

const SCHEMA: Schema = {
  package: required(TEXT),
  plugin: required(TEXT),
  name: TEXT,
  namespace: TEXT,
  parameters: PARAMETER_SOURCES,
  remappings: PAIRS,
  extraArguments: PARAMETER_SOURCES,
  condition: CONDITION,
};

async function evaluateSources(
  sources: readonly ParameterSource[] | undefined,
  context: LaunchContext,
): Promise<EvaluatedSource[]> {
  const evaluated: EvaluatedSource[] = [];
  for (const source of sources ?? []) evaluated.push(await evaluateSource(source, context));
  return evaluated;
}

/** A container takes values, not files. */
function valuesOf(
  sources: readonly EvaluatedSource[],
  { fullName }: NodeIdentity,
  { environment, launch }: LaunchContext,
): Map<string, TypedValue> {
  const reading = { environment, warn: (message: string) => launch.warn(message) };
  return new Map(
    sources.flatMap((each) => (typeof each === 'string' ? readParameterFile(each, fullName, reading) : each)),
  );
}

/** Describes a component, for `ComposableNodeContainer` or `LoadComposableNodes` to load. */
export class ComposableNode<Options extends ComposableNodeOptions = ComposableNodeOptions> {
  /** The options that it was made with. */
  readonly options: Readonly<Options>;

  constructor(options: NoInfer<Options>);
  /** @internal */
  constructor(options: Options, schema: Schema);
  constructor(options: Options, schema: Schema = {}) {
    this.options = checkOptions(new.target.name, options, { ...SCHEMA, ...schema });
  }

  /** @internal */
  async plan(context: LaunchContext): Promise<ComponentPlan> {
    const options: ComposableNodeOptions = this.options;
    const given = await context.perform(options.name ?? '');
    const identity = await identifyNode(given || undefined, options.namespace, context);
    const inherited = rosSettings(context);
    const shared = inherited.parameters.map((entry) => (typeof entry === 'string' ? entry : [entry]));
    const own = await evaluateSources(options.parameters, context);
    const extra = await evaluateSources(options.extraArguments, context);
    return {
      package: await context.perform(options.package),
      plugin: await context.perform(options.plugin),
      ...identity,
      parameters: valuesOf([...shared, ...own], identity, context),
      remappings: [...inherited.remappings, ...(await performPairs(options.remappings, context))],
      extraArguments: valuesOf(extra, identity, context),
    };
  }
}

/** Describes a component that is a lifecycle node. */
export class ComposableLifecycleNode extends ComposableNode<ComposableLifecycleNodeOptions> {
  constructor(options: ComposableLifecycleNodeOptions) {
    super(options, { autostart: TEXT });
  }

  /** @internal */
  override async plan(context: LaunchContext): Promise<ComponentPlan> {
    return {
      ...(await super.plan(context)),
      autostart: await performBoolean('autostart', this.options.autostart ?? false, context),
    };
  }
}
