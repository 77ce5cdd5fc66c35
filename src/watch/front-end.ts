import type { RunPlan } from '../coordinator/coordinator.js';
import type { Reporter } from '../report/run-record.js';
import type { Build } from './builds.js';

/** What a watch session has to say between the events of its runs. */
export type News =
  | { readonly type: 'run'; readonly number: number; readonly cause: string; readonly plan: RunPlan }
  /** The run is being torn down, and its further results are dropped. `reason` follows "because". */
  | { readonly type: 'cancelled'; readonly reason: string }
  | { readonly type: 'waiting'; readonly build: Build }
  | { readonly type: 'idle' }
  /** Test files have come or gone. */
  | { readonly type: 'files' }
  | { readonly type: 'notice'; readonly message: string };

/** A way to see and steer a watch session. It hears the events of each run as any reporter does. */
export interface FrontEnd extends Reporter {
  onNews(news: News): void;
  /** Called once the last run has been torn down. */
  close(): void;
}
