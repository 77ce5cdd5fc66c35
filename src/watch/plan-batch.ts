import { availableParallelism } from 'node:os';
import type { Planned } from '../cli/plan-run.js';
import type { PlannedJob, RunPlan } from '../coordinator/coordinator.js';
import type { Job } from '../protocol/events.js';
import type { Holding } from '../report/html/live-data.js';
import type { Picks } from './test-files.js';

/** A listing starts no process, and the user is waiting for it. */
const MOST_LISTINGS = 4;

/** What one run of a session is to do. */
export interface Batch {
  readonly mode: 'run' | 'list';
  readonly picks: Picks;
  /** Why it runs, for the user. */
  readonly cause: string;
  readonly updateSnapshots?: boolean;
}

interface BatchSettings {
  readonly logDir: string;
  readonly holding: Holding;
  /** An expression as for `-k`, which applies as well as the command line's. */
  readonly keywords: string | undefined;
}

interface BatchJob extends PlannedJob {
  readonly isWhole: boolean;
}

/** The job has all the tests of its file that the command line selects. */
export function isWhole(job: Job): boolean {
  return (job as BatchJob).isWhole;
}

function both(first: string | undefined, second: string | undefined): string | undefined {
  return first && second ? `(${first}) and (${second})` : first || second;
}

/** Narrows the plan for all files to a batch. */
export function planBatch({ plan, warnings }: Planned, batch: Batch, settings: BatchSettings): Planned {
  const { mode, picks } = batch;
  const { logDir, holding } = settings;
  const listing = mode === 'list';
  const keywords = listing ? undefined : settings.keywords;
  const jobs = plan.jobs
    .filter(({ file, repetition = 1 }) => picks.has(file) && (!listing || repetition === 1))
    .map((job, index): BatchJob => {
      const only = picks.get(job.file);
      const selection = { ...job.selection, keywords: both(job.selection.keywords, keywords), only };
      return { ...job, index, selection, isWhole: !only && !keywords };
    });
  const assignment: RunPlan['assignment'] = {
    ...plan.assignment,
    mode,
    logDir,
    observeInputs: true,
    evidence: !listing && plan.assignment.evidence,
    hold: !listing && holding !== 'never',
    holdAtStart: holding === 'start',
    updateSnapshots: batch.updateSnapshots || plan.assignment.updateSnapshots,
    inspect: listing ? undefined : plan.assignment.inspect,
  };
  const limits = listing
    ? { retries: 0, maxFailures: undefined, parallel: Math.min(availableParallelism(), MOST_LISTINGS) }
    : { parallel: holding === 'never' ? plan.parallel : 1 };
  return { plan: { ...plan, ...limits, jobs, assignment }, warnings, emptyShard: false };
}
