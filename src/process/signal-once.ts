// Gives each process of a tree a signal once, though some wrappers pass signals on and others do not.
//
// Nothing shows beforehand which kind a wrapper is. But the kernel keeps at most one signal of a kind for a
// process that is paused. So each process that could get the signal twice is paused, then all are signalled, and
// each is continued once its parent has reacted. What the parent passed on has merged with ours by then.
//
// A job must not be paused: its shell would take it for suspended, and the kernel sends it SIGHUP if its parent
// ends. So a job is signalled after its parent has reacted, and only if it has slept through that.
import { currentSleep, hasBusyThread, isTraced, onlyWaitsForChild } from './activity.js';
import { delay, now } from './clock.js';
import type { SignalName } from './ending.js';
import { Family } from './family.js';
import { readEntry, type TableEntry } from './process-table.js';
import { blocks, handles, sendSignal } from './signals.js';

export type FindProcesses = () => TableEntry[] | Promise<TableEntry[]>;

export interface Recipients {
  readonly members: readonly TableEntry[];
  /** The member whose process group is signalled as a whole, which also reaches what has only just been forked. */
  readonly leaderPid?: number;
  /** Lists the tree anew. */
  readonly find: FindProcesses;
}

const POLL_SECONDS = 0.003;
/** A parent that sleeps on something other than its children may be about to wake, so it gets this long. */
const DOZING_SECONDS = 0.2;
/** A parent that stays busy gets this long. */
export const REACTION_SECONDS = 1;
/** Threads are looked at one by one, so a single look can miss work that passes between them. */
const IDLE_LOOKS = 2;

function isPaused({ pid }: TableEntry): boolean {
  return readEntry(pid)?.state === 'T';
}

class Delivery {
  readonly #family: Family;
  readonly #handlers: ReadonlySet<TableEntry>;
  readonly #knownPids: ReadonlySet<number>;
  readonly #paused = new Set<TableEntry>();
  /** The jobs and their descendants, each with the sleep that it was in before the signal. */
  readonly #deferred = new Map<TableEntry, number | undefined>();
  readonly #doubtful: TableEntry[] = [];

  constructor(
    private readonly signal: SignalName,
    private readonly recipients: Recipients,
    private readonly patience: number,
  ) {
    const { members, leaderPid } = recipients;
    this.#family = new Family(members, leaderPid);
    this.#handlers = new Set(members.filter((entry) => handles(entry, signal)));
    this.#knownPids = new Set(members.map(({ pid }) => pid));
  }

