// Commands such as `ros2 node list` ask a daemon, which they know by the domain's number alone, and start if need be.
import { once } from 'node:events';
import { escalate } from '../../process/escalate.js';
import { inheritedMark } from '../../process/marks.js';
import { findMarked, ownStartTick, type TableEntry } from '../../process/process-table.js';
import { isRos2Daemon } from '../../process/ros2-daemon.js';
import { tryListen } from '../../testing/free-port.js';

const FIRST_DAEMON_PORT = 11511;

export async function hasDaemon(domain: number): Promise<boolean> {
  const probe = await tryListen({ port: FIRST_DAEMON_PORT + domain, host: '127.0.0.1' });
  if (!probe) return true;
  await once(probe.close(), 'close');
  return false;
}

/** Ends the domain's daemon if this worker's own code has started it. A launch ends only what its processes start. */
export async function stopOwnDaemon(domain: number): Promise<void> {
  const mark = inheritedMark();
  if (mark === undefined || !(await hasDaemon(domain))) return;
  const since = ownStartTick();
  const find = (): TableEntry[] => findMarked(mark, since).filter((entry) => isRos2Daemon(entry, domain));
  await escalate(find, { sigtermTimeout: 0.5, sigkillTimeout: 0.2 });
}
