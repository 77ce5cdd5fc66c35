// What launchtest and python/launchtest_bridge/testing add to the messages of a launch file.
import type { Outcome } from '../../protocol/results.js';
import type { SourceLocation, StackFrame } from '../../text/source-location.js';

export type ToTests =
  /** The first message. Python loads the file and lists its launches. */
  | {
      readonly type: 'tests-open';
      readonly file: string;
      /** The command that the file is to believe it runs under. */
      readonly command: string;
      readonly launchArguments: Readonly<Record<string, string>>;
      readonly environment: Readonly<Record<string, string>>;
      readonly confinedVariables: readonly string[];
      readonly scratchDir: string;
      readonly logDir: string;
      /** The signal on which Python prints the stack of each thread. */
      readonly stackSignal: number;
      /** The deadline of each step, if there is one. */
      readonly timeout?: number;
    }
  /** A launch and its cases go by their places in the listing. */
  | {
      readonly type: 'tests-run';
      readonly launch: number;
      readonly cases: readonly number[];
      readonly holdsAtStart: boolean;
    }
  /** Python waits for this after each failure, and with `holdsAtStart` before the active tests. */
  | { readonly type: 'tests-proceed' }
  /** No further test is to start. */
  | { readonly type: 'tests-halt' };

export interface ListedCase {
  readonly suite: string;
  /** Without the parameters. */
  readonly name: string;
  readonly phase: 'active' | 'post-shutdown';
  readonly tags: readonly string[];
  readonly location?: SourceLocation;
}

export interface ListedLaunch {
  /** The parameters as they appear in names. Empty if there are none. */
  readonly label: string;
  readonly cases: readonly ListedCase[];
  readonly location?: SourceLocation;
}

/** Whose step or result something is: a case's, a fixture's of a class or a module, or else the launch's. */
export interface Owner {
  readonly case?: number;
  readonly fixture?: string;
  readonly suite?: string;
}

/** Python has begun a piece of the user's code, and speaks again within `seconds`. */
export interface TestStep {
  readonly type: 'tests-step';
  readonly subject: string;
  readonly owner: Owner;
  readonly seconds?: number;
}

/** The launch ended before the active tests did. */
export interface Death {
  /** Where the test that was running had got to. There are none if the tests had not started. */
  readonly frames?: readonly StackFrame[];
  /** The time in which `ReadyToTest` was not reached, if that ended the launch. */
  readonly readySeconds?: number;
}

export type FromTests =
  | TestStep
  | { readonly type: 'tests-listed'; readonly launches: readonly ListedLaunch[] }
  /** The active tests begin, or have ended. */
  | { readonly type: 'tests-ready' | 'tests-stopping' }
  | { readonly type: 'tests-result'; readonly owner: Owner; readonly outcome: Outcome }
  /** A test has read the exit code of a process. */
  | { readonly type: 'tests-noticed'; readonly pid: number }
  /** The last message. `read` has the launch arguments that were read. */
  | { readonly type: 'tests-end'; readonly read: readonly string[]; readonly died?: Death };
