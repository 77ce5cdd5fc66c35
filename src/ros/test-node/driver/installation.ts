// rclnodejs answers an addon that does not load with a rebuild, which begins by deleting the addon. So
// everything that it needs is checked here, and it is imported only if all is well.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { messageOf, UsageError } from '../../../launch/input/errors.js';
import { amentPrefixes } from '../../workspace/ament-index.js';

export const TEMPLATE = 'rosidl_gen/templates/message-template.cjs';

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

export interface Installation {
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

function locate(places: readonly string[]): string | undefined {
  for (const place of places) {
    try {
      return dirname(createRequire(place).resolve('rclnodejs/package.json'));
    } catch {
      // The next place may have it.
    }
  }
  return undefined;
}

/** Tries the addons in the order that rclnodejs does. Gives nothing if one loads. */
function addonFault(root: string, distribution: string): string | undefined {
  const require = createRequire(join(root, 'index.js'));
  const { detectUbuntuCodename } = require('./lib/utils.js') as { detectUbuntuCodename(): string | null };
  const platform = `${distribution}-${detectUbuntuCodename()}-${process.arch}`;
  const prebuilt = join(root, `prebuilds/linux-${process.arch}/${platform}-node-rclnodejs.node`);
  const compiled = join(root, 'build/Release/rclnodejs.node');
  let fault = 'has not been built';
  for (const addon of [prebuilt, compiled].filter((path) => existsSync(path))) {
    try {
      require(addon);
      return undefined;
    } catch (error) {
      fault = `does not load with ROS ${distribution}: ${messageOf(error)}`;
    }
  }
  return fault;
}

/** Looks from each of the user's folders, and then beside launchtest. ROS must be sourced. */
export function findRclnodejs(folders: readonly string[]): Installation {
  const { distribution } = findRos();
  const root = locate([...folders.map((folder) => join(folder, 'index.js')), import.meta.url]);
  const install = 'With ROS sourced, run `npm install --save-dev rimraf rclnodejs@2` in your project.';
  if (!root) {
    throw new Missing(
      'rclnodejs is not installed (npm leaves it out when it cannot be built, as when ROS is not sourced)',
      install,
    );
  }
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { version: string };
  if (!existsSync(join(root, TEMPLATE))) {
    throw new Missing(`rclnodejs ${version} in ${root} is not a version that launchtest can use, such as 2.2`, install);
  }

  const project = root.replace(/\/node_modules\/rclnodejs$/, '');
  const rebuild = `With ROS sourced, run \`npm rebuild rclnodejs\` in ${project}, and allow its install scripts.`;
  const fault = addonFault(root, distribution);
  if (fault) throw new Missing(`the addon of rclnodejs in ${root} ${fault}`, rebuild);
  if (!existsSync(join(root, 'generated/action_msgs'))) {
    throw new Missing(`rclnodejs in ${root} has not generated its messages`, rebuild);
  }
  return { root, version };
}
