import { signalNumber, type SignalName } from './ending.js';
import { readProcFile } from './marks.js';
import type { TableEntry } from './process-table.js';

/** Signals a process, or with a negative id a group. Tells whether it was there, and ours to signal. */
export function sendSignal(pid: number, signal: SignalName): boolean {
  try {
    return process.kill(pid, signal);
  } catch (error) {
    if (!['ESRCH', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return false;
  }
}

function includes(mask: number, signal: SignalName): boolean {
  return (mask & (1 << (signalNumber(signal)! - 1))) !== 0;
}

export function ignores(entry: TableEntry, signal: SignalName): boolean {
  return includes(entry.ignoredSignals, signal);
}

/** Its main thread leaves the signal to another thread, or to a descriptor. */
export function blocks(entry: TableEntry, signal: SignalName): boolean {
  return includes(entry.blockedSignals, signal);
}

/** It runs code of its own on the signal. So it can pass the signal on, and can tell one from two. */
export function handles(entry: TableEntry, signal: SignalName): boolean {
  if (includes(entry.caughtSignals, signal) || blocks(entry, signal)) return true;
  // During sigwait(3), the signals that are waited for do not show as blocked.
  return readProcFile(entry.pid, 'wchan').includes('sigtimedwait');
}

export function diesOf(entry: TableEntry, signal: SignalName): boolean {
  return !ignores(entry, signal) && !handles(entry, signal);
}
