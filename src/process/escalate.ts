import { delay, now, within } from './clock.js';
import { signalNumber, type SignalName } from './ending.js';
import { describeEntry, type TableEntry } from './process-table.js';

/** Seconds from SIGINT to SIGTERM, and from SIGTERM to SIGKILL. */
export interface StopTimeouts {
  readonly sigtermTimeout: number;
  readonly sigkillTimeout: number;
}

/** The process at the head of a tree, which leads a process group. */
export interface Leader {
  readonly pid: number;
  readonly exited: Promise<unknown>;
  onSignal(signal: SignalName): void;
}

const POLL_SECONDS = 0.01;
/** Only a process stuck in the kernel, or another user's, outlasts this after SIGKILL. */
const KILL_SECONDS = 2;

/** Signals a process, or with a negative id a group. One that has just gone is no error. */
export function sendSignal(pid: number, signal: SignalName): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (!['ESRCH', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

function ignores(entry: TableEntry, signal: SignalName): boolean {
  return (entry.ignoredSignals & (1 << (signalNumber(signal)! - 1))) !== 0;
}

/**
 * Ends the processes that `find` lists with SIGINT, SIGTERM and SIGKILL, each sent once, and returns
 * the strays among them: those that had left the leader's tree or group, or that outlived it.
 * Time is given only to the leader and to processes that do not ignore the signal.
 */
export async function escalate(
  find: () => TableEntry[] | Promise<TableEntry[]>,
  timeouts: StopTimeouts,
  leader?: Leader,
): Promise<string[]> {
  const steps = [
    ['SIGINT', timeouts.sigtermTimeout],
    ['SIGTERM', timeouts.sigkillTimeout],
    ['SIGKILL', KILL_SECONDS],
  ] as const;
  const strays = new Map<number, string>();
  let alive = await find();
  for (const [signal, seconds] of steps) {
    if (alive.length === 0) break;
    const pids = new Set(alive.map((entry) => entry.pid));
    const head = leader && pids.has(leader.pid) ? leader : undefined;
    for (const entry of alive) {
      const belongs = entry.group === head?.pid && (entry.pid === head.pid || pids.has(entry.parent));
      if (!belongs && !strays.has(entry.pid)) strays.set(entry.pid, describeEntry(entry));
    }
    if (head) {
      head.onSignal(signal);
      sendSignal(-head.pid, signal);
    }
    for (const entry of alive) {
      if (entry.group !== head?.pid) sendSignal(entry.pid, signal);
      if (entry.state === 'T') sendSignal(entry.pid, 'SIGCONT');
    }

    const deadline = now() + seconds;
    if (head) await within(seconds, head.exited);
    alive = await find();
    while (alive.some((entry) => !ignores(entry, signal)) && now() < deadline) {
      // A process may have forked between the listing and the signal.
      if (signal === 'SIGKILL') for (const entry of alive) sendSignal(entry.pid, signal);
      await delay(POLL_SECONDS);
      alive = await find();
    }
  }
  for (const entry of alive) strays.set(entry.pid, `${describeEntry(entry)}, which survived SIGKILL`);
  return [...strays.values()];
}
