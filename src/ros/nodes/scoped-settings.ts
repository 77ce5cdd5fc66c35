import { Assignment, TextAction } from '../../launch/actions/simple-actions.js';
import { snapshot } from '../../launch/input/options.js';
import { pythonText, type TypedValue } from '../../launch/input/typed-values.js';
import { Action, type ActionOptions } from '../../launch/model/action.js';
import type { LaunchContext, Substitutable } from '../../launch/model/contract.js';
import { performBoolean } from '../../launch/model/perform-typed.js';
import { checkText, describeText } from '../../launch/model/substitution.js';
import { ParameterFile } from '../parameters/parameter-sources.js';
import { evaluateParameter, type ParameterInput, type ParameterMap } from '../parameters/parameter-values.js';
import { checkNamespace, joinNamespace } from '../workspace/names.js';

/** What the enclosing scopes have set for every node in them. */
export interface RosSettings {
  /** In order: a name with its value, or the path of a file. */
  readonly parameters: readonly (string | readonly [string, TypedValue])[];
  readonly remappings: readonly (readonly [string, string])[];
}

const SETTINGS = Symbol('ROS settings');

export function rosSettings({ scope }: LaunchContext): RosSettings {
  return (scope.values.get(SETTINGS) as RosSettings | undefined) ?? { parameters: [], remappings: [] };
}

export function extendSettings(
  context: LaunchContext,
  { parameters = [], remappings = [] }: Partial<RosSettings>,
): void {
  const old = rosSettings(context);
  context.scope.values.set(SETTINGS, {
    parameters: [...old.parameters, ...parameters],
    remappings: [...old.remappings, ...remappings],
  });
}

/** The namespace of something in this scope that asks for `own`. Undefined if neither gives one. */
export function resolveNamespace(own: string | undefined, context: LaunchContext): string | undefined {
  const namespace = joinNamespace(context.launchConfigurations.ros_namespace, own);
  return namespace && checkNamespace(namespace);
}

/** Puts the nodes that follow in the present scope into a namespace. */
export class PushROSNamespace extends TextAction {
  /** @internal */
  protected apply(namespace: string, context: LaunchContext): void {
    context.launchConfigurations.ros_namespace = resolveNamespace(namespace, context);
  }
}

/** Gives a parameter to every node that follows in the present scope. A node's own parameters win. */
export class SetParameter extends Action {
  readonly #name: Substitutable;
  readonly #value: ParameterInput | ParameterMap;

  constructor(name: Substitutable, value: ParameterInput | ParameterMap, options?: ActionOptions) {
    super(options, {});
    this.#name = checkText(this, 'the name', name);
    this.#value = snapshot(value);
  }

  override describe(): string {
    return describeText(this.#name);
  }

  async execute(context: LaunchContext): Promise<void> {
    const parameters = await evaluateParameter(await context.perform(this.#name), this.#value, context);
    context.execution.summary = parameters.map(([name, value]) => `${name} = ${pythonText(value)}`).join(', ');
    extendSettings(context, { parameters });
  }
}

/** Gives a parameter file to every node that follows in the present scope. */
export class SetParametersFromFile extends Action {
  readonly #file: ParameterFile;

  constructor(filename: Substitutable | ParameterFile, options?: ActionOptions) {
    super(options, {});
    this.#file = filename instanceof ParameterFile ? filename : new ParameterFile(filename);
  }

  async execute(context: LaunchContext): Promise<void> {
    const path = await this.#file.evaluate(context);
    context.execution.summary = path;
    extendSettings(context, { parameters: [path] });
  }
}

/** Remaps a name, `src` to `dst`, for every node that follows in the present scope. */
export class SetRemap extends Assignment {
  /** @internal */
  protected assign(src: string, dst: string, context: LaunchContext): void {
    extendSettings(context, { remappings: [[src, dst]] });
  }
}

/** Whether the launch's own clock follows `/clock`. */
export const launchClock = (): { useSimTime: boolean } => ({ useSimTime: false });

/** Makes `ROSTimer` follow `/clock`. As in ROS it reaches no node: for that, set the parameter `use_sim_time`. */
export class SetUseSimTime extends Action {
  readonly #value: Substitutable;

  constructor(value: Substitutable, options?: ActionOptions) {
    super(options, {});
    this.#value = checkText(this, 'the value', value);
  }

  override describe(): string {
    return describeText(this.#value);
  }

  async execute(context: LaunchContext): Promise<void> {
    context.launch.resource(launchClock).useSimTime = await performBoolean('use_sim_time', this.#value, context);
  }
}
