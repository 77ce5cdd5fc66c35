import { LaunchError } from '../../launch/input/errors.js';
import { checkOptions } from '../../launch/input/options.js';
import { pythonText } from '../../launch/input/typed-values.js';
import type { LaunchContext, Substitutable } from '../../launch/model/contract.js';
import { checkText, describeCall, Substitution, TEXT } from '../../launch/model/substitution.js';
import { didYouMean } from '../../text/nearest-name.js';
import { findPackageExecutable, findPackagePrefix, findPackageShare } from '../workspace/ament-index.js';
import { rosSettings } from './scoped-settings.js';

/** The install prefix of a ROS package. */
export class FindPackagePrefix extends Substitution {
  /** @internal */
  protected readonly package: Substitutable;

  constructor(packageName: Substitutable) {
    super();
    this.package = checkText(this, 'the package', packageName);
  }

  async perform(context: LaunchContext): Promise<string> {
    return findPackagePrefix(await context.perform(this.package), context.environment);
  }

  override describe(): string {
    return describeCall('find-pkg-prefix', this.package);
  }
}

/** The `share` directory of a ROS package. */
export class FindPackageShare extends FindPackagePrefix {
  override async perform(context: LaunchContext): Promise<string> {
    return findPackageShare(await context.perform(this.package), context.environment);
  }

  override describe(): string {
    return describeCall('find-pkg-share', this.package);
  }
}

/** The path of a ROS package's executable. */
export class ExecutableInPackage extends FindPackagePrefix {
  readonly #executable: Substitutable;

  constructor(executable: Substitutable, packageName: Substitutable) {
    super(packageName);
    this.#executable = checkText(this, 'the executable', executable);
  }

  override async perform(context: LaunchContext): Promise<string> {
    const executable = await context.perform(this.#executable);
    return findPackageExecutable(await context.perform(this.package), executable, context.environment);
  }

  override describe(): string {
    return describeCall('exec-in-pkg', this.#executable, this.package);
  }
}

/** The value that `SetParameter` gave a parameter in this scope. As in ROS, the first one counts. */
export class Parameter extends Substitution {
  readonly #name: Substitutable;
  readonly #default: Substitutable | undefined;

  constructor(name: Substitutable, options: { readonly default?: Substitutable } = {}) {
    super();
    this.#name = checkText(this, 'the name', name);
    this.#default = checkOptions('Parameter', options, { default: TEXT }).default;
  }

  async perform(context: LaunchContext): Promise<string> {
    const name = await context.perform(this.#name);
    const set = rosSettings(context).parameters.filter((entry) => typeof entry !== 'string');
    const [, value] = set.find(([each]) => each === name) ?? [];
    if (value !== undefined) return pythonText(value);
    if (this.#default !== undefined) return context.perform(this.#default);
    const known = set.map(([each]) => each);
    throw new LaunchError(`The parameter '${name}' has not been set in this scope.${didYouMean(name, known)}`);
  }

  override describe(): string {
    return describeCall('param', this.#name, this.#default);
  }
}
