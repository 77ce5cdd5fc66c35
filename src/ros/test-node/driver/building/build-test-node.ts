// The program behind --build-test-node, which npm's install and colcon's build also use. It joins no ROS network.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { addonFault, hasWorkingPrebuilt } from '../addon.js';
import { findCopy, hasTemplate, PINNED_VERSION, type Copy } from '../copies.js';
import { BUILD_COMMAND, checkVersion, findRclnodejs, findRos, Missing } from '../installation.js';
import { compile } from './compile.js';
import { fetchCopy, isWritable } from './fetch.js';
import { runTool } from './tool.js';

/** The part of the whole time that has passed when compiling ends. */
const COMPILED = 0.9;

/** In the form of CMake's progress, which colcon shows in its status line. */
function show(share: number, text: string): void {
  const percent = String(Math.round(share * 100)).padStart(3);
  process.stdout.write(`[${percent}%] ${text}\n`);
}

/** A copy that tests would find is built where it is. One of launchtest's own can be replaced instead. */
async function provideSources(copy: Copy | undefined, distribution: string): Promise<string> {
  if (copy?.isProjects) {
    checkVersion(copy);
    if (isWritable(copy.root)) return copy.root;
    throw new Missing(`${copy.root} cannot be written`, 'Run this as its owner, or remove that copy.');
  }
  if (copy && hasTemplate(copy.root) && isWritable(copy.root)) return copy.root;
  show(0, `Fetching rclnodejs ${PINNED_VERSION}`);
  return fetchCopy(distribution);
}

async function generateMessages(root: string): Promise<void> {
  show(COMPILED, 'Generating the built-in messages');
  const remedy = 'Put the Python that ROS was built for, usually /usr/bin/python3, first on PATH.';
  const said: string[] = [];
  const command = [process.execPath, 'scripts/generate_messages.cjs'];
  await runTool('generating messages', command, { cwd: root, remedy, onLine: (line) => said.push(`    ${line}`) });
  // The script exits with 0 whatever happens.
  const hasFailed = said.some((line) => line.includes('Caught error'));
  if (hasFailed && !existsSync(join(root, 'generated/action_msgs'))) {
    throw new Missing(`generating messages failed:\n${said.join('\n')}`, remedy);
  }
}

/** Tells whether it went well, and says why if it did not. */
async function build(folders: readonly string[], choose: (distribution: string) => Copy | undefined): Promise<boolean> {
  try {
    const { distribution } = findRos();
    const root = await provideSources(choose(distribution), distribution);
    show(0, `Building the test node for ROS ${distribution} in ${root}`);
    if (!hasWorkingPrebuilt(root, distribution)) {
      await compile(root, distribution, (share, text) => show(share * COMPILED, text));
    }
    await generateMessages(root);
    const { version } = findRclnodejs(folders);
    show(1, `The test node is ready: rclnodejs ${version} for ROS ${distribution}`);
    return true;
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    const again = error.remedy.includes(BUILD_COMMAND) ? '' : ` Then run \`${BUILD_COMMAND}\`.`;
    process.stderr.write(
      `launchtest: the test node was not built, because ${error.problem}\n${error.remedy}${again}\n`,
    );
    return false;
  }
}

/** Builds the copy that tests in `folder` would use, even if it seems to work. */
export function rebuild(folder: string): Promise<boolean> {
  return build([folder], (distribution) => findCopy([folder], distribution));
}

/** For colcon's build. Builds launchtest's own copy unless it works, and tells whether it has done so. */
export async function buildIfNeeded(): Promise<boolean> {
  try {
    findRclnodejs([]);
    return false;
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    return build([], (distribution) => findCopy([], distribution));
  }
}

/**
 * For npm's install. At this point a dependency whose build has failed is still there, and is about to be deleted.
 * One whose build went well may still be generating its messages.
 */
export async function replaceDroppedCopy(): Promise<void> {
  const { ROS_DISTRO: distribution, npm_config_omit: omitted = '' } = process.env;
  if (!distribution || omitted.includes('optional')) return;
  try {
    const copy = findCopy([], distribution);
    if (!copy || addonFault(copy.root, distribution)) await build([], () => undefined);
  } catch (error) {
    // The test node is optional, so this must not fail the install.
    process.stderr.write(`launchtest: the test node was not built: ${String(error)}\nRun \`${BUILD_COMMAND}\`.\n`);
  }
}
