import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { LaunchDescription } from '../launch/actions/launch-description.js';
import type { Launch } from '../launch/engine/launch.js';
import { LaunchError, UsageError } from '../launch/input/errors.js';
import { ANYTHING, checkOptions, isPlainObject, required, rule, show } from '../launch/input/options.js';
import type { LaunchedProcess } from '../launch/processes/launched-process.js';
import { reviewEndings } from '../launch/processes/review-endings.js';
import { now, schedule } from '../process/clock.js';
import { launchCase } from '../protocol/results.js';
import type { Isolation } from '../ros/middleware/isolation.js';
import { rosNetwork } from '../ros/test-node/network/ros-network.js';
import { FlightRecorder } from '../ros/test-node/replay/flight-recorder.js';
import type { ScopeName } from '../testing/fixtures.js';
import { SHUT_DOWN_BY_TEST } from '../testing/launch-handle.js';
import type { LaunchPlan } from './collect.js';
import { createLaunch, isolateLaunch } from './create-launch.js';
import type { FileRun } from './file-run.js';
import { RunScope, type Session } from './run-scope.js';

const TESTS_FINISHED = 'its tests had finished';
/** A test that is still running this long after its launch has ended is not waiting for that. */
const CUT_OFF_SECONDS = 1;
const DESCRIPTION = rule('a LaunchDescription', (value) => value instanceof LaunchDescription);

/** Has the last word on a launch that has stopped. */
export interface Review {
  /** Judges how the processes ended, and gives warnings. */
  endings(processes: readonly LaunchedProcess[]): string[];
  /** Of all that went wrong, gives what is to be reported as the launch's own. */
  errors(all: readonly unknown[]): readonly unknown[];
}

const REVIEW_OF_TESTS: Review = { endings: reviewEndings, errors: (all) => all };

/** A launch that had to be made before its session. Whoever made it calls `becameReady`. */
export interface PreparedLaunch {
  readonly launch: Launch;
  readonly isolation: Isolation | undefined;
}

/** One launch with all that goes with it: its description, its fixtures, its ROS domain, and its case in the report. */
export class LaunchSession implements Session {
  readonly scope: RunScope;
  launch: Launch | undefined;
  context: unknown;
  readonly errors: unknown[] = [];
  /** For how long it was held before its tests, which counts against no deadline. */
  heldSeconds = 0;
  readonly #startedAt = now();
  #tmpDir: string | undefined;
  #isolation: Isolation | undefined;
  #recorder: FlightRecorder | undefined;
  readonly #failuresBefore: number;
  #stopped = false;

  constructor(
    private readonly run: FileRun,
    readonly plan: LaunchPlan,
    parent: RunScope,
    private readonly prepared?: PreparedLaunch,
  ) {
    const names: ScopeName[] = plan.scope === 'file' ? ['launch'] : ['launch', plan.scope];
    this.scope = new RunScope(run, names, parent, this);
    this.#keep(prepared?.isolation);
    this.#failuresBefore = run.failureCount;
  }

  get tmpDir(): string {
    this.#tmpDir ??= mkdtempSync(join(this.run.assignment.scratchDir, 'tmp-'));
    return this.#tmpDir;
  }

  get endedBy(): Error | undefined {
    const { launch } = this;
    const expected = [undefined, TESTS_FINISHED, SHUT_DOWN_BY_TEST].includes(launch?.shutdownReason);
    return expected ? undefined : (launch!.signal.reason as Error);
  }

  /** Calls the description function. Gives nothing if that fails. */
  async describe(): Promise<LaunchDescription | undefined> {
    const { run, plan, scope } = this;
    let description: LaunchDescription | undefined;
    const step = { subject: 'The description function', timeout: run.assignment.timeout, setting: '--timeout', scope };
    const errors = await run.steps.run(step, async () => {
      // The description function may run programs too.
      this.#keep(await isolateLaunch(run));
      const result: unknown = await plan.generate(scope.fixtures);
      if (result instanceof LaunchDescription) description = result;
      else if (isPlainObject(result)) {
        checkOptions(`The result of ${plan.name}`, result, { description: required(DESCRIPTION), context: ANYTHING });
        description = result.description as LaunchDescription;
        this.context = result.context;
      } else {
        throw new UsageError(
          `${plan.name} must return a LaunchDescription, or { description, context }, but returned ${show(result)}.`,
        );
      }
    });
    this.errors.push(...errors);
    return errors.length === 0 ? description : undefined;
  }

