// A matcher that writes files must not do so for a value that `expect.poll` is about to replace.
import type { MatcherContext, SyncExpectationResult } from 'expect';
import { CallSite } from '../../launch/input/call-site.js';
import { LaunchError } from '../../launch/input/errors.js';
import type { Attachment } from '../../protocol/results.js';

declare module 'expect' {
  interface MatcherState {
    /** The matcher is being called by `expect.poll`, which will call it again. */
    isPolling?: boolean;
    /** Where `expect.poll` was called, which the stack of a later try does not show. */
    pollSite?: CallSite;
  }
}

export interface MatcherResult extends SyncExpectationResult {
  /** It has left something undone, and wants to be called once more if this value is the last. */
  readonly provisional?: boolean;
  /** It may be filled when the message is made. */
  readonly attachments?: readonly Attachment[];
}

/** Whether a mismatch fails the test. An asymmetric matcher, whose context has no `isNot`, only picks values. */
export function isDecisive({ isNot, isPolling }: MatcherContext): boolean {
  return isNot === false && !isPolling;
}

/** Where the user's code called a matcher. For `.resolves` and `.rejects`, Jest has made an error there. */
export function siteOf({ pollSite, error }: MatcherContext): CallSite {
  return pollSite ?? new CallSite(error);
}

export function resultIn(error: unknown): Partial<MatcherResult> | undefined {
  return (Object(error) as { matcherResult?: MatcherResult }).matcherResult;
}

/** The files that a failure has left. */
export function attachmentsOf(error: unknown): readonly Attachment[] | undefined {
  const attachments = error instanceof LaunchError ? error.attachments : resultIn(error)?.attachments;
  return attachments?.length ? attachments : undefined;
}
