import type { SourceLocation, StackFrame } from '../text/source-location.js';

/** The end of a process's output, and where to find all of it. */
export interface LogTail {
  readonly process: string;
  readonly path: string;
  readonly lines: readonly string[];
}

/** A file that shows what went wrong. */
export interface Attachment {
  /** Its part in the failure, such as `expected`, `actual` or `difference`. */
  readonly name: string;
  readonly path: string;
  readonly contentType: string;
}

export interface Failure {
  readonly message: string;
  /** The kind of error, such as `TypeError`. */
  readonly type?: string;
  readonly location?: SourceLocation;
  readonly frames?: readonly StackFrame[];
  readonly logs?: readonly LogTail[];
  readonly attachments?: readonly Attachment[];
}

/** A test, or something else that can fail and so has a case in the report: a launch, a hook, a file. */
export interface CaseInfo {
  readonly suite: string;
  /** Unique in its suite. Parameters follow in brackets. */
  readonly name: string;
  /** The name of the launch that it runs against. */
  readonly launch?: string;
  readonly location?: SourceLocation;
  readonly tags?: readonly string[];
  /** It is a launch, a hook or the like, which has no result when it goes well. */
  readonly onlyOnFailure?: boolean;
}

export type Outcome =
  | { readonly status: 'passed' }
  /** It passed on a retry, after these failures. */
  | { readonly status: 'flaky'; readonly failures: readonly Failure[] }
  /** `not-run` is for a test that something else kept from running; `xfailed` failed as it was meant to. */
  | { readonly status: 'skipped' | 'xfailed' | 'not-run'; readonly reason: string }
  /** `failed`: a check did not hold. `error`: the check could not be made. */
  | { readonly status: 'failed' | 'error'; readonly failures: readonly Failure[]; readonly usage?: boolean };

export type CaseResult = CaseInfo &
  Outcome & {
    /** Seconds since the epoch. */
    readonly startedAt: number;
    readonly duration: number;
  };

/** The case that reports a fault of a file as a whole. */
export const FILE_CASE: CaseInfo = { suite: 'file', name: 'load and run' };

/** The case that reports a fault of a launch. */
export function launchCase(launch: string, location?: SourceLocation): CaseInfo {
  return { suite: 'launch', name: launch, launch, location, onlyOnFailure: true };
}

/** Identifies a case within its file. */
export function caseId({ suite, name }: Pick<CaseInfo, 'suite' | 'name'>): string {
  return `${suite}::${name}`;
}

export function isFailure<T extends Outcome>(outcome: T): outcome is T & { status: 'failed' | 'error' } {
  return outcome.status === 'failed' || outcome.status === 'error';
}
