import type { Launch } from '../../launch/engine/launch.js';
import { AssertionFailure, LaunchError } from '../../launch/input/errors.js';
import type { Action } from '../../launch/model/action.js';
import { outlook } from '../../launch/model/outlook.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { now } from '../../process/clock.js';
import type { CaseInfo, CaseResult, Outcome } from '../../protocol/results.js';
import { expectedNode } from '../../ros/test-node/ready-made/roll-call.js';
import { toFailure } from '../failures.js';
import { casesOf } from './cases.js';
import { badLives, describeLives, endedByItself } from './faults.js';
import { RAISE_THE_LIMIT, type Observation } from './observation.js';

const TOO_LATE: Outcome = {
  status: 'skipped',
  reason: 'it never started, since its turn came only in the shutdown; to wait for it, raise --run-for',
};

function isAbout(error: unknown, process: LaunchedProcess): error is LaunchError {
  if (!(error instanceof LaunchError)) return false;
  // One that could not be started has no output, and so is not cited.
  if (!process.life) return error.message.startsWith(`${process.name} `);
  return error.processes.length === 1 && error.processes[0] === process;
}

/** Turns what was seen of a launch into a result for each of its processes. */
export class Verdicts {
  /** `cutShort` says why a process did not get its time, after "because". */
  constructor(
    private readonly launch: Launch,
    private readonly observation: Observation,
    private readonly upWithin: number,
    private readonly cutShort: (process: LaunchedProcess) => string | undefined,
  ) {}

  results(): CaseResult[] {
    const { processes } = this.launch;
    const { tooLate } = this.launch.resource(outlook);
    const started = processes.map(({ identity, action }) => ({
      description: identity.baseName,
      location: (action as Action).location,
    }));
    return casesOf([...started, ...tooLate]).map((info, index) => {
      const process = processes[index];
      const startedAt = process?.lives[0]?.info.startedAt ?? now();
      const duration = (process?.life?.info.endedAt ?? now()) - startedAt;
      return { ...info, ...(process ? this.#outcomeOf(process, info) : TOO_LATE), startedAt, duration };
    });
  }

  /** Tells whether the case of a process reports this error, or the same fault in its own words. */
  covers(error: unknown): boolean {
    return this.launch.processes.some((process) => isAbout(error, process) && this.#faultsOf(process).length > 0);
  }

  #outcomeOf(process: LaunchedProcess, { location }: CaseInfo): Outcome {
    const faults = this.#faultsOf(process);
    if (faults.length > 0) {
      const failure = toFailure(new AssertionFailure(faults.join('\n'), { processes: [process], location }));
      return { status: 'failed', failures: [failure] };
    }
    const why = this.cutShort(process);
    if (why && !endedByItself(process)) {
      return { status: 'not-run', reason: `cut short, because ${why}` };
    }
    return this.#doubtAbout(process) ?? { status: 'passed' };
  }

  #faultsOf(process: LaunchedProcess): string[] {
    const { launch, observation } = this;
    const faults: string[] = [];
    if (isAbout(launch.failed, process)) faults.push(launch.failed.message);
    const absence = observation.absent.get(process);
    if (absence !== undefined) {
      faults.push(`${process.name} was not in the ROS graph after ${this.upWithin} s.${absence}\n${RAISE_THE_LIMIT}`);
    }
    // A process that is interrupted while it starts cannot be expected to stop well.
    const bad = badLives(process).filter((life) => !this.cutShort(process) || life.stopSignals.length === 0);
    return [...faults, ...describeLives(process, bad)];
  }

  /** What could not be seen does not pass. */
  #doubtAbout(process: LaunchedProcess): Outcome | undefined {
    const { observation } = this;
    const expected = expectedNode(process);
    if (!expected) return undefined;
    const skipped = (reason: string): Outcome => ({ status: 'skipped', reason: `it ended cleanly, but ${reason}` });
    if (!expected.name && observation.lacksUnnamedNode) {
      return skipped('one of the nodes without a name never joined the ROS graph; name them to see which');
    }
    if (observation.hasSeen(process)) return undefined;
    if (observation.blindness) return skipped('the ROS graph could not be looked at');
    return skipped('too soon to be seen in the ROS graph');
  }
}
