// Takes over what bin/start.sh has started. That shell has become this process, so the worker is its child.
// Node does not know that, and never collects it. So its id stays its own, and /proc tells how it has ended.
import { statSync } from 'node:fs';
import { Socket } from 'node:net';
import { delay } from '../process/clock.js';
import { signalName, type Ending } from '../process/ending.js';
import { limitMarkPrefix, readProcFile, workerMark } from '../process/marks.js';
import { readEntry, readStat } from '../process/process-table.js';
import { sendSignal } from '../process/signals.js';
import { COMMAND_FD, EVENT_FD } from '../protocol/events.js';
import type { StartedWorker } from './started-worker.js';

const OUTPUT_FD = 5;
const STAT_FIELDS = { parent: 4, waitStatus: 52 };
const SHELLS_OWN_VARIABLES = ['_', 'OLDPWD'];
const POLL_SECONDS = 0.001;

export interface EarlyWorker extends StartedWorker {
  readonly runMark: string;
}

/** A version manager may stay between the shell and Node. What the shell has started then ends with that. */
const isOwnChild = (pid: number): boolean => readStat(pid)?.field(STAT_FIELDS.parent) === process.pid;

function killOwnChild(pid: number): void {
  if (isOwnChild(pid)) sendSignal(pid, 'SIGKILL');
}

/** No process that this one starts is to see the variable. */
function takeVariable(name: string): string {
  const value = process.env[name] ?? '';
  delete process.env[name];
  return value;
}

/** The variables that the shell was given, and has not passed on. */
function droppedVariables(keeper: number): [name: string, value: string][] {
  const original = [...readProcFile(keeper, 'environ').matchAll(/([^=\0]+)=([^\0]*)/g)];
  return original
    .map(([, name, value]): [string, string] => [name!, value!])
    .filter(([name]) => process.env[name] === undefined && !SHELLS_OWN_VARIABLES.includes(name));
}

/** A version manager may also have closed the descriptors, whose numbers are then Node's own. */
function sharesPipes(pid: number): boolean {
  const inode = (owner: number, fd: number): number => statSync(`/proc/${owner}/fd/${fd}`).ino;
  try {
    return [EVENT_FD, COMMAND_FD].every((fd) => inode(pid, fd) === inode(process.pid, fd));
  } catch {
    return false;
  }
}

/** Its events end as it exits, a moment before it has a status. */
async function endingOf(pid: number, events: Socket): Promise<Ending> {
  await new Promise((resolve) => events.on('close', resolve));
  while (readEntry(pid)) await delay(POLL_SECONDS);
  const status = readStat(pid)?.field(STAT_FIELDS.waitStatus) ?? 0;
  const signal = signalName(status & 0x7f);
  return signal ? { exitCode: null, signal } : { exitCode: status >> 8, signal: null };
}

function connect(pid: number, runMark: string): EarlyWorker {
  const reader = (fd: number): Socket => new Socket({ fd, readable: true, writable: false });
  const events = reader(EVENT_FD);
  const commands = new Socket({ fd: COMMAND_FD, readable: false, writable: true });
  return {
    runMark,
    mark: workerMark(runMark, 1),
    streams: { events, commands, outputs: [reader(OUTPUT_FD)] },
    ended: endingOf(pid, events),
    kill: () => killOwnChild(pid),
  };
}

/** Restores the environment, and gives the shell's worker unless that differs from one that Node would start. */
export function takeOverFromShell(): EarlyWorker | undefined {
  const keeper = Number(takeVariable('LAUNCHTEST_KEEPER'));
  const [runMark = '', id] = takeVariable('LAUNCHTEST_EARLY_WORKER').split(' ');
  const pid = Number(id);
  const dropped = keeper ? droppedVariables(keeper) : [];
  for (const [name, value] of dropped) process.env[name] = value;
  if (keeper) killOwnChild(keeper);
  if (!pid) return undefined;

  const isAlike = dropped.length === 0 && limitMarkPrefix(runMark).length > 0;
  if (isAlike && isOwnChild(pid) && sharesPipes(pid)) return connect(pid, runMark);
  killOwnChild(pid);
  return undefined;
}
