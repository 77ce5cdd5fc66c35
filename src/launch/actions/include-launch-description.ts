import { dirname, resolve } from 'node:path';
import { shortPath } from '../../text/source-location.js';
import { LaunchError, messageOf } from '../input/errors.js';
import {
  BOOLEAN,
  checkOptions,
  checkValue,
  either,
  isPlainObject,
  OBJECT,
  oneOf,
  required,
  rule,
  snapshot,
  STRING,
} from '../input/options.js';
import { Action, type ActionOptions, type Entities } from '../model/action.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { describeText, PAIRS, pairsOf, TEXT, type SubstitutablePairs } from '../model/substitution.js';
import { launchFileReader, type LaunchText } from './file-reader.js';
import { setConfigurations } from './group-action.js';
import { LaunchDescription } from './launch-description.js';

/** Options of `IncludeLaunchDescription`. */
export interface IncludeLaunchDescriptionOptions extends ActionOptions {
  readonly launchArguments?: SubstitutablePairs;
  /** Keeps the arguments, and all that the included description sets, from later actions. As in ROS, default false. */
  readonly scoped?: boolean;
  /** Runs an XML or YAML file with the installed Python `launch`, which knows third-party tags. */
  readonly usePython?: boolean;
}

/** A file may include itself under a condition, so only these limits tell that includes never end. */
const DEEPEST_INCLUDE = 100;
const MOST_INCLUDES = 10_000;

const includeCounter = (): { count: number } => ({ count: 0 });

const SOURCE = either(
  rule('a LaunchDescription', (value) => value instanceof LaunchDescription),
  TEXT,
  OBJECT,
);

/**
 * Executes another description, or an XML, YAML or Python launch file. A relative path starts at the including file.
 */
export class IncludeLaunchDescription extends Action<IncludeLaunchDescriptionOptions> {
  readonly #source: LaunchDescription | LaunchText | Substitutable;

  constructor(source: LaunchDescription | LaunchText | Substitutable, options?: IncludeLaunchDescriptionOptions) {
    super(options, { launchArguments: PAIRS, scoped: BOOLEAN, usePython: BOOLEAN });
    this.#source = snapshot(checkValue('IncludeLaunchDescription', 'the source', source, SOURCE));
    if (isLaunchText(source)) {
      checkOptions('Inline launch text', source, { text: required(STRING), format: oneOf('xml', 'yaml', 'python') });
    }
  }

  override describe(): string {
    const source = this.#source;
    if (source instanceof LaunchDescription) return '';
    return isLaunchText(source) ? 'inline text' : describeText(source);
  }

  override children(): readonly Entities[] {
    return this.#source instanceof LaunchDescription ? [this.#source] : [];
  }

  async execute(outer: LaunchContext): Promise<void> {
    const context = this.options.scoped ? outer.with({ scope: outer.scope.fork() }) : outer;
    if (context.launch.host.mode === 'show-args') return this.#listArguments(context);
    const source = await this.#resolveSource(context);
    checkLimits(context);
    await setConfigurations(this.options.launchArguments, context);
    await this.#enter(source, context);
  }

  async #enter(source: LaunchDescription | LaunchText | string, context: LaunchContext): Promise<void> {
    if (source instanceof LaunchDescription) return context.visit(source);
    const reader = context.launch.resource(launchFileReader);
    const inclusion = { location: this.location, usePython: this.options.usePython ?? false };
    const entities = await reader.load(source, inclusion, context).catch((error: unknown) => {
      const liesInFile = error instanceof LaunchError && error.location;
      throw liesInFile ? context.execution.locateInside(error) : error;
    });
    await context.visit(entities);
  }

  /** Conditions are not evaluated and required arguments have no value, so much may fail that would not in a run. */
  async #listArguments(context: LaunchContext): Promise<void> {
    const { launch, execution } = context;
    const ancestors = execution.lineage().slice(1);
    try {
      const source = await this.#resolveSource(context);
      const { includedFile } = execution;
      const includesItself = includedFile && ancestors.some((each) => each.includedFile === includedFile);
      if (includesItself) return;
      checkLimits(context);
      for (const pair of pairsOf(this.options.launchArguments)) {
        await setConfigurations([pair], context).catch(() => {});
      }
      await this.#enter(source, context);
    } catch (error) {
      const unconditional = execution.lineage().every(({ action }) => !action?.options.condition);
      const certain = execution.includedFile !== undefined && unconditional;
      if (certain) context.fail(error);
      else if (launch.resource(includeCounter).count <= MOST_INCLUDES) {
        launch.warn(`The arguments of ${this.describe()} are not listed: ${messageOf(error).split('\n')[0]}`);
      }
    }
  }

  async #resolveSource(context: LaunchContext): Promise<LaunchDescription | LaunchText | string> {
    const source = this.#source;
    const { execution, launch } = context;
    if (source instanceof LaunchDescription || isLaunchText(source)) {
      execution.includedFile = '';
      return source;
    }
    const folder = this.location ? dirname(this.location.file) : launch.host.cwd;
    const path = resolve(folder, await context.perform(source));
    execution.includedFile = path;
    execution.summary = shortPath(path);
    return path;
  }
}

function checkLimits({ launch, execution }: LaunchContext): void {
  const includes = execution
    .lineage()
    .filter(({ includedFile }) => includedFile !== undefined)
    .reverse();
  const counter = launch.resource(includeCounter);
  counter.count++;
  const tooMany = counter.count > MOST_INCLUDES;
  if (includes.length <= DEEPEST_INCLUDE && !tooMany) return;
  const limit = tooMany
    ? `There are more includes than the limit of ${MOST_INCLUDES} for one launch`
    : `Includes are nested deeper than the limit of ${DEEPEST_INCLUDE}`;
  const files = includes.map(({ includedFile }) => includedFile!);
  const again = files.findIndex((file, index) => file !== '' && files.indexOf(file) < index);
  if (again < 0) throw new LaunchError(`${limit}.`);
  const cycle = files
    .slice(files.indexOf(files[again]!), again + 1)
    .map((file) => shortPath(file) || 'a description')
    .join(' → ');
  // Placed where the cycle first closes, so that the chain of includes does not repeat it.
  const remedy = 'Remove one of these includes, or end it with a condition.';
  throw includes[again]!.locate(new LaunchError(`${limit}, because of a cycle: ${cycle}. ${remedy}`));
}

function isLaunchText(source: unknown): source is LaunchText {
  return isPlainObject(source);
}
