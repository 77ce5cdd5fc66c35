import type { Death, FromTests } from '../../frontend/python/test-messages.js';
import { OpaqueFunction } from '../../launch/actions/flow.js';
import { LaunchDescription } from '../../launch/actions/launch-description.js';
import { ArgumentError, LaunchError } from '../../launch/input/errors.js';
import { launchCase } from '../../protocol/results.js';
import type { FileRun } from '../file-run.js';
import { LaunchSession } from '../launch-session.js';
import type { RunScope } from '../run-scope.js';
import { testsOf } from '../test-file.js';
import { CaseResults } from './case-results.js';
import { describeDeath, REVIEW_OF_WHOLE_RUN, unnoticedEndings } from './endings.js';
import type { PythonGroup } from './groups.js';
import type { Loss } from './listener.js';
import { closeUnused, errorOf, type OpenFile } from './open-file.js';

const LAUNCH_FAILED = 'the launch failed';

/** One launch of a Python file. Python runs the tests at its own pace, and this follows and reports. */
class PythonLaunch {
  readonly #session: LaunchSession;
  readonly #results: CaseResults;
  /** The pids of the processes whose exit codes a test has read. */
  readonly #noticed = new Set<number>();
  /** Why tests were left out, if the launch or Python broke off. */
  #breakReason: string | undefined;

  constructor(
    private readonly run: FileRun,
    private readonly group: PythonGroup,
    private readonly opened: OpenFile,
    fileScope: RunScope,
  ) {
    this.#session = new LaunchSession(run, group.launch, fileScope, opened);
    this.#results = new CaseResults(run, group, opened.launch);
  }

  get #holdsAtStart(): boolean {
    return this.run.assignment.holdAtStart ?? false;
  }

  /** Runs the launch with this place in the listing. Gives the reason if it broke off. */
  async execute(place: number): Promise<string | undefined> {
    const { listener, launch } = this.opened;
    const session = this.#session;
    const attach = new OpaqueFunction({
      function: (context) => listener.python.attach(context, (error) => this.#addError(error)),
    });
    if (await session.start(new LaunchDescription([attach]))) {
      const cases = testsOf([this.group]).map(({ index }) => index);
      listener.python.tell({ type: 'tests-run', launch: place, cases, holdsAtStart: this.#holdsAtStart });
      await this.#follow();
    } else this.#breakReason = LAUNCH_FAILED;
    await listener.stop();
    await session.stop();
    session.errors.push(...unnoticedEndings(launch, this.#noticed));
    await session.close(this.#breakReason ? undefined : REVIEW_OF_WHOLE_RUN);
    return this.#breakReason;
  }

  async #follow(): Promise<void> {
    for (;;) {
      const message = await this.opened.listener.next();
      if (message.type === 'lost') return this.#lose(message);
      if (message.type === 'tests-end') return this.#end(message.read, message.died);
      await this.#take(message);
    }
  }

  async #take(message: FromTests): Promise<void> {
    if (message.type === 'tests-step') this.#results.begin(message.owner);
    else if (message.type === 'tests-ready') await this.#becameReady();
    else if (message.type === 'tests-noticed') this.#noticed.add(message.pid);
    else if (message.type === 'tests-result') {
      const info = this.#results.caseOf(message.owner);
      if (info) await this.#results.end(info, message.outcome);
      else this.#breakOff(errorOf(message.outcome), LAUNCH_FAILED);
      if ('failures' in message.outcome) this.opened.listener.proceed();
    }
  }

  async #becameReady(): Promise<void> {
    await this.#session.becameReady();
    if (this.#holdsAtStart) this.opened.listener.proceed();
  }

  async #end(read: readonly string[], death: Death | undefined): Promise<void> {
    const { listener, launch } = this.opened;
    for (const name of read) this.run.usedArguments.add(name);
    // After a death a test is still running, and there is no use in waiting for it.
    if (!death) return listener.awaitExit();
    await this.#session.stop();
    const cause = describeDeath(death, launch, listener.python.shutdownReason);
    this.#breakReason = LAUNCH_FAILED;
    if (!this.#results.failAll(cause)) this.#addError(new LaunchError(cause.message));
  }

  async #lose({ status, message, location, reason }: Loss): Promise<void> {
    const { listener } = this.opened;
    const info = this.#results.caseOf(listener.step.owner);
    if (info) await this.#results.end(info, { status, failures: [{ message, location }] });
    this.#breakOff(info || this.#breakReason ? undefined : new LaunchError(message, { location }), reason);
    // The file's shutdown handlers get their turn before Python is stopped.
    if (this.run.abortError) await this.#session.stop();
  }

  #breakOff(error: Error | undefined, reason: string): void {
    if (error) this.#addError(error);
    this.#breakReason ??= reason;
  }

  /** After a wrong argument, Python's own complaint of it would say the same again. */
  #addError(error: unknown): void {
    const { errors } = this.#session;
    if (!errors.some((earlier) => earlier instanceof ArgumentError)) errors.push(error);
  }
}

/** Another process lists the file anew. Its parameters may come in another order, or have other values. */
function findLaunch({ listed, index }: PythonGroup, { launches }: OpenFile): number | undefined {
  const sameLabel = launches.findIndex(({ label }) => label === listed.label);
  const place = sameLabel >= 0 ? sameLabel : index;
  const namesOf = (each = listed): string => each.cases.map(({ suite, name }) => `${suite}.${name}`).join();
  return launches[place] && namesOf(launches[place]) === namesOf() ? place : undefined;
}

/** Gives the reason if the launch broke off. */
async function attempt(
  run: FileRun,
  group: PythonGroup,
  open: () => Promise<OpenFile>,
  fileScope: RunScope,
): Promise<string | undefined> {
  const fail = (error: unknown): string => {
    run.reportErrors(launchCase(group.launch.name, group.launch.location()), [error]);
    return LAUNCH_FAILED;
  };
  let opened: OpenFile;
  try {
    opened = await open();
  } catch (error) {
    return fail(error);
  }
  const place = findLaunch(group, opened);
  if (place !== undefined) return new PythonLaunch(run, group, opened, fileScope).execute(place);
  await closeUnused(opened);
  return fail(new LaunchError('The file is loaded anew for each launch, and this time it had other tests.'));
}

/** Runs the selected tests of one launch, in a Python process that `open` gives. */
export async function runPythonGroup(
  run: FileRun,
  group: PythonGroup,
  open: () => Promise<OpenFile>,
  fileScope: RunScope,
): Promise<void> {
  const breakReason = run.haltReason ?? (await attempt(run, group, open, fileScope));
  const reason = breakReason ?? run.haltReason ?? 'unittest passed it over';
  const cases = testsOf([group]).map(({ info }) => info);
  run.reportRest(cases, { status: 'not-run', reason: `not run, because ${reason}` });
}
