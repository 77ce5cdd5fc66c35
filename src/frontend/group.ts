import { isDeepStrictEqual } from 'node:util';
import { GroupAction as PlainGroup, setConfigurations } from '../launch/actions/group-action.js';
import type { LaunchContext } from '../launch/model/contract.js';
import { extendSettings, rosSettings } from '../ros/nodes/scoped-settings.js';

/** What a group has added to a list that was there before it. */
function escaping<T>(before: readonly T[], after: readonly T[]): readonly T[] {
  const isShared = before.length > 0 && isDeepStrictEqual(after.slice(0, before.length), before);
  return isShared ? after.slice(before.length) : [];
}

/**
 * The `group` tag. ROS shares its lists of global parameters and of remappings with a group if they exist
 * already, so what the group adds to them outlives it. A file must give its nodes here what it gives them there.
 */
export class GroupAction extends PlainGroup {
  override async execute(outer: LaunchContext): Promise<void> {
    const { scoped = true, forwarding = true, launchConfigurations } = this.options;
    if (!scoped || !forwarding) return super.execute(outer);
    const inner = outer.with({ scope: outer.scope.fork() });
    await setConfigurations(launchConfigurations, inner);
    await inner.visit(this.children());
    const [before, after] = [rosSettings(outer), rosSettings(inner)];
    extendSettings(outer, {
      parameters: escaping(before.parameters, after.parameters),
      remappings: escaping(before.remappings, after.remappings),
    });
  }
}
