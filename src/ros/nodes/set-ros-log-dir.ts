import { resolve } from 'node:path';
import { TextAction } from '../../launch/actions/simple-actions.js';
import type { LaunchContext } from '../../launch/model/contract.js';

/**
 * Sets where the nodes that follow in the present scope write their ROS logs. A relative path starts at the launch's
 * log folder.
 */
export class SetROSLogDir extends TextAction {
  /** @internal */
  protected apply(folder: string, context: LaunchContext): void {
    context.environment.ROS_LOG_DIR = resolve(context.launch.host.logDir, folder);
  }
}
