import type { Ending, SignalName } from '../process/ending.js';
import type { EvidenceEvent } from './evidence.js';
import type { FileUseNote } from './file-use.js';
import type { HeldReply } from './held.js';
import type { Inspection } from './inspection.js';
import type { CaseInfo, CaseResult } from './results.js';
import type { Selection } from './selection.js';

/** Events go from worker to coordinator on the first descriptor, and commands back on the second, as lines of JSON. */
export const EVENT_FD = 3;
export const COMMAND_FD = 4;

export type Mode = 'run' | 'list' | 'show-args' | 'print-launch';

/** `launch` is an XML, YAML, JSON or Python launch file, and `python-test` a file of Python tests. */
export type FileKind = 'test' | 'python-test' | 'launch';

/** The times of a launch file's smoke test, in seconds. */
export interface SmokeSettings {
  readonly upWithin: number;
  readonly runFor: number;
}

/** All that a worker needs to know to handle one file. */
export interface Assignment {
  readonly file: string;
  readonly kind: FileKind;
  readonly mode: Mode;
  readonly launchArguments: Readonly<Record<string, string>>;
  readonly selection: Selection;
  /** The default deadline of a test, and of any other piece of the user's code, in seconds. */
  readonly timeout: number;
  /** The first launch logs into this folder, and later ones beside it. */
  readonly logDir: string;
  readonly scratchDir: string;
  /** A directory of pipes, which the coordinator has made ahead of need. */
  readonly pipeStock?: string;
  readonly cacheDir: string;
  /** Run no further test after this many failures. */
  readonly maxFailures?: number;
  readonly verbose: boolean;
  readonly isolate: boolean;
  readonly hold: boolean;
  /** Hold each launch once it is ready, before its first test. */
  readonly holdAtStart?: boolean;
  /** Report the files that are used, for watch mode. */
  readonly observeInputs?: boolean;
  readonly updateSnapshots: boolean;
  /** Record each launch's topics, in at most this many bytes. */
  readonly recordBytes?: number;
  /** Send what the HTML page shows besides the log: topics, the graph, CPU and memory. */
  readonly evidence: boolean;
  readonly smoke: SmokeSettings;
  /** What was read from stdin, in base64. */
  readonly piped?: string;
  readonly inspect?: { readonly port: number };
}

export type Command =
  | { readonly type: 'assign'; readonly assignment: Assignment }
  /** Fail the running test and tear down, within `seconds` if given. */
  | { readonly type: 'abort'; readonly reason: string; readonly seconds?: number }
  /** Finish the running test, and start no other. */
  | { readonly type: 'wind-down'; readonly reason: string }
  | { readonly type: 'release-hold' }
  /** `request` ought to be a `HeldRequest`. A `held-reply` with the same id answers it. */
  | { readonly type: 'ask-held'; readonly id: number; readonly request: unknown }
  | { readonly type: 'ping' };

export type ProcessChange =
  | {
      readonly change: 'start';
      readonly pid: number;
      readonly cmd: readonly string[];
      readonly log: string;
      readonly restarts: number;
    }
  | { readonly change: 'ready' }
  | { readonly change: 'signal'; readonly signal: SignalName }
  | ({ readonly change: 'exit' } & Ending);

/** What happens while a file is handled. Times are seconds since the epoch. A worker has one launch at a time. */
export type FileEvent =
  | { readonly type: 'collected'; readonly cases: readonly CaseInfo[]; readonly deselected: number }
  | { readonly type: 'case-start'; readonly case: CaseInfo; readonly time: number }
  | { readonly type: 'case-end'; readonly result: CaseResult }
  | {
      readonly type: 'launch';
      readonly launch: string;
      readonly change: 'start' | 'ready' | 'stopping' | 'end';
      readonly time: number;
    }
  | ({ readonly type: 'process'; readonly process: string; readonly time: number } & ProcessChange)
  /** Text for the terminal: the test's own, or with `source` whole lines of a process or of the launch. */
  | { readonly type: 'output'; readonly text: string; readonly source?: string }
  | { readonly type: 'warning'; readonly message: string }
  | EvidenceEvent
  /** A file that the running launch leaves for the user. `name` says what it is, such as `bag`. */
  | { readonly type: 'kept-file'; readonly name: string; readonly path: string }
  /** One of those that is not needed after all. */
  | { readonly type: 'dropped-file'; readonly path: string }
  /** How far some long work has got. Without `text`, it has ended. */
  | { readonly type: 'progress'; readonly text?: string }
  | { readonly type: 'snapshot-written'; readonly path: string }
  /** The names of the launch arguments that something declared or read. */
  | { readonly type: 'arguments-used'; readonly names: readonly string[] }
  | { readonly type: 'inspection'; readonly inspection: Inspection }
  | ({ readonly type: 'file-use' } & FileUseNote)
  /** `result` is the failure that the launch is held for. There is none when it is held from the start. */
  | { readonly type: 'hold'; readonly result?: CaseResult; readonly environment: Readonly<Record<string, string>> }
  | { readonly type: 'held-reply'; readonly id: number; readonly reply: HeldReply }
  | { readonly type: 'released' };

export type WorkerEvent =
  | FileEvent
  /** If the worker stops answering once `timeout` has passed, `overrun` says what went wrong. */
  | { readonly type: 'deadline'; readonly timeout: number; readonly overrun: string }
  | { readonly type: 'pong' }
  | { readonly type: 'crashed'; readonly message: string }
  | { readonly type: 'done' };

/** One file's part in a run. With `--repeat`, a file has several. */
export interface Job {
  /** The job's place in the report. */
  readonly index: number;
  readonly file: string;
  /** A dotted name for the file that is unique in the run. */
  readonly name: string;
  readonly repetition?: number;
}

/** The one stream that every reporter consumes. */
export type RunEvent =
  | { readonly type: 'run-start'; readonly jobs: readonly Job[]; readonly time: number }
  | { readonly type: 'job-start' | 'job-end'; readonly job: Job }
  | (FileEvent & { readonly job: Job })
  /** A failure that is not final, because the test will be tried again. */
  | { readonly type: 'case-retry'; readonly job: Job; readonly result: CaseResult }
  | { readonly type: 'run-warning'; readonly message: string }
  /** Something that fails the run without belonging to a file. */
  | { readonly type: 'run-error'; readonly message: string }
  | { readonly type: 'run-end'; readonly time: number };

/** Calls `onMessage` for each line of JSON that arrives. */
export function readMessages<T>(stream: NodeJS.ReadableStream, onMessage: (message: T) => void): void {
  let open = '';
  stream.setEncoding('utf8');
  stream.on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = open + lines[0];
    open = lines.pop()!;
    for (const line of lines) onMessage(JSON.parse(line) as T);
  });
}
