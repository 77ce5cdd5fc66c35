import type { Launch } from '../launch/engine/launch.js';
import {
  BOOLEAN,
  checkOptions,
  checkValue,
  FUNCTION,
  oneOf,
  rule,
  type Schema,
  type SchemaOf,
} from '../launch/input/options.js';
import { OutputSearch, type OutputFilter } from '../launch/output/output-search.js';
import { describeExpected, EXPECTED_OUTPUT, type ExpectedOutput } from '../launch/output/text-matcher.js';
import type { LaunchedProcess } from '../launch/processes/launched-process.js';
import { listNames } from '../launch/processes/process-selector.js';
import type { LogPosition, StreamName } from '../process/output-log.js';
import { FILTER_SCHEMA, ProcessLookup, type ProcessFilter } from './process-lookup.js';

/** A moment in the output of all processes, from `procOutput.mark()`. */
export class OutputMark {
  /** @internal */
  readonly positions: ReadonlyMap<LaunchedProcess, LogPosition>;

  /** @internal */
  constructor(launch: Launch) {
    this.positions = new Map(launch.processes.map((process) => [process, process.log.end]));
  }
}

/** Selects the output that an assertion is about. */
export interface OutputOptions extends ProcessFilter {
  /** By default, both. */
  readonly stream?: StreamName;
  /** Only what was printed after this mark. By default, everything since the process started. */
  readonly since?: OutputMark;
  readonly outputFilter?: OutputFilter;
  /** Default true. */
  readonly stripAnsiEscapeSequences?: boolean;
}

export const OUTPUT_SCHEMA: SchemaOf<OutputOptions> = {
  ...FILTER_SCHEMA,
  stream: oneOf('stdout', 'stderr'),
  since: rule('the result of procOutput.mark()', (value) => value instanceof OutputMark),
  outputFilter: FUNCTION,
  stripAnsiEscapeSequences: BOOLEAN,
};

export interface Found {
  readonly process: LaunchedProcess;
  readonly match: RegExpExecArray;
}

/** Looks for expected output in all the processes that an assertion selects. */
export class OutputQuery {
  readonly lookup: ProcessLookup;
  readonly #searches = new Map<LaunchedProcess, OutputSearch>();

  constructor(
    owner: string,
    private readonly launch: Launch,
    private readonly expected: ExpectedOutput,
    private readonly options: OutputOptions,
    extraOptions: Schema = {},
  ) {
    checkValue(owner, 'the expected output', expected, EXPECTED_OUTPUT);
    checkOptions(owner, options, { ...OUTPUT_SCHEMA, ...extraOptions });
    this.lookup = new ProcessLookup(owner, launch, options);
  }

  /** Nothing more can be printed that would be searched. */
  get exhausted(): boolean {
    return !this.lookup.open && this.lookup.found.every(({ silenced }) => silenced);
  }

  /** Searches what is new. With `final`, a match in an unfinished line is taken at once. */
  find(final: boolean): Found | undefined {
    for (const process of this.lookup.require()) {
      const match = this.#searchOf(process).find(final || process.silenced);
      if (match) return { process, match };
    }
    return undefined;
  }

  /** What has not been found, worded to follow "print". */
  get missing(): string {
    const items = [this.expected].flat();
    const found = Math.max(0, ...[...this.#searches.values()].map((search) => search.found));
    const place = this.options.stream ? ` to ${this.options.stream}` : '';
    const start = this.options.since ? ' after the mark' : '';
    const after = found > 0 ? ` after ${describeExpected(items[found - 1]!)}` : start;
    return `${describeExpected(items[found] ?? items)}${place}${after}`;
  }

  /** Says who did not print it. */
  describeAbsence(): string {
    const { found } = this.lookup;
    return found.length === 1
      ? `${found[0]!.name} did not print ${this.missing}`
      : `None of ${listNames(found)} printed ${this.missing}`;
  }

  /** Points out a match on the stream that was not searched. It begins with a line end. */
  otherStreamHint(): string {
    if (!this.options.stream) return '';
    const stream = this.options.stream === 'stdout' ? 'stderr' : 'stdout';
    const other = this.lookup.found.find((process) => this.#newSearch(process, { ...this.options, stream }).find(true));
    if (!other) return '';
    const remark = stream === 'stderr' ? ', where ROS logs go' : '';
    return `\n${other.name} printed it to ${stream}${remark}.`;
  }

  #searchOf(process: LaunchedProcess): OutputSearch {
    if (!this.#searches.has(process)) this.#searches.set(process, this.#newSearch(process, this.options));
    return this.#searches.get(process)!;
  }

  #newSearch(process: LaunchedProcess, options: OutputOptions): OutputSearch {
    return new OutputSearch(
      process.log,
      this.expected,
      { ...options, from: options.since?.positions.get(process) },
      () => this.launch.changes.notify(),
    );
  }
}
