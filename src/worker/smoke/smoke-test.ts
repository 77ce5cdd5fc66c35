import type { Launch } from '../../launch/engine/launch.js';
import { LaunchError } from '../../launch/input/errors.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { now } from '../../process/clock.js';
import { isFailure } from '../../protocol/results.js';
import { expectedNode } from '../../ros/test-node/ready-made/roll-call.js';
import type { FileRun } from '../file-run.js';
import type { LaunchSession } from '../launch-session.js';
import { Observation } from './observation.js';
import { Verdicts } from './verdicts.js';

const NOTHING_STARTED =
  'The launch started no process, so there is nothing to test. ' +
  'Look at its conditions with --print-launch, and at its arguments with --show-args.';
const OVERRUN = 'The launch kept the worker busy while it ran.';

/** One run of a launch file as a test: it comes up, runs for a while, and is stopped. */
class SmokeTest {
  readonly #observation: Observation;
  /** Why the launch ended without being asked to, and without failing. */
  #ownEnd: string | undefined;
  /** Why no process got its time. */
  #cutShort: string | undefined;

  constructor(
    private readonly run: FileRun,
    private readonly session: LaunchSession,
    private readonly launch: Launch,
    startedAt: number,
  ) {
    this.#observation = new Observation(launch, run.assignment.smoke, startedAt);
  }

  async observe(): Promise<void> {
    const { run, session, launch } = this;
    const { scope } = session;
    const step = { subject: 'The smoke test', timeout: Infinity, setting: '--run-for', scope };
    const errors = await run.steps.run(step, () => {
      run.steps.announce(run.assignment.timeout, OVERRUN);
      return scope.track('the wait', (signal) => this.#observation.follow(signal));
    });
    session.errors.push(...errors.filter((error) => !launch.errors.includes(error as Error)));
    const failure = this.#verdicts().results().find(isFailure);
    if (!failure) return;
    run.evidence?.noteFailure();
    await run.hold(launch, failure);
  }

  async finish(): Promise<void> {
    const { run, session, launch } = this;
    this.#noteHowItEnds();
    await session.stop();
    const verdicts = this.#verdicts();
    for (const result of verdicts.results()) run.report(result);
    // A launch that ends itself before it is ready has an error for that, which speaks of tests.
    const outdated = this.#ownEnd && !launch.ready ? [...session.errors] : [];
    await session.close({
      endings: () => (this.#ownEnd ? [`The launch ended by itself, because ${this.#ownEnd}.`] : []),
      errors: (all) => [
        ...all.filter((error) => !verdicts.covers(error) && !outdated.includes(error)),
        ...this.#errors(),
      ],
    });
  }

  #verdicts(): Verdicts {
    const cutShort = (process: LaunchedProcess): string | undefined => {
      const endedTooSoon = this.#ownEnd && !this.#observation.hasComeUp(process);
      return endedTooSoon ? 'the launch ended before it was up' : this.#cutShort;
    };
    return new Verdicts(this.launch, this.#observation, this.run.assignment.smoke.upWithin, cutShort);
  }

  #noteHowItEnds(): void {
    const { run, launch } = this;
    if (run.abortError) this.#cutShort = run.haltReason;
    else if (launch.failed) this.#cutShort = 'the launch failed';
    else this.#ownEnd = launch.shutdownReason;
  }

  /** What is wrong with the launch as a whole. */
  #errors(): unknown[] {
    const { launch, run } = this;
    const { blindness, errors, awaitedTimer } = this.#observation;
    const found = [...errors];
    const hasNamedNode = launch.processes.some((process) => expectedNode(process)?.name);
    if (blindness && hasNamedNode) {
      found.push(new LaunchError(`The named nodes could not be looked for in the ROS graph. ${blindness.message}`));
    }
    const endedOnAnError = launch.failed ?? run.abortError;
    if (launch.processes.length === 0 && !endedOnAnError) found.push(new LaunchError(NOTHING_STARTED));
    else if (this.#ownEnd && awaitedTimer) {
      const message = `The launch ended before ${awaitedTimer.description} had fired, because ${this.#ownEnd}.`;
      found.push(new LaunchError(message, { location: awaitedTimer.location }));
    }
    return found;
  }
}

/** Runs the launch of a session, and reports a case for each of its processes. */
export async function smokeTest(run: FileRun, session: LaunchSession): Promise<void> {
  const description = await session.describe();
  const startedAt = now();
  const isReady = description && (await session.start(description));
  if (!session.launch) return session.close();
  const test = new SmokeTest(run, session, session.launch, startedAt + session.heldSeconds);
  if (isReady) await test.observe();
  await test.finish();
}
