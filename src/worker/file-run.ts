import { declaredArguments } from '../launch/actions/declare-launch-argument.js';
import type { Launch } from '../launch/engine/launch.js';
import { ArgumentError, LaunchError } from '../launch/input/errors.js';
import { Changes } from '../launch/model/changes.js';
import { dictionary, recordingReads } from '../launch/model/launch-scope.js';
import { now } from '../process/clock.js';
import type { Assignment, Command, WorkerEvent } from '../protocol/events.js';
import { NOT_HELD } from '../protocol/held.js';
import { caseId, isFailure, type CaseInfo, type CaseResult, type Outcome } from '../protocol/results.js';
import { isRosVariable } from '../ros/middleware/process-environment.js';
import type { Channel } from './channel.js';
import { toFailure } from './failures.js';
import { Hold } from './held/hold.js';
import type { LaunchEvidence } from './launch-evidence.js';
import { Steps } from './steps.js';
import { Unreached } from './unreached.js';

/** What a user's shell must set to see a launch's nodes. */
function variablesToJoin({ host: { environment, essentialEnvironment } }: Launch): Record<string, string> {
  const isNeeded = (name: string, value: string): boolean =>
    name in essentialEnvironment || process.env[name] !== value || /DOMAIN|RMW_IMPL/.test(name);
  const all = Object.entries({ ...essentialEnvironment, ...environment });
  return Object.fromEntries(all.filter(([name, value]) => isRosVariable(name) && isNeeded(name, value)));
}

/** The state of the one file that a worker handles. */
export class FileRun {
  readonly steps: Steps;
  /** Processes start here, even if a test changes the worker's directory. */
  readonly startDirectory = process.cwd();
  readonly usedArguments = new Set<string>();
  readonly unreached = new Unreached();
  readonly outcomes = new Map<string, Outcome['status']>();
  /** Notified after each command of the coordinator. */
  readonly changes = new Changes();
  /** Why no further test starts. */
  haltReason: string | undefined;
  /** Set once the run is being cut short. */
  abortError: Error | undefined;
  /** The launch that is running. */
  launch: Launch | undefined;
  /** Of that launch, if the run has an HTML page. */
  evidence: LaunchEvidence | undefined;
  #launches = 0;
  #failures = 0;
  #hold: Hold | undefined;
  #releaseHold: (() => void) | undefined;

  constructor(
    readonly assignment: Assignment,
    private readonly channel: Channel,
  ) {
    this.steps = new Steps(channel, !assignment.inspect);
  }

  get failureCount(): number {
    return this.#failures;
  }

  send(event: WorkerEvent): void {
    this.channel.send(event);
  }

  obey(command: Command): void {
    if (command.type === 'ask-held') void this.#answer(command.id, command.request);
    if (command.type === 'wind-down' || command.type === 'abort') this.haltReason ??= command.reason;
    if (command.type === 'abort') {
      this.abortError = new LaunchError(`Interrupted, because ${command.reason}.`);
      if (command.seconds !== undefined) this.launch?.supervisor.hurry(command.seconds);
      this.steps.abort(this.abortError, command.seconds);
      if (this.launch?.ready === false) void this.launch.shutdown(command.reason, this.abortError);
    }
    if (command.type === 'abort' || command.type === 'release-hold') this.#releaseHold?.();
    this.changes.notify();
  }

  testArgs(launch?: Launch): Record<string, string> {
    return recordingReads(
      { ...dictionary(launch?.resource(declaredArguments).values), ...this.assignment.launchArguments },
      this.usedArguments,
    );
  }

  nextLogDir(): string {
    const { logDir } = this.assignment;
    this.#launches++;
    return this.#launches === 1 ? logDir : `${logDir}.launch-${this.#launches}`;
  }

  report(result: CaseResult): void {
    this.outcomes.set(caseId(result), result.status);
    this.send({ type: 'case-end', result });
    if (!isFailure(result)) return;
    this.#failures++;
    if (this.#failures === this.assignment.maxFailures) this.haltReason ??= 'the limit on failures was reached';
  }

  /** Reports the cases that have no result yet, and took no time. */
  reportRest(cases: readonly CaseInfo[], outcome: Outcome): void {
    for (const info of cases) {
      if (!this.outcomes.has(caseId(info))) this.report({ ...info, ...outcome, startedAt: now(), duration: 0 });
    }
  }

  /** Reports errors that belong to no test, if there are any. */
  reportErrors(
    info: CaseInfo,
    errors: readonly unknown[],
    startedAt = now(),
    usage = errors.some((error) => error instanceof ArgumentError),
  ): void {
    if (errors.length === 0) return;
    this.evidence?.noteFailure();
    const failures = errors.slice(0, 20).map((error) => toFailure(error, [], info.location));
    this.report({
      ...info,
      onlyOnFailure: true,
      status: 'error',
      failures,
      usage,
      startedAt,
      duration: now() - startedAt,
    });
  }

  async #answer(id: number, request: unknown): Promise<void> {
    // Making the test node blocks for a while, and the deadline of what came before the hold may be long past.
    if (this.#hold) this.steps.announce(this.assignment.timeout, 'Working with the held launch kept the worker busy.');
    this.send({ type: 'held-reply', id, reply: (await this.#hold?.reply(request)) ?? NOT_HELD });
  }

  /** With `--hold`, keeps the launch up until the user has had a look. Gives the seconds that this took. */
  async hold(launch: Launch, result?: CaseResult): Promise<number> {
    if (!this.assignment.hold || this.abortError || launch.signal.aborted) return 0;
    const since = now();
    this.send({ type: 'hold', result, environment: variablesToJoin(launch) });
    const hold = new Hold(launch);
    this.#hold = hold;
    await new Promise<void>((resolve) => (this.#releaseHold = resolve));
    this.#hold = undefined;
    this.send({ type: 'released' });
    await hold.close();
    return now() - since;
  }
}
