import { AssertionFailure } from '../launch/input/errors.js';
import { checkOptions, checkValue, rule } from '../launch/input/options.js';
import type { ExpectedOutput } from '../launch/output/text-matcher.js';
import type { StreamName } from '../process/output-log.js';
import { IoHandler } from './io-handler.js';
import { OUTPUT_SCHEMA, OutputQuery, type OutputOptions } from './output-query.js';
import { checkProcess, ProcessLookup, type ProcessRef } from './process-lookup.js';

type StreamOptions = Omit<OutputOptions, 'stream'>;

const PROC_OUTPUT = rule("the test's procOutput", (value) => value instanceof IoHandler);
const STREAM_SCHEMA = Object.fromEntries(Object.entries(OUTPUT_SCHEMA).filter(([name]) => name !== 'stream'));

function assertInStream(
  owner: string,
  stream: StreamName,
  procOutput: IoHandler,
  expected: ExpectedOutput,
  options: StreamOptions,
): RegExpExecArray {
  const { launch } = checkValue(owner, 'the first argument', procOutput, PROC_OUTPUT);
  const query = new OutputQuery(owner, launch, expected, { ...checkOptions(owner, options, STREAM_SCHEMA), stream });
  const found = query.find(true);
  if (found) return found.match;
  const waitHint = query.exhausted
    ? ''
    : '\nThis assertion does not wait. To wait, use await procOutput.assertWaitFor(...).';
  const hint = query.otherStreamHint() || waitHint;
  throw new AssertionFailure(query.describeAbsence() + hint, { processes: query.lookup.found });
}

/** Asserts that a process has printed this to stdout by now, and gives the match. */
export function assertInStdout(
  procOutput: IoHandler,
  expected: ExpectedOutput,
  options: StreamOptions = {},
): RegExpExecArray {
  return assertInStream('assertInStdout', 'stdout', procOutput, expected, options);
}

/** Asserts that a process has printed this to stderr by now, and gives the match. */
export function assertInStderr(
  procOutput: IoHandler,
  expected: ExpectedOutput,
  options: StreamOptions = {},
): RegExpExecArray {
  return assertInStream('assertInStderr', 'stderr', procOutput, expected, options);
}

/** Checks a process's stdout piece by piece. */
export interface SequentialChecker {
  /** Asserts that this comes after what the previous call found. */
  assertInStdout(expected: string | RegExp): RegExpExecArray;
}

/** Gives a checker for the order of what one process has printed to stdout. */
export function assertSequentialStdout(
  procOutput: IoHandler,
  process: ProcessRef,
  options: Omit<StreamOptions, 'process'> = {},
): SequentialChecker {
  const owner = 'assertSequentialStdout';
  const selected = { ...checkOptions(owner, options, STREAM_SCHEMA), process: checkProcess(owner, process) };
  const { launch } = checkValue(owner, 'the first argument', procOutput, PROC_OUTPUT);
  new ProcessLookup(owner, launch, selected).require();
  const found: (string | RegExp)[] = [];
  return {
    assertInStdout(expected) {
      const match = assertInStream(owner, 'stdout', procOutput, [...found, expected], selected);
      found.push(expected);
      return match;
    },
  };
}
