import { readProcFile } from './marks.js';
import type { TableEntry } from './process-table.js';

/** Tells whether a process is the daemon of the `ros2` command, and if a domain is given, whether it serves that. */
export function isRos2Daemon({ pid }: TableEntry, domain?: number): boolean {
  const commandLine = readProcFile(pid, 'cmdline');
  const served = /\0--name\0ros2-daemon\0--ros-domain-id\0(\d+)\0/.exec(commandLine)?.[1];
  return served !== undefined && (domain === undefined || Number(served) === domain);
}
