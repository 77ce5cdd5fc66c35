import { schedule } from '../process/clock.js';

/** The pause is at least this many times the processor time of the work, however large the workspace is. */
const PAUSE_PER_WORK = 30;
const LONGEST_PAUSE_SECONDS = 3;

/** Repeats some work with pauses of at least `seconds`. Gives the function that stops it. */
export function repeatSparingly(seconds: number, work: () => void): () => void {
  const repeat = (): void => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    const sparing = Math.min(((user + system) / 1e6) * PAUSE_PER_WORK, LONGEST_PAUSE_SECONDS);
    cancel = schedule(Math.max(seconds, sparing), repeat);
  };
  let cancel = schedule(seconds, repeat);
  return () => cancel();
}
