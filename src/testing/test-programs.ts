import { channel } from 'node:diagnostics_channel';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ProcessAction } from '../launch/actions/execute-process.js';
import type { CommandPlan } from '../launch/actions/plan-process.js';
import type { ProcessOptions } from '../launch/actions/process-options.js';
import { messageOf } from '../launch/input/errors.js';
import { listOf, SECONDS, type Schema } from '../launch/input/options.js';
import { ESSENTIAL_ACTION_CHANNEL, ROLE } from '../launch/model/action.js';
import type { ActionRole, LaunchContext, Substitutable } from '../launch/model/contract.js';
import { TEXT } from '../launch/model/substitution.js';
import type { LaunchedProcess } from '../launch/processes/launched-process.js';
import { schedule } from '../process/clock.js';
import { readTail } from '../process/log-text.js';
import { isFailure, type CaseResult } from '../protocol/results.js';

/** Options of every test program. */
export interface TestProgramOptions extends ProcessOptions {
  readonly arguments?: readonly Substitutable[];
  /** Seconds after which the program is stopped and counts as an error. Default 60. */
  readonly timeout?: number;
}

interface ProgramRun {
  readonly process: LaunchedProcess;
  /** Call it once the process has finished. */
  results(): Promise<CaseResult[]>;
}

/** The test programs that a launch has started. */
export const programRuns = (): ProgramRun[] => [];
const reportPaths = (): Map<object, string> => new Map();

const DEFAULT_TIMEOUT = 60;

/** The base of the actions that run a test program. The launch waits for it, and its cases join the report. */
export abstract class TestProgram<
  Options extends TestProgramOptions = TestProgramOptions,
> extends ProcessAction<Options> {
  /** @internal */
  constructor(options: Options, schema: Schema) {
    super(options, { ...schema, arguments: listOf(TEXT), timeout: SECONDS });
    channel(ESSENTIAL_ACTION_CHANNEL).publish(this);
  }

  /** @internal */
  override get [ROLE](): ActionRole {
    return 'test-program';
  }

  /** @internal A command that writes a JUnit report to this path. Its name is that of the suite. */
  protected abstract commandFor(report: string, context: LaunchContext): Promise<CommandPlan>;

  /** @internal */
  protected async command(context: LaunchContext): Promise<CommandPlan> {
    const { launch, execution } = context;
    const paths = launch.resource(reportPaths);
    const report = join(launch.host.scratchDir, `test-program-${paths.size}.xml`);
    paths.set(execution, report);
    rmSync(report, { force: true });
    return this.commandFor(report, context);
  }

  /** @internal */
  protected override started(process: LaunchedProcess, { launch, execution }: LaunchContext): void {
    const { timeout = DEFAULT_TIMEOUT }: TestProgramOptions = this.options;
    let timedOut = false;
    const cancelDeadline = schedule(launch.host.deadlines ? timeout : Infinity, () => {
      timedOut = !process.finished;
      if (timedOut && process.control) void process.control.stop();
    });
    launch.onStopped(cancelDeadline);
    const report = launch.resource(reportPaths).get(execution)!;
    const results = (): Promise<CaseResult[]> => this.#results(process, report, timedOut ? timeout : undefined);
    launch.resource(programRuns).push({ process, results });
  }

  /** `exceeded` is the timeout, if the program was stopped at it. */
  async #results(process: LaunchedProcess, report: string, exceeded: number | undefined): Promise<CaseResult[]> {
    const life = process.life!;
    life.accounted = true;
    const fate = exceeded === undefined ? process.fate : `was stopped at its timeout of ${exceeded} s`;
    const error = (problem: string): CaseResult => this.#errorCase(process, `${process.name} ${fate}${problem}`);
    let cases: CaseResult[];
    try {
      cases = await readReport(process, report);
    } catch (cause) {
      return [error(`, and its report cannot be read: ${messageOf(cause)}`)];
    }
    if (cases.length === 0) return [error(' without reporting any test')];
    if (exceeded !== undefined) return [...cases, error('')];
    const failedUnreported = life.info.exitCode !== 0 && !cases.some(isFailure);
    return failedUnreported ? [...cases, error(', although none of its tests failed')] : cases;
  }

  /** A case that stands for the run of the program itself. */
  #errorCase({ name, log, life, identity }: LaunchedProcess, message: string): CaseResult {
    const { location } = this;
    const { startedAt, endedAt } = life!.info;
    const logs = [{ process: name, path: log.path, lines: readTail(log.path, 20) }];
    return {
      suite: identity.baseName,
      name: 'run',
      onlyOnFailure: true,
      location,
      status: 'error',
      failures: [{ message, location, logs }],
      startedAt,
      duration: (endedAt ?? startedAt) - startedAt,
    };
  }
}

async function readReport({ identity, life }: LaunchedProcess, report: string): Promise<CaseResult[]> {
  if (!existsSync(report)) return [];
  const { readJunitCases } = await import('./junit-cases.js');
  return readJunitCases(report, { suite: identity.baseName, cwd: identity.cwd, startedAt: life!.info.startedAt });
}