  async run(): Promise<TableEntry[]> {
    try {
      for (const entry of this.recipients.members) this.#prepare(entry);
      if (this.#paused.size > 0) await this.#untilPaused();
      const members = this.recipients.members.filter((entry) => !this.#deferred.has(entry));
      signalAll(this.signal, { ...this.recipients, members });
      await Promise.all(this.#family.roots.map((root) => this.#releaseBelow(root)));
    } finally {
      for (const entry of this.#paused) this.#resume(entry);
    }
    return this.#doubtful;
  }

  #prepare(entry: TableEntry): void {
    const lineage = [entry, ...this.#family.ancestorsOf(entry)];
    const isInJob = entry.group !== this.recipients.leaderPid && lineage.some((each) => this.#family.isJob(each));
    if (isInJob) {
      this.#deferred.set(entry, currentSleep(entry));
      return;
    }
    const couldGetTwo = this.#handlers.has(entry) && this.#hasHandlerAbove(entry);
    // A debugger would report the pause, and what someone else has paused is not ours to continue.
    if (!couldGetTwo || entry.state === 'T' || isTraced(entry)) return;
    if (sendSignal(entry.pid, 'SIGSTOP')) this.#paused.add(entry);
  }

  #hasHandlerAbove(entry: TableEntry): boolean {
    return this.#family.ancestorsOf(entry).some((ancestor) => this.#handlers.has(ancestor));
  }

  /** A signal that is sent before the pause has begun overtakes it. */
  async #untilPaused(): Promise<void> {
    const deadline = now() + this.patience;
    const isOnItsWay = (entry: TableEntry): boolean => ['R', 'D'].includes(readEntry(entry.pid)?.state ?? '');
    while ([...this.#paused].some(isOnItsWay) && now() < deadline) await delay(POLL_SECONDS);
  }

  #resume(entry: TableEntry): void {
    if (this.#paused.delete(entry)) sendSignal(entry.pid, 'SIGCONT');
  }

  /** Lets a process that has the signal react to it, and then sees to its children in the same way. */
  async #releaseBelow(parent: TableEntry): Promise<void> {
    const isKeptBack = (entry: TableEntry): boolean => this.#paused.has(entry) || this.#deferred.has(entry);
    if (!this.#family.descendantsOf(parent).some(isKeptBack)) return;
    await this.#reactionOf(parent);
    await Promise.all(this.#family.childrenOf(parent).map((child) => this.#release(child)));
  }

  async #release(entry: TableEntry): Promise<void> {
    if (!this.#deferred.has(entry)) this.#resume(entry);
    else if (this.#surelyLacksSignal(entry)) return this.#deliverToBranch(entry);
    else if (this.#handlers.has(entry)) this.#doubtful.push(entry);
    else sendSignal(entry.pid, this.signal);
    await this.#releaseBelow(entry);
  }

  #surelyLacksSignal(entry: TableEntry): boolean {
    if (!this.#hasHandlerAbove(entry)) return true;
    const signalWouldWakeIt = this.#handlers.has(entry) && !blocks(entry, this.signal);
    const sleep = this.#deferred.get(entry);
    return signalWouldWakeIt && sleep !== undefined && sleep === currentSleep(entry);
  }

  async #deliverToBranch(top: TableEntry): Promise<void> {
    const members = [top, ...this.#family.descendantsOf(top)];
    const doubtful = await signalOnce(this.signal, { members, find: this.recipients.find }, this.patience);
    this.#doubtful.push(...doubtful);
  }

  /** Resolves when a process has ended, or has done what it does at once on the signal. */
  async #reactionOf(parent: TableEntry): Promise<void> {
    const start = now();
    let idleLooks = 0;
    while (idleLooks < IDLE_LOOKS && now() - start < this.patience) {
      await delay(POLL_SECONDS);
      const alive = await this.recipients.find();
      if (!alive.some(({ pid }) => pid === parent.pid)) return;
      const isIdle = !this.#isReacting(parent, alive, now() - start);
      idleLooks = isIdle ? idleLooks + 1 : 0;
    }
  }

  #isReacting(parent: TableEntry, alive: readonly TableEntry[], elapsed: number): boolean {
    if (hasBusyThread(parent)) return true;
    // Some wrappers, such as `script` and `su`, pause themselves when their child is paused.
    if (parent.state !== 'T' && isPaused(parent)) return sendSignal(parent.pid, 'SIGCONT');
    if (!this.#handlers.has(parent)) return false;
    const runsNewCommand = alive.some((entry) => entry.parent === parent.pid && !this.#knownPids.has(entry.pid));
    if (runsNewCommand) return true;
    return elapsed < DOZING_SECONDS && !onlyWaitsForChild(parent);
  }
}

/** Signals all at the same moment, whatever they pass on. */
export function signalAll(signal: SignalName, { members, leaderPid }: Recipients): void {
  if (leaderPid !== undefined) sendSignal(-leaderPid, signal);
  for (const entry of members) {
    if (entry.group !== leaderPid) sendSignal(entry.pid, signal);
  }
}

/**
 * Gives each member the signal once, and waits at most `patience` seconds for each generation to react.
 * Returns the members that it has not signalled, because their parents may have.
 */
export function signalOnce(signal: SignalName, recipients: Recipients, patience: number): Promise<TableEntry[]> {
  if (recipients.members.length > 1 && patience > 0) return new Delivery(signal, recipients, patience).run();
  signalAll(signal, recipients);
  return Promise.resolve([]);
}
