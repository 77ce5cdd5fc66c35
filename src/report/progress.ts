import { now } from '../process/clock.js';
import { shortPath } from '../text/source-location.js';
import { printable } from './failure-text.js';
import type { JobRecord, RunRecord } from './run-record.js';
import { caseTitle } from './summary.js';

const MOST_FILES = 8;

function activityOf({ running, launches }: JobRecord): { activity: string; since?: number } {
  if (running) return { activity: caseTitle(running.case), since: running.time };
  const times = launches.at(-1)?.times;
  if (!times || times.end) return { activity: 'loading' };
  if (times.stopping) return { activity: 'stopping', since: times.stopping };
  if (times.ready) return { activity: 'running', since: times.ready };
  return { activity: 'starting', since: times.start };
}

function progressOf(record: JobRecord): string {
  const { activity, since } = activityOf(record);
  const elapsed = since === undefined ? '' : ` (${Math.floor(now() - since)} s)`;
  const detail = record.progress === undefined ? '' : `, ${record.progress}`;
  const line = `… ${shortPath(record.job.file)}: ${activity}${elapsed}${detail}`;
  return printable(line).replaceAll('\n', ' ');
}

/** What each running file is doing, and how many are done. */
export function progressLines({ jobs }: RunRecord): string[] {
  const lines = jobs.filter(({ state }) => state === 'running').map(progressOf);
  if (jobs.length <= 1) return lines;
  const finished = jobs.filter(({ state }) => state === 'finished');
  return [...lines.slice(0, MOST_FILES), `  ${finished.length} of ${jobs.length} files done`];
}
