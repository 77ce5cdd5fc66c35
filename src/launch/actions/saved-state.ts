// Actions that save a part of the scope and restore it. A GroupAction does both for both parts.
import { LaunchError } from '../input/errors.js';
import type { LaunchContext } from '../model/contract.js';
import type { LaunchScope } from '../model/launch-scope.js';
import { BareAction } from './simple-actions.js';

function popLatest(saved: LaunchScope[], part: string): LaunchScope {
  const latest = saved.pop();
  if (!latest) throw new LaunchError(`Pop${part} has no Push${part} before it in the same group.`);
  return latest;
}

/** Saves the environment, for `PopEnvironment` to restore. */
export class PushEnvironment extends BareAction {
  execute({ scope }: LaunchContext): void {
    scope.pushed.environment.push(scope.fork());
  }
}

/** Restores the environment that the latest `PushEnvironment` saved. */
export class PopEnvironment extends BareAction {
  execute({ scope }: LaunchContext): void {
    scope.environment = popLatest(scope.pushed.environment, 'Environment').environment;
  }
}

/** Saves the launch configurations, and with them the namespace, parameters and remappings for nodes. */
export class PushLaunchConfigurations extends BareAction {
  execute({ scope }: LaunchContext): void {
    scope.pushed.configurations.push(scope.fork());
  }
}

/** Restores what the latest `PushLaunchConfigurations` saved. */
export class PopLaunchConfigurations extends BareAction {
  execute({ scope }: LaunchContext): void {
    const { configurations, values } = popLatest(scope.pushed.configurations, 'LaunchConfigurations');
    scope.configurations = configurations;
    scope.values = values;
  }
}
