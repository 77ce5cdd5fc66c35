import { delay, now, within } from './clock.js';
import type { SignalName } from './ending.js';
import type { FindProcesses, TableEntry } from './process-table.js';
import { REACTION_SECONDS } from './reaction.js';
import { signalAll, signalOnce } from './signal-once.js';
import { ignores, sendSignal } from './signals.js';
import { Strays } from './strays.js';

/** Seconds from SIGINT to SIGTERM, and from SIGTERM to SIGKILL. */
export interface StopTimeouts {
  readonly sigtermTimeout: number;
  readonly sigkillTimeout: number;
}

/** The process at the head of a tree, which leads a process group. */
interface Leader {
  readonly pid: number;
  readonly exited: Promise<unknown>;
  onSignal(signal: SignalName): void;
}

const POLL_SECONDS = 0.01;
/** Only a process stuck in the kernel, or another user's, outlasts this after SIGKILL. */
const KILL_SECONDS = 2;

/** A launchtest inside this one stops its own processes, in its own order, when it gets SIGINT. */
function isOursToSignal(entry: TableEntry, signal: SignalName): boolean {
  return signal !== 'SIGINT' || !entry.ofInnerRun;
}

class Escalation {
  readonly #strays: Strays;
  #alive: TableEntry[] = [];

  constructor(
    private readonly find: FindProcesses,
    private readonly leader: Leader | undefined,
  ) {
    this.#strays = new Strays(leader?.pid);
  }

  /** Without timeouts, it kills at once. */
  async run(timeouts?: StopTimeouts): Promise<string[]> {
    this.#alive = await this.find();
    if (timeouts && this.#alive.length > 0) await this.#step('SIGINT', timeouts.sigtermTimeout);
    if (timeouts && this.#alive.length > 0) await this.#step('SIGTERM', timeouts.sigkillTimeout);
    if (this.#alive.length > 0) await this.#step('SIGKILL', KILL_SECONDS);
    this.#strays.noteSurvivors(this.#alive);
    return this.#strays.names;
  }

  /** The leader, if it was alive at the last look. */
  get #head(): Leader | undefined {
    return this.#alive.some(({ pid }) => pid === this.leader?.pid) ? this.leader : undefined;
  }

  async #step(signal: SignalName, seconds: number): Promise<void> {
    const { find } = this;
    const members = this.#alive.filter((entry) => isOursToSignal(entry, signal));
    this.#strays.noteBefore(signal, members);
    this.#head?.onSignal(signal);
    const patience = signal === 'SIGKILL' ? 0 : Math.min(REACTION_SECONDS, seconds / 4);
    const delivery = signalOnce(signal, { members, leaderPid: this.#head?.pid, find }, patience);
    for (const { pid, state } of members) {
      if (state === 'T') sendSignal(pid, 'SIGCONT');
    }
    const doubtful = new Set((await delivery).map(({ pid }) => pid));

    const deadline = now() + seconds;
    if (doubtful.size > 0) {
      // If they are still there by then, their parents have most likely not passed the signal on.
      await this.#waitForEnd(signal, deadline - seconds / 2);
      await signalOnce(signal, { members: this.#alive.filter(({ pid }) => doubtful.has(pid)), find }, patience);
    }
    await this.#waitForEnd(signal, deadline);
  }

  /** Time is given only to the leader, and to processes that the signal can end. */
  async #waitForEnd(signal: SignalName, deadline: number): Promise<void> {
    const mayYetEnd = (entry: TableEntry): boolean => !ignores(entry, signal) || !isOursToSignal(entry, signal);
    if (this.#head) await within(deadline - now(), this.#head.exited);
    for (;;) {
      this.#alive = await this.find();
      this.#strays.noteOrphans(this.#alive.filter((entry) => isOursToSignal(entry, signal)));
      if (!this.#alive.some(mayYetEnd) || now() >= deadline) return;
      // A process may have forked between the listing and the signal.
      if (signal === 'SIGKILL') signalAll(signal, { members: this.#alive });
      await delay(POLL_SECONDS);
    }
  }
}

/**
 * Ends the processes that `find` lists with SIGINT, SIGTERM and SIGKILL, each given once, and returns
 * the strays among them: those that had left the leader's tree, or that outlived their parent.
 */
export function escalate(find: FindProcesses, timeouts: StopTimeouts, leader?: Leader): Promise<string[]> {
  return new Escalation(find, leader).run(timeouts);
}

/** Like `escalate`, but with SIGKILL alone. On a busy machine, each further signal would cost a slow look at /proc. */
export function killAll(find: FindProcesses): Promise<string[]> {
  return new Escalation(find, undefined).run();
}
