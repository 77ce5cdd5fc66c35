import { channel } from 'node:diagnostics_channel';
import { existsSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ProcessAction } from '../launch/actions/execute-process.js';
import type { CommandPlan } from '../launch/actions/plan-process.js';
import type { ProcessOptions } from '../launch/actions/process-options.js';
import { messageOf } from '../launch/input/errors.js';
import { listOf, required, SECONDS } from '../launch/input/options.js';
import { ESSENTIAL_ACTION_CHANNEL, ROLE } from '../launch/model/action.js';
import type { ActionRole, LaunchContext, Substitutable } from '../launch/model/contract.js';
import { describeText, TEXT } from '../launch/model/substitution.js';
import type { LaunchedProcess } from '../launch/processes/launched-process.js';
import { schedule } from '../process/clock.js';
import { readTail } from '../process/log-text.js';
import { isFailure, type CaseResult } from '../protocol/results.js';

/** Options of `GTest` and `PyTest`. */
export interface TestProgramOptions extends ProcessOptions {
  /** The gtest executable, or the file or folder for pytest. */
  readonly path: Substitutable;
  readonly arguments?: readonly Substitutable[];
  /** Seconds after which the program is stopped and counts as an error. Default 60. */
  readonly timeout?: number;
}

export interface ProgramRun {
  readonly process: LaunchedProcess;
  /** Call it once the process has finished. */
  results(): Promise<CaseResult[]>;
}

/** The test programs that a launch has started. */
export const programRuns = (): ProgramRun[] => [];
const reportPaths = (): Map<object, string> => new Map();

const DEFAULT_TIMEOUT = 60;

/** The base of the actions that run a test program. The launch waits for it, and its cases join the report. */
export abstract class TestProgram extends ProcessAction<TestProgramOptions> {
  constructor(options: TestProgramOptions) {
    super(options, { path: required(TEXT), arguments: listOf(TEXT), timeout: SECONDS });
    channel(ESSENTIAL_ACTION_CHANNEL).publish(this);
  }

  /** @internal */
  override get [ROLE](): ActionRole {
    return 'test-program';
  }

  /** @internal */
  protected abstract words(report: string): Substitutable[];

  override describe(): string {
    return basename(describeText(this.options.name ?? this.options.path));
  }

  /** @internal */
  protected async command(context: LaunchContext): Promise<CommandPlan> {
    const { launch, execution } = context;
    const paths = launch.resource(reportPaths);
    const report = join(launch.host.scratchDir, `test-program-${paths.size}.xml`);
    paths.set(execution, report);
    rmSync(report, { force: true });
    const { name, path, arguments: extra = [] } = this.options;
    return { cmd: [...this.words(report), ...extra], name: name ?? basename(await context.perform(path)) };
  }

  /** @internal */
  protected override started(process: LaunchedProcess, { launch, execution }: LaunchContext): void {
    const { timeout = DEFAULT_TIMEOUT } = this.options;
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

/** Runs a GoogleTest executable inside the launch, and merges its cases into the report. */
export class GTest extends TestProgram {
  /** @internal */
  protected words(report: string): Substitutable[] {
    return [this.options.path, `--gtest_output=xml:${report}`];
  }
}

/** Runs pytest inside the launch, with the `python3` on `PATH`, and merges its cases into the report. */
export class PyTest extends TestProgram {
  /** @internal */
  protected words(report: string): Substitutable[] {
    return [
      'python3',
      '-m',
      'pytest',
      this.options.path,
      `--junit-xml=${report}`,
      '-o',
      'junit_family=xunit1',
      '-p',
      'no:cacheprovider',
    ];
  }
}
