import type { LaunchContext, Substitutable } from '../launch/model/contract.js';
import { checkText, describeText, Substitution } from '../launch/model/substitution.js';

/** The path of a launch file, as Python passes it to `IncludeLaunchDescription`. The bare path does the same. */
export class AnyLaunchDescriptionSource extends Substitution {
  readonly #path: Substitutable;

  constructor(launchFilePath: Substitutable) {
    super();
    this.#path = checkText(this, 'the path', launchFilePath);
  }

  perform(context: LaunchContext): Promise<string> {
    return context.perform(this.#path);
  }

  override describe(): string {
    return describeText(this.#path);
  }
}

/** The path of a Python launch file. The bare path does the same. */
export class PythonLaunchDescriptionSource extends AnyLaunchDescriptionSource {}

/** The path of an XML or YAML launch file. The bare path does the same. */
export class FrontendLaunchDescriptionSource extends AnyLaunchDescriptionSource {}

/** The path of an XML launch file. The bare path does the same. */
export class XMLLaunchDescriptionSource extends FrontendLaunchDescriptionSource {}

/** The path of a YAML launch file. The bare path does the same. */
export class YAMLLaunchDescriptionSource extends FrontendLaunchDescriptionSource {}
