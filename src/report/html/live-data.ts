// What the server of --ui and its page say to each other. It is compiled for the browser too.
import type { FileData, PictureData } from './page-data.js';

/** When a launch is kept up for the user. One that is held from the start is held after a failure too. */
export const HOLDINGS = ['never', 'failure', 'start'] as const;
export type Holding = (typeof HOLDINGS)[number];

/** What one job left of a file's latest results, described as a report would. */
export interface Part {
  readonly file: Pick<FileData, 'cases' | 'launches'>;
  readonly pictures: readonly PictureData[];
  readonly warnings: readonly string[];
}

export interface ListedTest {
  /** It stays the same for as long as the test keeps its name. */
  readonly id: string;
  readonly title: string;
  /** The name of its launch. */
  readonly launch?: string;
  readonly place?: string;
  readonly tags: readonly string[];
  /** The run that is going on will come to it. */
  readonly queued: boolean;
}

export interface LiveFile {
  readonly id: string;
  readonly title: string;
  readonly tests: readonly ListedTest[];
  /** The keys of its parts, the oldest first. A part with other content has another key. */
  readonly parts: readonly string[];
}

export interface HoldData {
  /** Another for each hold. */
  readonly id: number;
  readonly file: string;
  /** The title of the test that failed. There is none for a launch that is held from the start. */
  readonly failed?: string;
  /** Lines for a shell that is to see the launch's nodes. */
  readonly exports: readonly string[];
}

export interface LiveState {
  readonly title: string;
  readonly activity: 'idle' | 'listing' | 'running' | 'cancelling' | 'building';
  /** That in words. */
  readonly status: string;
  /** Of the latest run. Seconds since the epoch. */
  readonly startedAt: number;
  readonly duration?: number;
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  readonly files: readonly LiveFile[];
  readonly holding: Holding;
  readonly reruns: boolean;
  readonly hold?: HoldData;
}

/** The answer to a page that has said which parts it has. */
export interface LiveUpdate {
  readonly state: LiveState;
  readonly parts: Readonly<Record<string, Part>>;
}

/** Some of a file's tests, or without `tests` all of them. Both go by their ids. */
export interface Picked {
  readonly file: string;
  readonly tests?: readonly string[];
}

export type LiveCommand =
  | { readonly type: 'run'; readonly picks: readonly Picked[] }
  | { readonly type: 'run-all' | 'run-failed' | 'run-now' | 'stop' | 'release' }
  | { readonly type: 'set-holding'; readonly holding: Holding }
  | { readonly type: 'set-reruns'; readonly reruns: boolean };
