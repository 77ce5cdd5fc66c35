import type { Owner } from '../../frontend/python/test-messages.js';
import type { Launch } from '../../launch/engine/launch.js';
import { LaunchError } from '../../launch/input/errors.js';
import { now } from '../../process/clock.js';
import {
  caseId,
  isFailure,
  type CaseInfo,
  type CaseResult,
  type Failure,
  type Outcome,
} from '../../protocol/results.js';
import { withLabel } from '../collect.js';
import { toFailure } from '../failures.js';
import type { FileRun } from '../file-run.js';
import { testsOf } from '../test-file.js';
import type { PythonGroup } from './groups.js';

const MOST_FAILURES = 20;
const WITH_THE_OTHERS =
  'The launch ended before its active tests had finished, and launch_testing then fails all of its tests.';

/** Reports the cases of one launch of a Python file. */
export class CaseResults {
  readonly #cases: ReadonlyMap<number, CaseInfo>;
  readonly #results = new Map<string, CaseResult>();
  #running: { readonly id: string; readonly since: number } | undefined;

  constructor(
    private readonly run: FileRun,
    private readonly group: PythonGroup,
    private readonly launch: Launch,
  ) {
    this.#cases = new Map(testsOf([group]).map(({ index, info }) => [index, info]));
  }

  /** The case of a test or a fixture. What is the launch's own has none. */
  caseOf({ case: index, fixture, suite }: Owner): CaseInfo | undefined {
    if (index !== undefined) return this.#cases.get(index);
    if (fixture === undefined || suite === undefined) return undefined;
    const { name, label, location } = this.group.launch;
    return { suite, name: withLabel(fixture, label), launch: name, location: location(), onlyOnFailure: true };
  }

  begin(owner: Owner): void {
    const info = this.caseOf(owner);
    if (!info || this.#hasFailed(info)) return;
    this.#running = { id: caseId(info), since: now() };
    if (!info.onlyOnFailure) this.run.send({ type: 'case-start', case: info, time: this.#running.since });
  }

  /** A case that has failed keeps that result, whatever its teardown then does. */
  async end(info: CaseInfo, outcome: Outcome): Promise<void> {
    if (this.#hasFailed(info)) return;
    const result = this.#resultOf(info, outcome, true);
    if (isFailure(result)) {
      this.run.evidence?.noteFailure();
      await this.run.hold(this.launch, result);
    }
    this.#report(result);
  }

  /** Fails every test, also those that have passed. The one that was running gets the cause, or else the first. */
  failAll(cause: Failure): boolean {
    const open = [...this.#cases.values()].filter((info) => !this.#hasFailed(info));
    const blamed = open.find((info) => caseId(info) === this.#running?.id) ?? open[0];
    if (!blamed) return false;
    this.#report(this.#resultOf(blamed, { status: 'failed', failures: [cause] }, true));
    for (const info of open.filter((each) => each !== blamed)) {
      this.#report(this.#resultOf(info, { status: 'failed', failures: [{ message: WITH_THE_OTHERS }] }, false));
    }
    return true;
  }

  #hasFailed(info: CaseInfo): boolean {
    const result = this.#results.get(caseId(info));
    return result !== undefined && isFailure(result);
  }

  #resultOf(info: CaseInfo, outcome: Outcome, withLogs: boolean): CaseResult {
    const startedAt = this.#running?.id === caseId(info) ? this.#running.since : now();
    const result = { ...info, ...outcome, startedAt, duration: now() - startedAt };
    if (!('failures' in result)) return result;
    const failures = result.failures
      .slice(0, MOST_FAILURES)
      .map((failure, index) => this.#complete(failure, info, withLogs && index === 0));
    return { ...result, failures };
  }

  /** Bounds the message, and adds the last lines of the processes. */
  #complete({ message, location, frames, type }: Failure, info: CaseInfo, withLogs: boolean): Failure {
    const withOutput = withLogs ? this.launch.processes.filter(({ log }) => log.end.offset > 0) : [];
    return { ...toFailure(new LaunchError(message), withOutput, location ?? info.location), frames, type };
  }

  #report(result: CaseResult): void {
    this.#running = undefined;
    this.#results.set(caseId(result), result);
    this.run.report(result);
  }
}
