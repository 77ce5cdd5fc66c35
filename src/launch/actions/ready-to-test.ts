import { channel } from 'node:diagnostics_channel';
import { UsageError } from '../input/errors.js';
import { Action, ESSENTIAL_ACTION_CHANNEL, ROLE, type ActionOptions } from '../model/action.js';
import type { ActionRole, LaunchContext } from '../model/contract.js';

/** Lets the active tests start, once every process so far is ready. Without one, a description has one at its end. */
export class ReadyToTest extends Action {
  constructor(options?: ActionOptions) {
    super(options, {});
    channel(ESSENTIAL_ACTION_CHANNEL).publish(this);
  }

  /** @internal */
  override get [ROLE](): ActionRole {
    return 'ready-mark';
  }

  execute({ launch }: LaunchContext): void {
    if (!launch.ready || launch.hasExecuted('ready-mark')) return;
    throw new UsageError(
      'ReadyToTest was reached after the tests had started, because it could not be seen beforehand.\n' +
        'List it among the actions of a timer or a handler, ' +
        'or write `new ReadyToTest()` inside the callback that returns it.',
    );
  }
}
