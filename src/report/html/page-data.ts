// What the reporter embeds in the page, and the page's script reads. Times are seconds since the start of the
// launch. This file needs nothing of Node, since it is compiled for the browser too.
import type { Reading, Usage } from '../../process/usage.js';
import type { Graph, TopicTraffic } from '../../protocol/evidence.js';

/** Only a live page has tests that have no result yet. One that is `waiting` has not been asked for. */
type Unfinished = 'waiting' | 'queued' | 'running';
export type Status = 'passed' | 'flaky' | 'failed' | 'error' | 'skipped' | 'xfailed' | 'not-run' | Unfinished;

/** A picture that a failure left. */
export interface PictureData {
  readonly name: string;
  readonly path: string;
  readonly url?: string;
  /** Says if it was made smaller, or why it is missing. */
  readonly note?: string;
}

export interface FailureData {
  readonly message: string;
  /** The place, the code there, and the calls that led to it. */
  readonly code: string;
  readonly tails: readonly { readonly process: string; readonly text: string }[];
  /** Places in the page's `pictures`. */
  readonly pictures: readonly number[];
}

export interface CaseData {
  /** Unique in its file, and the same in newer data. */
  readonly id: string;
  readonly title: string;
  readonly status: Status;
  /** A failed attempt that another followed. It is not counted. */
  readonly retried: boolean;
  /** The index of its launch in its file. */
  readonly launch?: number;
  readonly start: number;
  readonly duration: number;
  /** The moment that the log is opened at. */
  readonly focus: number;
  readonly place?: string;
  readonly tags: readonly string[];
  readonly reason?: string;
  readonly failures: readonly FailureData[];
  readonly output?: string;
}

export interface ProcessEvent {
  readonly kind: 'start' | 'restart' | 'ready' | 'signal' | 'exit' | 'bad-exit';
  readonly time: number;
  readonly text: string;
}

/** Lines of output that arrived together, or a note on what is missing at this point. */
export type LogEntry = readonly [time: number, kind: 'stdout' | 'stderr' | 'gap', text: string];

export interface UsageData {
  readonly total: Usage;
  readonly readings: readonly Reading[];
}

export interface ProcessData {
  readonly name: string;
  readonly events: readonly ProcessEvent[];
  readonly log: readonly LogEntry[];
  readonly usage?: UsageData;
}

export interface LaunchData {
  readonly name: string;
  /** Its `end` is the present. */
  readonly running: boolean;
  readonly ready?: number;
  readonly stopping?: number;
  readonly end: number;
  readonly processes: readonly ProcessData[];
  /** What the launch itself logged. */
  readonly messages: readonly LogEntry[];
  /** Says of each log that is not here whole how much is missing, and where it is. */
  readonly omissions: readonly string[];
  readonly topics: readonly TopicTraffic[];
  /** How many more topics there were, for which the page has no room. */
  readonly droppedTopics: number;
  readonly graphs: readonly Graph[];
  readonly keptFiles: readonly { readonly name: string; readonly path: string }[];
}

export interface FileData {
  readonly id: string;
  readonly title: string;
  readonly cases: readonly CaseData[];
  readonly launches: readonly LaunchData[];
}

export interface PageData {
  readonly title: string;
  /** It is of a watch session, and not of one run. */
  readonly live?: boolean;
  /** Newer data will follow. */
  readonly running: boolean;
  /** Seconds since the epoch. */
  readonly startedAt: number;
  readonly duration?: number;
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  readonly files: readonly FileData[];
  readonly pictures: readonly PictureData[];
}
