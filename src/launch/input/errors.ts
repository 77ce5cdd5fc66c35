import { inspect } from 'node:util';
import type { Attachment } from '../../protocol/results.js';
import type { SourceLocation } from '../../text/source-location.js';

/** A process whose last lines help to explain an error. */
export interface CitedProcess {
  readonly name: string;
  readonly log: { readonly path: string };
}

export interface ErrorDetails {
  readonly processes?: readonly CitedProcess[];
  /** Where the cause is, when the stack does not say. */
  readonly location?: SourceLocation;
  readonly attachments?: readonly Attachment[];
  readonly cause?: unknown;
}

/** An error of launchtest's own. Its message stands alone, and the report adds the output of the cited processes. */
export class LaunchError extends Error {
  override name = 'LaunchError';
  readonly processes: readonly CitedProcess[];
  readonly location: SourceLocation | undefined;
  readonly attachments: readonly Attachment[] | undefined;

  constructor(message: string, { processes = [], location, attachments, cause }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.processes = processes;
    this.location = location;
    this.attachments = attachments;
  }
}

/** The API was used wrongly. This never counts as an expected failure. */
export class UsageError extends LaunchError {
  override name = 'UsageError';
}

/** A launch argument is missing or wrong, and the command line can put it right. */
export class ArgumentError extends UsageError {}

/** The system under test did not do what was asserted. */
export class AssertionFailure extends LaunchError {
  override name = 'AssertionError';
}

/** An error's fields can be given any value. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : inspect(value);
}

export function messageOf(error: unknown): string {
  return textOf(error instanceof Error ? error.message : error);
}
