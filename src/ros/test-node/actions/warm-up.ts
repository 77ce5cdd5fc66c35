import type { LaunchView } from '../../../launch/model/contract.js';
import { delay } from '../../../process/clock.js';
import { preloadRclDriver } from '../driver/rcl-driver.js';
import { testNodeSetUp } from '../network/ros-network.js';

/** A launch that is ready by then has no time to spare. */
const SPARE_SECONDS = 0.02;

/** Loads rclnodejs while a launch waits for its nodes to boot, in case a test wants the test node. */
export async function warmUp(launch: LaunchView): Promise<void> {
  const { signal } = launch;
  try {
    await launch.changes.until(() => launch.idle || undefined, { signal });
    await delay(SPARE_SECONDS, signal);
    if (!launch.ready) preloadRclDriver(...testNodeSetUp(launch));
  } catch {
    // A test that does use it gets the same error, at its own line.
  }
}
