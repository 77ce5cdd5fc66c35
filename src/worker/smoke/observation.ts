import type { Launch } from '../../launch/engine/launch.js';
import { LaunchError } from '../../launch/input/errors.js';
import type { Outstanding } from '../../launch/model/outlook.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { delay, now } from '../../process/clock.js';
import type { SmokeSettings } from '../../protocol/events.js';
import { rosNetwork } from '../../ros/test-node/network/ros-network.js';
import { expectedNode, RollCall } from '../../ros/test-node/ready-made/roll-call.js';
import { badLives } from './faults.js';

/** Neither the graph nor the clock gives notice of a change. */
const LOOK_SECONDS = 0.05;
/** A node without a name cannot fail for being absent, so it is not waited for as long. */
const UNNAMED_SECONDS = 10;

export const RAISE_THE_LIMIT = 'If it needs longer, raise --up-within.';

function notDone({ description, location }: Outstanding, seconds: number): LaunchError {
  const message = `The launch was not up after ${seconds} s: ${description} is not done. ${RAISE_THE_LIMIT}`;
  return new LaunchError(message, { location });
}

/** Follows a launch while it comes up and runs, and keeps what it has seen of each process. */
export class Observation {
  /** What went wrong, but in no one process. */
  readonly errors: unknown[] = [];
  /** The nodes that were waited for in vain, with what the graph held instead. */
  readonly absent = new Map<LaunchedProcess, string>();
  /** A node without a name is missing, and the graph does not tell whose it is. */
  lacksUnnamedNode = false;
  /** Why the graph cannot be seen. */
  blindness: Error | undefined;
  readonly #rollCall: RollCall;
  readonly #up = new Set<LaunchedProcess>();
  readonly #deadline: number;
  #pastDeadline = false;

  constructor(
    private readonly launch: Launch,
    private readonly settings: SmokeSettings,
    /** Time for which the launch was held does not count. */
    private readonly startedAt: number,
  ) {
    this.#rollCall = new RollCall(launch.resource(rosNetwork));
    this.#deadline = startedAt + settings.upWithin;
  }

  hasSeen(process: LaunchedProcess): boolean {
    return this.#rollCall.hasSeen(process);
  }

  hasComeUp(process: LaunchedProcess): boolean {
    return process.ready && (this.#up.has(process) || !expectedNode(process));
  }

  /** The first timer that it was still waiting for. */
  get awaitedTimer(): Outstanding | undefined {
    return this.#pastDeadline ? undefined : this.launch.pendingTimers()[0];
  }

  /** Resolves when the launch has run for its time since the last process came up, or has nothing left to run. */
  async follow(signal: AbortSignal): Promise<void> {
    const { launch } = this;
    let upSince = now();
    let known = 0;
    try {
      while (!launch.signal.aborted) {
        const { isUp, awaited } = this.#look();
        if (!isUp || awaited !== known) upSince = now();
        known = awaited;
        const hasRunItsTime = now() - upSince >= this.settings.runFor;
        if (isUp && (hasRunItsTime || this.#hasRunOut())) break;
        await delay(LOOK_SECONDS, signal);
      }
    } finally {
      this.#rollCall.close();
    }
  }

  /** `awaited` counts the processes that the run waits for. A chain of them that never ends must not prolong it. */
  #look(): { isUp: boolean; awaited: number } {
    const { processes } = this.launch;
    this.#callTheRoll();
    for (const process of processes) {
      if (!this.#up.has(process) && this.#isDoneStarting(process)) this.#up.add(process);
    }
    const awaited = processes.filter(({ lives }) => (lives[0]?.info.startedAt ?? now()) < this.#deadline);
    const hasMoreToStart = this.#hasMoreToStart();
    const isUp = !hasMoreToStart && awaited.every((process) => this.#up.has(process));
    return { isUp, awaited: awaited.length };
  }

  #callTheRoll(): void {
    if (this.blindness) return;
    try {
      this.#rollCall.take(this.launch.processes);
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
      this.blindness = error;
    }
  }

  /** For better or worse. */
  #isDoneStarting(process: LaunchedProcess): boolean {
    if (process.finished || badLives(process).length > 0) return true;
    const [firstLife] = process.lives;
    if (!firstLife) return false;
    const expected = expectedNode(process);
    if (!expected || this.blindness) return true;
    if (this.hasSeen(process)) return this.#rollCall.hasStarted(process);
    const { upWithin } = this.settings;
    const limit = expected.name ? upWithin : Math.min(upWithin, UNNAMED_SECONDS);
    if (now() - Math.max(firstLife.info.startedAt, this.startedAt) < limit) return false;
    if (expected.name) this.absent.set(process, this.#rollCall.explain(expected));
    else this.lacksUnnamedNode = true;
    return true;
  }

  #hasMoreToStart(): boolean {
    const [first] = [...this.launch.pendingWork(), ...this.launch.pendingTimers()];
    if (now() < this.#deadline) return first !== undefined;
    // What is set going after the deadline is no part of coming up.
    if (first && !this.#pastDeadline) this.errors.push(notDone(first, this.settings.upWithin));
    this.#pastDeadline = true;
    return false;
  }

  #hasRunOut(): boolean {
    const { launch } = this;
    return launch.processes.every(({ finished }) => finished) && !launch.mayStartProcesses;
  }
}
