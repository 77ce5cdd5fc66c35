// Takes over the worker that bin/start.sh has started. That shell has become this process, so the worker is its
// child. Node does not know that, and never collects it. So its id stays its own, and /proc tells how it has ended.
import { closeSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { delay } from '../process/clock.js';
import { signalName, type Ending } from '../process/ending.js';
import { limitMarkPrefix, readProcFile, workerMark } from '../process/marks.js';
import { readEntry, readStat } from '../process/process-table.js';
import { sendSignal } from '../process/signals.js';
import type { StartedWorker } from './started-worker.js';

const DESCRIPTORS = { events: 3, commands: 4, output: 5, keeper: 9 };
const KEEPERS_END = 8;
const SHELLS_OWN = ['_', 'OLDPWD'];
const POLL_SECONDS = 0.001;

export interface EarlyWorker extends StartedWorker {
  readonly runMark: string;
}

const isOwnChild = (pid: number): boolean => readStat(pid)?.field(4) === process.pid;

/** A version manager may stand between the shell and Node, and stay there, or close what it does not know. */
function hasShellsDescriptors(keeper: number): boolean {
  const inode = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.ino;
  if (!isOwnChild(keeper) || !readEntry(keeper)) return false;
  return inode(`/proc/${keeper}/fd/${KEEPERS_END}`) === inode(`/proc/self/fd/${DESCRIPTORS.keeper}`);
}

/** Gives this process the variables that the shell has dropped. Tells whether there were any. */
function restoreEnvironment(keeper: number): boolean {
  const original = [...readProcFile(keeper, 'environ').matchAll(/([^=\0]+)=([^\0]*)/g)];
  const dropped = original.filter(([, name]) => process.env[name!] === undefined && !SHELLS_OWN.includes(name!));
  for (const [, name, value] of dropped) process.env[name!] = value;
  return dropped.length > 0;
}

/** Its events end as it exits, a moment before it has a status. */
async function endingOf(pid: number, events: Socket): Promise<Ending> {
  await new Promise((resolve) => events.on('close', resolve));
  while (readEntry(pid)) await delay(POLL_SECONDS);
  const status = readStat(pid)?.field(52) ?? 0;
  const signal = signalName(status & 0x7f);
  return signal ? { exitCode: null, signal } : { exitCode: status >> 8, signal: null };
}

/** Gives nothing if there is no such worker, or if it differs from one that the coordinator would start. */
export function adoptEarlyWorker(): EarlyWorker | undefined {
  const [runMark = '', ...ids] = process.env.LAUNCHTEST_EARLY_WORKER?.split(' ') ?? [];
  const [pid, keeper] = ids.map(Number);
  delete process.env.LAUNCHTEST_EARLY_WORKER;
  if (!pid || !keeper) return undefined;
  const kill = (): void => {
    if (isOwnChild(pid)) sendSignal(pid, 'SIGKILL');
  };
  // One that is another's child ends when its pipe of commands closes.
  if (!hasShellsDescriptors(keeper)) return void kill();

  const lacksVariables = restoreEnvironment(keeper);
  closeSync(DESCRIPTORS.keeper);
  const mark = workerMark(runMark, 1);
  const canBeMarked = limitMarkPrefix(mark).length > 0;
  if (lacksVariables || !canBeMarked || !isOwnChild(pid)) {
    for (const fd of [DESCRIPTORS.events, DESCRIPTORS.commands, DESCRIPTORS.output]) closeSync(fd);
    return void kill();
  }

  const reader = (fd: number): Socket => new Socket({ fd, readable: true, writable: false });
  const events = reader(DESCRIPTORS.events);
  const commands = new Socket({ fd: DESCRIPTORS.commands, readable: false, writable: true });
  const streams = { events, commands, outputs: [reader(DESCRIPTORS.output)] };
  return { runMark, mark, streams, ended: endingOf(pid, events), kill };
}
