// What /proc tells of what a process is doing at this moment.
import { readdirSync } from 'node:fs';
import { readProcFile } from './marks.js';
import { readEntry, type TableEntry } from './process-table.js';

/** The kernel functions in which wait(2) and sigsuspend(2) sleep. Neither call has a timeout. */
const WAITING_FOR_CHILD = /do_wait|kernel_wait|sigsuspend/;

function threadsOf(pid: number): number[] {
  try {
    return readdirSync(`/proc/${pid}/task`).map(Number);
  } catch {
    // It has gone.
    return [];
  }
}

/** Its main thread is running, or waiting for a processor or a disk. */
export function isBusy({ state }: TableEntry): boolean {
  return state === 'R' || state === 'D';
}

export function hasBusyThread({ pid }: TableEntry): boolean {
  return threadsOf(pid).some((thread) => {
    const entry = readEntry(pid, `task/${thread}/stat`);
    return entry !== undefined && isBusy(entry);
  });
}

/** It will do nothing until a child ends or a signal comes. */
export function onlyWaitsForChild({ pid }: TableEntry): boolean {
  return threadsOf(pid).length === 1 && WAITING_FOR_CHILD.test(readProcFile(pid, 'wchan'));
}

/** A debugger or a tracer is attached to it. */
export function isTraced({ pid }: TableEntry): boolean {
  return /^TracerPid:\s*[1-9]/m.test(readProcFile(pid, 'status'));
}

/** A number that stays the same for as long as its main thread sleeps. There is none while it is awake. */
export function currentSleep({ pid }: TableEntry): number | undefined {
  const status = readProcFile(pid, 'status');
  if (!/^State:\s*S/m.test(status)) return undefined;
  const sleeps = /^voluntary_ctxt_switches:\s*(\d+)/m.exec(status)?.[1];
  return sleeps === undefined ? undefined : Number(sleeps);
}
