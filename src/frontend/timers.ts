// The `timer` and `ros_timer` tags. What their actions see has changed between releases of ROS's launch, and a file
// must start here what it starts there.
import { TimerAction as PlainTimer } from '../launch/actions/timer-action.js';
import type { LaunchContext } from '../launch/model/contract.js';
import { ROSTimer as PlainRosTimer } from '../ros/test-node/actions/ros-timer.js';
import { isSourcedSince } from '../ros/workspace/versions.js';

/** From these versions on, a timer keeps a copy from when it was set. Before, its actions see the latest values. */
const COPIES_CONFIGURATIONS = ['3.4.5', '3.8.1'];
const COPIES_ENVIRONMENT = ['3.9.6'];

function contextOfTimer(context: LaunchContext): LaunchContext {
  const { environment } = context.launch.host;
  if (!isSourcedSince('launch', COPIES_CONFIGURATIONS, environment)) return context;
  const scope = context.scope.fork();
  if (!isSourcedSince('launch', COPIES_ENVIRONMENT, environment)) scope.environment = context.scope.environment;
  return context.with({ scope });
}

export class TimerAction extends PlainTimer {
  override execute(context: LaunchContext): Promise<void> {
    return super.execute(contextOfTimer(context));
  }
}

export class ROSTimer extends PlainRosTimer {
  override execute(context: LaunchContext): Promise<void> {
    return super.execute(contextOfTimer(context));
  }
}
