import type { Planned } from '../cli/plan-run.js';
import type { RunPlan } from '../coordinator/coordinator.js';
import type { Picks } from './test-files.js';

/** When a launch is kept up for the user. One that is held from the start is held after a failure too. */
export type Holding = 'never' | 'failure' | 'start';

/** What one run of a session is to do. */
export interface Batch {
  readonly mode: 'run' | 'list';
  readonly picks: Picks;
  /** Why it runs, for the user. */
  readonly cause: string;
  readonly updateSnapshots?: boolean;
}

export interface BatchSettings {
  readonly logDir: string;
  readonly holding: Holding;
  /** An expression as for `-k`, which applies as well as the command line's. */
  readonly keywords: string | undefined;
}

function both(first: string | undefined, second: string | undefined): string | undefined {
  return first && second ? `(${first}) and (${second})` : first || second;
}

/** Narrows the plan for all files to a batch. */
export function planBatch({ plan, warnings }: Planned, batch: Batch, settings: BatchSettings): Planned {
  const { mode, picks } = batch;
  const { logDir, holding } = settings;
  const listing = mode === 'list';
  const jobs = plan.jobs
    .filter(({ file, repetition = 1 }) => picks.has(file) && (!listing || repetition === 1))
    .map((job, index) => {
      const keywords = both(job.selection.keywords, listing ? undefined : settings.keywords);
      return { ...job, index, selection: { ...job.selection, keywords, only: picks.get(job.file) } };
    });
  const assignment: RunPlan['assignment'] = {
    ...plan.assignment,
    mode,
    logDir,
    observeInputs: true,
    hold: holding !== 'never',
    holdAtStart: holding === 'start',
    updateSnapshots: batch.updateSnapshots || plan.assignment.updateSnapshots,
    inspect: listing ? undefined : plan.assignment.inspect,
  };
  const limits = listing ? { retries: 0, maxFailures: undefined } : {};
  const parallel = holding === 'never' || listing ? plan.parallel : 1;
  return { plan: { ...plan, ...limits, jobs, assignment, parallel }, warnings, emptyShard: false };
}
