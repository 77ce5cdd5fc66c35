// What a program that is a node is told through --ros-args.
import { listOf, type SchemaOf } from '../../launch/input/options.js';
import type { LaunchContext, Substitutable } from '../../launch/model/contract.js';
import { PAIRS, performPairs, TEXT, type SubstitutablePairs } from '../../launch/model/substitution.js';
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

/** The options that reach a node through `--ros-args`, besides its name. */
export interface RosArgumentOptions {
  readonly namespace?: Substitutable;
  /** Objects and files. Later ones win. */
  readonly parameters?: readonly ParameterSource[];
  readonly remappings?: SubstitutablePairs;
  readonly rosArguments?: readonly Substitutable[];
}

export const ROS_ARGUMENT_SCHEMA: SchemaOf<RosArgumentOptions> = {
  namespace: TEXT,
  parameters: PARAMETER_SOURCES,
  remappings: PAIRS,
  rosArguments: listOf(TEXT),
};

/** What the launch calls a node. What is absent, the node chooses itself. */
export interface NodeIdentity {
  readonly name: string | undefined;
  readonly namespace: string | undefined;
  /** Known only if the node is given a name. */
  readonly fullName: string | undefined;
}

export async function identifyNode(
  name: string | undefined,
  ownNamespace: Substitutable | undefined,
  context: LaunchContext,
): Promise<NodeIdentity> {
  if (name !== undefined) checkNodeName(name);
  const own = ownNamespace === undefined ? undefined : await context.perform(ownNamespace);
  const namespace = resolveNamespace(own, context);
  return { name, namespace, fullName: name && joinNamespace(namespace, name) };
}

function identityWords({ name, namespace }: NodeIdentity): string[] {
  const rules = [name && `__node:=${name}`, namespace && `__ns:=${namespace}`];
  return rules.flatMap((rule) => (rule ? ['-r', rule] : []));
}

function inheritedParameterWords(context: LaunchContext): string[] {
  return rosSettings(context).parameters.flatMap((entry) =>
    typeof entry === 'string' ? ['--params-file', entry] : ['-p', formatParameterRule(...entry)],
  );
}

/** Values are passed in files, as ROS's launch passes them. `shown` has them for `--print-launch`. */
async function ownParameters(
  sources: readonly ParameterSource[],
  { namespace, fullName }: NodeIdentity,
  context: LaunchContext,
): Promise<{ words: string[]; shown: Record<string, string> }> {
  const section = namespace && fullName ? fullName : '/**';
  const files: string[] = [];
  const shown: Record<string, string> = {};
  for (const source of sources) {
    const evaluated = await evaluateSource(source, context);
    if (typeof evaluated === 'string') files.push(evaluated);
    else if (evaluated.length > 0) {
      files.push(writeParameterFile(formatParameterFile(section, evaluated), context));
      for (const [name, value] of evaluated) shown[name] = showParameter(value);
    }
  }
  return { words: files.flatMap((file) => ['--params-file', file]), shown };
}

async function remappingWords(own: SubstitutablePairs | undefined, context: LaunchContext): Promise<string[]> {
  const remappings = [...rosSettings(context).remappings, ...(await performPairs(own, context))];
  return remappings.flatMap(([src, dst]) => ['-r', `${src}:=${dst}`]);
}

/** The end of a node's command, from its options and its scope. It notes them on the execution too. */
export async function planRosArguments(
  identity: NodeIdentity,
  { parameters = [], remappings, rosArguments }: RosArgumentOptions,
  context: LaunchContext,
): Promise<Substitutable[]> {
  const own = await ownParameters(parameters, identity, context);
  const words = [
    ...identityWords(identity),
    ...inheritedParameterWords(context),
    ...own.words,
    ...(await remappingWords(remappings, context)),
  ];
  context.execution.details = { node: identity.fullName, namespace: identity.namespace, parameters: own.shown };
  const written = rosArguments ? ['--ros-args', ...rosArguments] : [];
  // As substitutions, they stay text under `shell: true`.
  return [...written, '--ros-args', ...words.map((text) => new TextSubstitution({ text }))];
}
