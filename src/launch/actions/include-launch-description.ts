import { dirname, resolve } from 'node:path';
import { shortPath } from '../../protocol/source-location.js';
import { Action, type ActionOptions, type Entities } from '../action.js';
import type { LaunchContext } from '../context.js';
import { LaunchDescription } from '../launch-description.js';
import { BOOLEAN, checkOptions, checkValue, either, isPlainObject, OBJECT, oneOf, required, rule, snapshot, STRING } from '../options.js';
import { describeText, PAIRS, TEXT, type Substitutable, type SubstitutablePairs } from '../substitution.js';
import { setConfigurations } from './group-action.js';

/** The text of a launch file, given inline. */
export interface LaunchText {
  readonly text: string;
  /** By default, XML if the text begins with `<`, Python if it defines `generate_launch_description`, and else YAML. */
  readonly format?: 'xml' | 'yaml' | 'python';
}

/** Options of `IncludeLaunchDescription`. */
export interface IncludeLaunchDescriptionOptions extends ActionOptions {
  readonly launchArguments?: SubstitutablePairs;
  /** Keeps the arguments, and all that the included description sets, from later actions. As in ROS, default false. */
  readonly scoped?: boolean;
  /** Runs an XML or YAML file with the installed Python `launch`, which knows third-party tags. */
  readonly usePython?: boolean;
}

const SOURCE = either(rule('a LaunchDescription', (value) => value instanceof LaunchDescription), TEXT, OBJECT);

/** Executes another description, or an XML, YAML or Python launch file. A relative path starts at the including file. */
export class IncludeLaunchDescription extends Action<IncludeLaunchDescriptionOptions> {
  readonly #source: LaunchDescription | LaunchText | Substitutable;

  constructor(source: LaunchDescription | LaunchText | Substitutable, options?: IncludeLaunchDescriptionOptions) {
    super(options, { launchArguments: PAIRS, scoped: BOOLEAN, usePython: BOOLEAN });
    this.#source = snapshot(checkValue('IncludeLaunchDescription', 'the source', source, SOURCE));
    if (isLaunchText(source)) checkOptions('Inline launch text', source, { text: required(STRING), format: oneOf('xml', 'yaml', 'python') });
  }

  override describe(): string {
    const source = this.#source;
    return source instanceof LaunchDescription ? '' : isLaunchText(source) ? 'inline text' : describeText(source);
  }

  override children(): readonly Entities[] {
    return this.#source instanceof LaunchDescription ? [this.#source] : [];
  }

  async execute(outer: LaunchContext): Promise<void> {
    const context = this.options.scoped ? outer.with({ scope: outer.scope.fork() }) : outer;
    const source = await this.#resolveSource(context);
    await setConfigurations(this.options.launchArguments, context);
    await context.visit(source instanceof LaunchDescription ? source : await context.launch.host.loadLaunchFile(source, this, context));
  }

  async #resolveSource(context: LaunchContext): Promise<LaunchDescription | LaunchText | string> {
    const source = this.#source;
    const { execution, launch } = context;
    if (source instanceof LaunchDescription || isLaunchText(source)) {
      execution.includedFile = '';
      return source;
    }
    const path = resolve(this.location ? dirname(this.location.file) : launch.host.cwd, await context.perform(source));
    execution.includedFile = path;
    execution.summary = shortPath(path);
    return path;
  }
}

function isLaunchText(source: unknown): source is LaunchText {
  return isPlainObject(source);
}
