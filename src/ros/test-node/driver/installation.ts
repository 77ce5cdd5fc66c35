// rclnodejs answers an addon that does not load with a rebuild, which begins by deleting the addon. So
// everything that it needs is checked here, and it is imported only if all is well.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../../launch/input/errors.js';
import { amentPrefixes } from '../../workspace/ament-index.js';
import { addonFault } from './addon.js';
import { findCopy, hasTemplate, PINNED_VERSION, projectOf, type Copy } from './copies.js';

export const BUILD_COMMAND = 'launchtest --build-test-node';

export const SOURCE_ROS = 'Run `source /opt/ros/<distribution>/setup.bash`, or source your workspace.';

/** Something that the test node needs is missing. */
export class Missing extends UsageError {
  constructor(
    readonly problem: string,
    readonly remedy: string,
  ) {
    super(`This needs the ROS test node, but ${problem}.\n${remedy} \`launchtest --doctor\` checks the whole set-up.`);
  }
}

interface Installation {
  readonly root: string;
  readonly version: string;
}

/** Gives the distribution and where it is installed. */
export function findRos(): { distribution: string; prefix: string } {
  const distribution = process.env.ROS_DISTRO;
  const prefix = amentPrefixes(process.env).find((each) => existsSync(join(each, 'share/rcl')));
  if (distribution && prefix) return { distribution, prefix };
  const lack = distribution ? 'AMENT_PREFIX_PATH does not lead to rcl' : 'ROS_DISTRO is not set';
  throw new Missing(`no ROS 2 is sourced (${lack})`, SOURCE_ROS);
}

/** rcl ends the whole process when it is asked for a middleware that is not there. */
export function findMiddleware(): { chosen: string | undefined; installed: string[] } {
  const folders = amentPrefixes(process.env)
    .map((prefix) => join(prefix, 'share/ament_index/resource_index/rmw_typesupport'))
    .filter((folder) => existsSync(folder));
  const listed = new Set(folders.flatMap((folder) => readdirSync(folder)));
  const installed = [...listed].filter((name) => name !== 'rmw_implementation');
  const chosen = process.env.RMW_IMPLEMENTATION || undefined;
  const usable = chosen ? installed.includes(chosen) : installed.length > 0;
  if (usable) return { chosen, installed };
  if (!chosen) throw new Missing('no ROS middleware is installed', 'Install one, such as rmw_cyclonedds_cpp.');
  throw new Missing(
    `RMW_IMPLEMENTATION is ${chosen}, which is not installed`,
    `Install it, or choose one of: ${installed.join(', ')}.`,
  );
}

/** The command that makes a copy work, and where it has to be run to find that copy. */
function remedyFor({ root, isProjects }: Copy): string {
  if (!isProjects) return `Run \`${BUILD_COMMAND}\`, with this ROS sourced.`;
  return (
    `Run \`${BUILD_COMMAND}\` in ${projectOf(root)}, with this ROS sourced. ` +
    '`npm rebuild rclnodejs` also serves, if it may run install scripts.'
  );
}

/** Throws if launchtest cannot use this version, however it is built. */
export function checkVersion(copy: Copy): string {
  const { root, isProjects } = copy;
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { version: string };
  if (hasTemplate(root)) return version;
  const replace =
    `Run \`npm install --save-exact --ignore-scripts rclnodejs@${PINNED_VERSION}\` in ${projectOf(root)}, ` +
    `or remove that copy. Then run \`${BUILD_COMMAND}\`.`;
  throw new Missing(
    `rclnodejs ${version} in ${root} is not a version that launchtest can use, such as ${PINNED_VERSION}`,
    isProjects ? replace : remedyFor(copy),
  );
}

/** Looks from each of the user's folders, and then among launchtest's own copies. ROS must be sourced. */
export function findRclnodejs(folders: readonly string[]): Installation {
  const { distribution } = findRos();
  const copy = findCopy(folders, distribution);
  if (!copy) {
    throw new Missing(
      'rclnodejs is not installed (npm leaves it out when it cannot build it)',
      `Run \`${BUILD_COMMAND}\`, which fetches it and builds it for ROS ${distribution}.`,
    );
  }
  const { root } = copy;
  const version = checkVersion(copy);
  const fault = addonFault(root, distribution);
  if (fault) throw new Missing(`the addon of rclnodejs in ${root} ${fault}`, remedyFor(copy));
  if (!existsSync(join(root, 'generated/action_msgs'))) {
    throw new Missing(`rclnodejs in ${root} has not generated its messages`, remedyFor(copy));
  }
  return { root, version };
}
