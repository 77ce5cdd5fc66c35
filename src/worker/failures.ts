import { inspect } from 'node:util';
import { userFrames } from '../launch/input/call-site.js';
import { LaunchError, textOf, type CitedProcess } from '../launch/input/errors.js';
import { readTail } from '../process/log-text.js';
import { stripAnsi } from '../process/plain-text.js';
import type { Failure } from '../protocol/results.js';
import { briefMessageOf } from '../testing/expect/long-lists.js';
import { attachmentsOf } from '../testing/expect/tries.js';
import type { SourceLocation } from '../text/source-location.js';

const LONGEST_MESSAGE = 16_000;
const TAILS = { processes: 4, lines: 15 };
const CAUSES = { each: 3, depth: 3 };

/** A check that did not hold, from any assertion library, as opposed to code that broke. */
export function isAssertion(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (textOf(error.name).includes('AssertionError') || 'matcherResult' in error) return true;
  return stripAnsi(textOf(error.message)).startsWith('expect(');
}

function causesOf(error: Error): unknown[] {
  if (error instanceof AggregateError) return error.errors.slice(0, CAUSES.each);
  return error.cause === undefined ? [] : [error.cause];
}

function describe(error: unknown, depth = 0): string {
  if (!(error instanceof Error)) {
    return depth > 0 ? inspect(error) : `Something that is not an Error was thrown: ${inspect(error)}`;
  }
  if (error instanceof LaunchError) return error.message;
  const text = isAssertion(error) ? briefMessageOf(error) : `${textOf(error.name)}: ${textOf(error.message)}`;
  const causes = depth < CAUSES.depth ? causesOf(error) : [];
  const causeLines = causes.map((cause) => `caused by ${describe(cause, depth + 1)}`);
  return [text.trimEnd(), ...causeLines].join('\n');
}

function truncate(message: string): string {
  const excess = message.length - LONGEST_MESSAGE;
  return excess > 0 ? `${message.slice(0, LONGEST_MESSAGE)}… (${excess} more characters)` : message;
}

function typeOf(error: unknown): string | undefined {
  if (isAssertion(error)) return 'AssertionError';
  return error instanceof Error ? textOf(error.name) : undefined;
}

/** `processes` and `location` stand in where the error itself cites none. */
export function toFailure(error: unknown, processes: readonly CitedProcess[] = [], location?: SourceLocation): Failure {
  const own = error instanceof LaunchError ? error : undefined;
  const frames = error instanceof Error ? userFrames(error.stack).slice(0, 10) : [];
  const cited = own?.processes.length ? own.processes : processes;
  return {
    message: truncate(stripAnsi(describe(error))),
    type: typeOf(error),
    location: own?.location ?? frames[0] ?? location,
    frames,
    attachments: attachmentsOf(error),
    logs: cited
      .slice(-TAILS.processes)
      .map(({ name, log }) => ({ process: name, path: log.path, lines: readTail(log.path, TAILS.lines) })),
  };
}
