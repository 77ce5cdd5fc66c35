import { now } from '../../process/clock.js';
import { describeEnding, endingSignal, type SignalName } from '../../process/ending.js';
import type { Usage } from '../../process/usage.js';
import type { ProcInfo } from './proc-info.js';

/** One run of a process, from its start to its end. */
export class Life {
  readonly info: { -readonly [Key in keyof ProcInfo]: ProcInfo[Key] };
  /** `info` as tests get it. A test that reads how the life ended has had its chance to assert on that. */
  readonly record: ProcInfo;
  /** The signals that launchtest sent to stop it, in order. */
  readonly stopSignals: SignalName[] = [];
  /** The signals that a test or an action sent. */
  readonly userSignals: SignalName[] = [];
  /** A test has looked at how it ended, or an error has reported it, so it needs no warning. */
  accounted = false;
  /** A test has waited for its end. */
  awaited = false;

  /** `usage` stays up to date. A test's `$` has none. */
  constructor(
    start: Pick<ProcInfo, 'name' | 'cmd' | 'cwd' | 'pid' | 'restarts' | 'logFile'>,
    readonly usage?: Usage,
  ) {
    this.info = { ...start, running: true, exitCode: null, signal: null, startedAt: now(), endedAt: null };
    this.record = new Proxy(this.info, {
      get: (info, key) => {
        this.accounted ||= !info.running && (key === 'exitCode' || key === 'signal');
        return Reflect.get(info, key);
      },
    });
  }

  /** It exited with 0, or ended on the first stop signal that launchtest sent. */
  get endedCleanly(): boolean {
    const [first] = this.stopSignals;
    const obeyed = first !== undefined && endingSignal(this.info) === first;
    return this.info.exitCode === 0 || obeyed;
  }

  /** It ended badly, and not on a signal that a test sent, and no test has looked at that. */
  get overlooked(): boolean {
    const endedBadly = !this.info.running && !this.endedCleanly;
    const wasAskedTo = this.userSignals.some((signal) => signal === endingSignal(this.info));
    return endedBadly && !wasAskedTo && !this.accounted;
  }

  /** How it ended, worded to follow the process's name. */
  get fate(): string {
    if (this.info.running) return 'is still running';
    const ending = describeEnding(this.info);
    return this.stopSignals.length > 0 ? `was stopped (it ${ending})` : ending;
  }

  /** Says how it ended, and what it took to stop it. It follows the process's name. */
  describe(): string {
    const { stopSignals } = this;
    const ending = describeEnding(this.info);
    if (stopSignals.length > 1) {
      const ignored = stopSignals.slice(0, -1).join(' or ');
      return `did not stop on ${ignored} in time, and after ${stopSignals.at(-1)} it ${ending}`;
    }
    return stopSignals.length === 1 ? `${ending} during its shutdown` : ending;
  }
}
