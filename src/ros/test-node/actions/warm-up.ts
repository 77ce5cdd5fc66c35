import { readFileSync } from 'node:fs';
import type { Launch } from '../../../launch/engine/launch.js';
import { Node } from '../../nodes/node.js';
import { networkOnceIdle } from './launch-work.js';

/** `ros` as a destructured fixture. */
const USES_ROS = /[{,]\s*ros\s*[,}]/;

/** Creates the test node while the launch's nodes boot, if the test file looks as if it will want one. */
export async function warmUp(launch: Launch, testFile: string): Promise<void> {
  try {
    const network = await networkOnceIdle(launch, launch.signal);
    if (
      launch.processes.some(({ action }) => action instanceof Node) &&
      USES_ROS.test(readFileSync(testFile, 'utf8'))
    ) {
      void network.driver;
    }
  } catch {
    // The test that does use it gets the same error, at its own line.
  }
}
