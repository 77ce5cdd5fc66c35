import { Source } from '../../launch/input/source.js';
import { Action } from '../../launch/model/action.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import { runInPython } from './bridge.js';

/** Executes the description of one launch of a `launch_testing` file, which goes by its place in the listing. */
export class IncludeTestFile extends Action {
  constructor(
    private readonly path: string,
    private readonly launch: number,
  ) {
    super();
  }

  async execute(context: LaunchContext): Promise<void> {
    const { path, launch } = this;
    try {
      await runInPython(new Source('', path), { path, format: 'python', testFile: { launch } }, context);
    } catch (error) {
      context.fail(error);
    }
  }
}
