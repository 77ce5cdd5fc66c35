import type { LaunchedProcess } from './launched-process.js';

/** Points out buffering, when a running process has printed nothing to stdout. It begins with a line end. */
export function silenceHint(processes: readonly LaunchedProcess[]): string {
  const silent = processes.find(
    (process) => process.life?.info.running && !process.identity.emulateTty && !process.usedStdout,
  );
  if (!silent) return '';
  const what = silent.log.end.offset === 0 ? 'nothing' : 'nothing to stdout';
  const advice = 'A C or C++ program holds back its stdout when that is a pipe: try emulateTty: true.';
  return `\n${silent.name} is running but has printed ${what}. ${advice}`;
}
