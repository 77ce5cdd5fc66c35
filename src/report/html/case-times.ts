import type { CaseResult } from '../../protocol/results.js';
import type { JobRecord, LaunchRecord } from '../run-record.js';

/** A retry launches again under the same name, so the time tells which launch a result belongs to. */
export function launchOf({ launches }: JobRecord, { launch, startedAt, duration }: CaseResult): number {
  return launches.findLastIndex(({ name, times }) => name === launch && times.start <= startedAt + duration);
}

/** The case of a launch lasts until all has stopped, but its fault is what began the stopping. */
export function failedAt(result: CaseResult, launch: LaunchRecord | undefined): number {
  const end = result.startedAt + result.duration;
  const isLaunchCase = result.suite === 'launch' && result.name === launch?.name;
  return isLaunchCase ? (launch.times.stopping ?? end) : end;
}
