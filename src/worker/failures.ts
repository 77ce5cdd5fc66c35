import { inspect } from 'node:util';
import { userFrames } from '../launch/input/call-site.js';
import { LaunchError, textOf, type CitedProcess } from '../launch/input/errors.js';
import { readTail } from '../process/log-text.js';
import { stripAnsi } from '../process/plain-text.js';
import type { Failure } from '../protocol/results.js';
import type { SourceLocation } from '../text/source-location.js';

const LONGEST_MESSAGE = 16_000;
const TAILS = { processes: 4, lines: 15 };

/** A check that did not hold, from any assertion library, as opposed to code that broke. */
export function isAssertion(error: unknown): boolean {
  return (
    error instanceof Error &&
    (textOf(error.name).includes('AssertionError') ||
      'matcherResult' in error ||
      /^expect\(/.test(stripAnsi(textOf(error.message))))
  );
}

function describe(error: unknown, depth = 0): string {
  if (!(error instanceof Error)) {
    return depth > 0 ? inspect(error) : `Something that is not an Error was thrown: ${inspect(error)}`;
  }
  if (error instanceof LaunchError) return error.message;
  const text = isAssertion(error) ? textOf(error.message) : `${textOf(error.name)}: ${textOf(error.message)}`;
  const causes: unknown[] =
    error instanceof AggregateError ? error.errors.slice(0, 3) : error.cause === undefined ? [] : [error.cause];
  return [text.trimEnd(), ...(depth < 3 ? causes : []).map((cause) => `caused by ${describe(cause, depth + 1)}`)].join(
    '\n',
  );
}

/** `processes` and `location` stand in where the error itself cites none. */
export function toFailure(error: unknown, processes: readonly CitedProcess[] = [], location?: SourceLocation): Failure {
  const own = error instanceof LaunchError ? error : undefined;
  const frames = error instanceof Error ? userFrames(error.stack).slice(0, 10) : [];
  const message = stripAnsi(describe(error));
  return {
    message:
      message.length > LONGEST_MESSAGE
        ? `${message.slice(0, LONGEST_MESSAGE)}… (${message.length - LONGEST_MESSAGE} more characters)`
        : message,
    type: isAssertion(error) ? 'AssertionError' : error instanceof Error ? textOf(error.name) : undefined,
    location: own?.location ?? frames[0] ?? location,
    frames,
    logs: (own?.processes.length ? own.processes : processes)
      .slice(-TAILS.processes)
      .map(({ name, log }) => ({ process: name, path: log.path, lines: readTail(log.path, TAILS.lines) })),
  };
}