  /** Tells whether the launch became ready. */
  async start(description: LaunchDescription): Promise<boolean> {
    const { run } = this;
    const { timeout } = run.assignment;
    run.steps.announce(
      timeout,
      'The launch kept the worker busy while it started. ' +
        "Look for an endless loop or a blocking call in the description's functions.",
    );
    try {
      const gathering = run.assignment.evidence ? await import('./launch-evidence.js') : undefined;
      this.#isolation?.rejoin();
      if (run.abortError) throw run.abortError;
      const launch = this.prepared?.launch ?? createLaunch(run, this.#isolation);
      this.launch = launch;
      run.launch = launch;
      run.evidence = gathering && new gathering.LaunchEvidence(launch);
      this.#announce('start');
      launch.signal.addEventListener('abort', () => this.#onShutdown(launch));
      this.scope.defer('The teardown of the ROS test node', () => launch.resource(rosNetwork).close());

      const recorder = this.#prepareRecorder(launch);
      await Promise.all([launch.start(description), recorder?.start()]);
      if (!this.prepared) await this.becameReady();
      return true;
    } catch (error) {
      this.#recordStartFailure(error);
      return false;
    }
  }

  /** Resolves when the tests may start. */
  async becameReady(): Promise<void> {
    this.#announce('ready');
    if (this.run.assignment.holdAtStart) this.heldSeconds = await this.run.hold(this.launch!);
  }

  async stop(): Promise<void> {
    if (!this.launch || this.#stopped) return;
    this.#stopped = true;
    this.run.steps.announce(
      this.run.assignment.timeout,
      'The launch kept the worker busy while it stopped. ' +
        'Look for an endless loop or a blocking call in its event handlers.',
    );
    await this.launch.shutdown(TESTS_FINISHED);
  }

  /** Stops the launch if that is still to do, tears down its fixtures, and reports what went wrong in it. */
  async close(review: Review = REVIEW_OF_TESTS): Promise<void> {
    const { run, launch, plan } = this;
    await this.stop();
    const tearDown = await this.scope.end(run.assignment.timeout);
    const warnings = review.endings(launch?.processes ?? []);
    const errors = [...this.errors, ...(launch?.errors ?? []), ...tearDown, ...run.steps.takeUnclaimed()];
    run.reportErrors(launchCase(plan.name, plan.location()), review.errors(errors), this.#startedAt);
    for (const message of warnings) run.send({ type: 'warning', message });
    this.#recorder?.conclude(run.failureCount > this.#failuresBefore);
    run.evidence?.close();
    run.evidence = undefined;
    if (launch) this.#announce('end');
    run.launch = undefined;
    try {
      if (this.#tmpDir) rmSync(this.#tmpDir, { recursive: true, force: true });
    } catch {
      // The coordinator tries again when the run ends, and warns if it cannot either.
    }
  }

  #keep(isolation: Isolation | undefined): void {
    this.#isolation = isolation;
    if (isolation) this.scope.defer('The release of the ROS domain', isolation.release);
  }

  #prepareRecorder(launch: Launch): FlightRecorder | undefined {
    const { recordBytes, kind } = this.run.assignment;
    if (recordBytes === undefined) return undefined;
    const recorder = new FlightRecorder(launch, recordBytes, kind === 'python-test');
    this.#recorder = recorder;
    this.scope.defer('The end of the recording', () => recorder.stop());
    return recorder;
  }

  #recordStartFailure(error: unknown): void {
    const endedWithoutFailing = !this.launch?.failed && this.endedBy;
    const interrupted = error === this.run.abortError;
    if (error instanceof LaunchError && !interrupted && endedWithoutFailing) {
      this.errors.push(new LaunchError(`${error.message} The tests had not started yet.`, error));
    } else if (!this.launch?.errors.includes(error as Error)) {
      this.errors.push(error);
    }
  }

  #onShutdown(launch: Launch): void {
    this.#announce('stopping');
    const { steps } = this.run;
    const { active } = steps;
    const error = this.endedBy;
    if (!error || !active || active.teardown) return;
    if (launch.failed) return steps.fail(error);
    const cutOff = (): void => {
      if (steps.active === active) steps.fail(error);
    };
    void launch.shutdown('').then(() => schedule(CUT_OFF_SECONDS, cutOff));
  }

  #announce(change: 'start' | 'ready' | 'stopping' | 'end'): void {
    this.run.send({ type: 'launch', launch: this.plan.name, change, time: now() });
  }
}
