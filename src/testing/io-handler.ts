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
      const message = !query.exhausted
        ? `${query.describeAbsence()} within ${timeout} s${processes.length === 1 && processes[0]!.finished ? `; it ${processes[0]!.fate}` : ''}`
        : processes.length === 1
          ? `${processes[0]!.name} ${processes[0]!.fate} before printing ${query.missing}`
          : `${listNames(processes)} all ended before printing ${query.missing}`;
      throw new AssertionFailure(message + (query.otherStreamHint() || silenceHint(processes)), { processes });
    });
  }

  /** Like `assertWaitFor`, but tells whether the output came. */
  waitFor(expected: ExpectedOutput, options: OutputWaitOptions = {}): Promise<boolean> {
    return this.#scope.track(
      'waitFor',
      async (signal) => {
        const query = new OutputQuery('waitFor', this.launch, expected, options, { timeout: SECONDS });
        return (await search(query, options.timeout ?? DEFAULT_WAIT_SECONDS, signal)) !== null;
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
      // Silence shows nothing if the launch ended under the assertion.
      if (!found && wasUp && this.launch.shutdownReason !== SHUT_DOWN_BY_TEST) this.launch.signal.throwIfAborted();
      if (!found) return;
      const { input, index } = found.match;
      const line = input
        .slice(Math.max(input.lastIndexOf('\n', index) + 1, index - 200))
        .split('\n', 1)[0]!
        .slice(0, 400);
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
      for (const passage of readPassages(
        process.log.path,
        options.since?.positions.get(process),
        options.stripAnsiEscapeSequences,
      )) {
        if (options.stream && passage.stream !== options.stream) continue;
        all += (ended ? '\n' : '') + (options.outputFilter?.(passage.text) ?? passage.text);
        ended = passage.last === true && !passage.text.endsWith('\n');
        if (all.length > LONGEST_TEXT) {
          throw new UsageError(
            `The output is over 64 MiB, too much to give as one text. Search it with an assertion, narrow it with outputFilter, or read ${process.log.path}.`,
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

function search(query: OutputQuery, timeout: number, signal: AbortSignal): Promise<Found | null> {
  return query.lookup.until(
    timeout,
    signal,
    (_found, timedOut) => query.find(timedOut) ?? (timedOut || query.exhausted ? null : undefined),
  );
}
