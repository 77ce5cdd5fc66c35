// Gives each process of a tree a signal once, though some wrappers pass signals on and others do not.
//
// Nothing shows beforehand which kind a wrapper is. But the kernel keeps at most one signal of a kind for a
// process that is paused. So each process that could get the signal twice is paused, then all are signalled, and
// each is continued once its parent has reacted. What the parent passed on has merged with ours by then.
//
// A job must not be paused: its shell would take it for suspended, and the kernel sends it SIGHUP if its parent
// ends. So a job is signalled after its parent has reacted, and only if it has slept through that.
//
// A terminal emulator that ends takes its program along with SIGHUP. So that program goes first.
import { currentSleep, hasBusyThread, isTraced } from './activity.js';
import { delay, now } from './clock.js';
import type { SignalName } from './ending.js';
import { Family } from './family.js';
import { readEntry, type FindProcesses, type TableEntry } from './process-table.js';
import { reactionOf } from './reaction.js';
import { blocks, handles, ignores, sendSignal } from './signals.js';

interface Recipients {
  readonly members: readonly TableEntry[];
  /** The member whose process group is signalled as a whole, which also reaches what has only just been forked. */
  readonly leaderPid?: number;
  /** Lists the tree anew. */
  readonly find: FindProcesses;
}

const POLL_SECONDS = 0.003;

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
    const inTerminals = this.recipients.members.filter((entry) => this.#wouldLoseTerminal(entry));
    if (inTerminals.length > 0) await this.#deliverBeforeOthers(inTerminals);
    else await this.#deliverToAll();
    return this.#doubtful;
  }

  #wouldLoseTerminal(entry: TableEntry): boolean {
    if (!this.#family.hasOwnTerminal(entry)) return false;
    const emulator = this.#family.ancestorsOf(entry)[0]!;
    // A launcher above would take the early end for a death, and act on that.
    if (ignores(emulator, this.signal) || this.#hasHandlerAbove(emulator)) return false;
    return this.#family.branchOf(entry).some((each) => this.#handlers.has(each));
  }

  async #deliverBeforeOthers(tops: readonly TableEntry[]): Promise<void> {
    const outermost = tops.filter((top) => !this.#family.ancestorsOf(top).some((each) => tops.includes(each)));
    const served = new Set(outermost.flatMap((top) => this.#family.branchOf(top)).map(({ pid }) => pid));
    const deadline = now() + 2 * this.patience;
    await Promise.all(outermost.map((top) => this.#deliverToBranch(top)));

    // An emulator that is still busy is showing the last output, or ending by itself.
    const emulators = outermost.map((top) => this.#family.ancestorsOf(top)[0]!);
    let alive: TableEntry[];
    let isOver: boolean;
    do {
      await delay(POLL_SECONDS);
      alive = await this.recipients.find();
      isOver = !alive.some(({ pid }) => served.has(pid)) && !emulators.some(hasBusyThread);
    } while (!isOver && now() < deadline);

    const members = alive.filter(({ pid }) => this.#knownPids.has(pid) && !served.has(pid));
    const leaderPid = members.find(({ pid }) => pid === this.recipients.leaderPid)?.pid;
    await this.#deliverTo({ members, leaderPid });
  }

  async #deliverToAll(): Promise<void> {
    try {
      for (const entry of this.recipients.members) this.#prepare(entry);
      if (this.#paused.size > 0) await this.#untilPaused();
      this.#send();
      await Promise.all(this.#family.roots.map((root) => this.#releaseBelow(root)));
    } finally {
      for (const entry of this.#paused) this.#resume(entry);
    }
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

  /** The paused get it first, since a parent such as `timeout` continues them as soon as it has the signal. */
  #send(): void {
    const { members, leaderPid } = this.recipients;
    for (const { pid, group } of this.#paused) {
      if (group !== leaderPid) sendSignal(pid, this.signal);
    }
    const running = members.filter((entry) => !this.#isKeptBack(entry));
    signalAll(this.signal, { members: running, leaderPid });
  }

  #isKeptBack(entry: TableEntry): boolean {
    return this.#paused.has(entry) || this.#deferred.has(entry);
  }

  #resume(entry: TableEntry): void {
    if (this.#paused.delete(entry)) sendSignal(entry.pid, 'SIGCONT');
  }

  /** Lets a process that has the signal react to it, and then sees to its children in the same way. */
  async #releaseBelow(parent: TableEntry): Promise<void> {
    if (!this.#family.descendantsOf(parent).some((entry) => this.#isKeptBack(entry))) return;
    const { recipients, patience } = this;
    await reactionOf(parent, {
      handlesSignal: this.#handlers.has(parent),
      earlierPids: this.#knownPids,
      find: recipients.find,
      patience,
    });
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

  #deliverToBranch(top: TableEntry): Promise<void> {
    return this.#deliverTo({ members: this.#family.branchOf(top) });
  }

  async #deliverTo(some: Omit<Recipients, 'find'>): Promise<void> {
    const doubtful = await signalOnce(this.signal, { ...some, find: this.recipients.find }, this.patience);
    this.#doubtful.push(...doubtful);
  }
}

/** Signals all at the same moment, whatever they pass on. */
export function signalAll(signal: SignalName, { members, leaderPid }: Omit<Recipients, 'find'>): void {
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
