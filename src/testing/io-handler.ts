import type { Launch } from '../launch/engine/launch.js';
import { AssertionFailure, UsageError } from '../launch/input/errors.js';
import { checkOptions, required, SECONDS, show } from '../launch/input/options.js';
import { describeExpected, type ExpectedOutput } from '../launch/output/text-matcher.js';
import { listNames } from '../launch/processes/process-selector.js';
import { silenceHint } from '../launch/processes/silence-hint.js';
import { readPassages } from '../process/log-text.js';
import { splitLines } from '../process/plain-text.js';
import { SHUT_DOWN_BY_TEST } from './launch-handle.js';
import { OUTPUT_SCHEMA, OutputMark, OutputQuery, type Found, type OutputOptions } from './output-query.js';
import { DEFAULT_WAIT_SECONDS, ProcessLookup } from './process-lookup.js';
import type { Scope } from './scope.js';

/** Options of a wait for output. */
export interface OutputWaitOptions extends OutputOptions {
  /** Seconds. Default 10. */
  readonly timeout?: number;
}

const LONGEST_TEXT = 64 * 1024 * 1024;
const EXCERPT_LENGTH = 400;

/** What the processes of a launch have printed: the `procOutput` of a test. */
export class IoHandler {
  /** @internal */
  readonly launch: Launch;
  readonly #scope: Scope;

  /** @internal */
  constructor(launch: Launch, scope: Scope) {
    this.launch = launch;
    this.#scope = scope;
  }

  /** Waits until a process has printed this, and gives the match. It fails as soon as that can no longer happen. */
  assertWaitFor(expected: ExpectedOutput, options: OutputWaitOptions = {}): Promise<RegExpExecArray> {
    return this.#scope.track('assertWaitFor', async (signal) => {
      const query = new OutputQuery('assertWaitFor', this.launch, expected, options, { timeout: SECONDS });
      const { timeout = DEFAULT_WAIT_SECONDS } = options;
      const found = await search(query, timeout, signal);
      if (found) return found.match;
      const processes = query.lookup.found;
      const message = query.exhausted ? describeEnded(query) : describeTimeout(query, timeout);
      const hint = query.otherStreamHint() || silenceHint(processes);
      throw new AssertionFailure(message + hint, { processes });
    });
  }

  /** Like `assertWaitFor`, but tells whether the output came. */
  waitFor(expected: ExpectedOutput, options: OutputWaitOptions = {}): Promise<boolean> {
    return this.#scope.track(
      'waitFor',
      async (signal) => {
        const query = new OutputQuery('waitFor', this.launch, expected, options, { timeout: SECONDS });
        const found = await search(query, options.timeout ?? DEFAULT_WAIT_SECONDS, signal);
        return found !== null;
      },
      'answer',
    );
  }

  /** Fails if a process has printed this, or does so within `timeSpan` seconds. Use `since` to leave out the past. */
  assertNoOutput(unwanted: ExpectedOutput, options: OutputOptions & { readonly timeSpan: number }): Promise<void> {
    return this.#scope.track('assertNoOutput', async (signal) => {
      const query = new OutputQuery('assertNoOutput', this.launch, unwanted, options ?? {}, {
        timeSpan: required(SECONDS),
      });
      const earlier = query.lookup.found.length > 0 ? query.find(false) : undefined;
      const wasUp = !this.launch.signal.aborted;
      const found = earlier ?? (await search(query, options.timeSpan, signal));
      if (!found) {
        // Silence shows nothing if the launch ended under the assertion.
        if (wasUp && this.launch.shutdownReason !== SHUT_DOWN_BY_TEST) this.launch.signal.throwIfAborted();
        return;
      }
      const line = lineAround(found.match);
      const hint =
        earlier && !options.since
          ? '\nThat was before this assertion began. To leave out the past, pass since: procOutput.mark().'
          : '';
      throw new AssertionFailure(
        `${found.process.name} printed ${describeExpected(unwanted)}, which it must not: ${show(line)}${hint}`,
        { processes: [found.process] },
      );
    });
  }

  /** Marks the present moment, for the `since` option. */
  mark(): OutputMark {
    return new OutputMark(this.launch);
  }

  /** What has been printed so far, one process after another. */
  text(options: OutputOptions = {}): string {
    checkOptions('procOutput.text', options, OUTPUT_SCHEMA);
    let all = '';
    let ended = false;
    for (const process of new ProcessLookup('procOutput.text', this.launch, options).require()) {
      const from = options.since?.positions.get(process);
      for (const passage of readPassages(process.log.path, from, options.stripAnsiEscapeSequences)) {
        if (options.stream && passage.stream !== options.stream) continue;
        if (ended) all += '\n';
        all += options.outputFilter?.(passage.text) ?? passage.text;
        ended = passage.last === true && !passage.text.endsWith('\n');
        if (all.length > LONGEST_TEXT) {
          throw new UsageError(
            'The output is over 64 MiB, too much to give as one text. ' +
              `Search it with an assertion, narrow it with outputFilter, or read ${process.log.path}.`,
          );
        }
      }
    }
    return all;
  }

  /** What has been printed so far, as lines without their ends. */
  lines(options: OutputOptions = {}): string[] {
    return splitLines(this.text(options));
  }
}

function describeTimeout(query: OutputQuery, timeout: number): string {
  const [first, ...others] = query.lookup.found;
  const fate = first?.finished && others.length === 0 ? `; it ${first.fate}` : '';
  return `${query.describeAbsence()} within ${timeout} s${fate}`;
}

function describeEnded({ lookup: { found }, missing }: OutputQuery): string {
  const ending = found.length === 1 ? `${found[0]!.name} ${found[0]!.fate}` : `${listNames(found)} all ended`;
  return `${ending} before printing ${missing}`;
}

/** The line in which a match begins, or of a long line the part around that place. */
function lineAround({ input, index }: RegExpExecArray): string {
  const lineStart = input.lastIndexOf('\n', index) + 1;
  const start = Math.max(lineStart, index - EXCERPT_LENGTH / 2);
  const [line] = input.slice(start).split('\n', 1);
  return line!.slice(0, EXCERPT_LENGTH);
}

/** Gives null once the time is up, or nothing more can be printed. */
function search(query: OutputQuery, timeout: number, signal: AbortSignal): Promise<Found | null> {
  return query.lookup.until(timeout, signal, (_processes, timedOut) => {
    const found = query.find(timedOut);
    if (found) return found;
    return timedOut || query.exhausted ? null : undefined;
  });
}
