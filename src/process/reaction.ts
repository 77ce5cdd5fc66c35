import { hasBusyThread, onlyWaitsForChild } from './activity.js';
import { delay, now } from './clock.js';
import { readEntry, type FindProcesses, type TableEntry } from './process-table.js';
import { sendSignal } from './signals.js';

/** A parent that stays busy gets this long. */
export const REACTION_SECONDS = 1;
/** A parent that sleeps on something other than its children may be about to wake, so it gets this long. */
const DOZING_SECONDS = 0.2;
const POLL_SECONDS = 0.003;
/** Threads are looked at one by one, so a single look can miss work that passes between them. */
const IDLE_LOOKS = 2;

interface Circumstances {
  readonly handlesSignal: boolean;
  /** The processes that were there before the signal. */
  readonly earlierPids: ReadonlySet<number>;
  readonly find: FindProcesses;
  /** The longest wait, in seconds. */
  readonly patience: number;
}

/** Some wrappers, such as `script` and `su`, pause themselves when their child is paused. */
function hasPausedItself(parent: TableEntry): boolean {
  return parent.state !== 'T' && readEntry(parent.pid)?.state === 'T';
}

/** Resolves when a parent that has just been signalled has ended, or has done what it does at once on the signal. */
export async function reactionOf(parent: TableEntry, circumstances: Circumstances): Promise<void> {
  const { handlesSignal, earlierPids, find, patience } = circumstances;
  const start = now();
  const isNewCommand = (entry: TableEntry): boolean => entry.parent === parent.pid && !earlierPids.has(entry.pid);
  const mayWake = (): boolean => now() - start < DOZING_SECONDS && !onlyWaitsForChild(parent);
  let idleLooks = 0;
  while (idleLooks < IDLE_LOOKS && now() - start < patience) {
    await delay(POLL_SECONDS);
    const alive = await find();
    if (!alive.some(({ pid }) => pid === parent.pid)) return;
    if (hasPausedItself(parent)) sendSignal(parent.pid, 'SIGCONT');
    const mayYetForward = handlesSignal && (alive.some(isNewCommand) || mayWake());
    idleLooks = mayYetForward || hasBusyThread(parent) ? 0 : idleLooks + 1;
  }
}
