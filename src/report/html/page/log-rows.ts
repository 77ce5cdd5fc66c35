import type { CaseData, LaunchData, LogEntry } from '../page-data.js';
import { colourClass, ran, statusText, verdictOf } from './elements.js';

/** A process, the launch or the tests. */
export interface Source {
  readonly name: string;
  readonly colour: string;
}

export interface Row {
  readonly time: number;
  readonly source: Source;
  /** Its classes: a stream, `gap`, or `event` and what kind. */
  readonly kind: string;
  readonly text: string;
}

/** Everything that happened in a launch, one line to a row, in order of time. */
export function mergeLog(launch: LaunchData, tests: readonly CaseData[]): { sources: Source[]; rows: Row[] } {
  const rows: Row[] = [];
  const addEntries = (source: Source, entries: readonly LogEntry[]): void => {
    for (const [time, kind, lines] of entries) {
      for (const text of lines.split('\n')) rows.push({ time, source, kind, text });
    }
  };
  const sources = launch.processes.map(({ name, events, log }, index) => {
    const source = { name, colour: colourClass(index) };
    addEntries(source, log);
    for (const { time, kind, text } of events) {
      rows.push({ time, source, kind: kind === 'bad-exit' ? 'event failed' : 'event', text });
    }
    return source;
  });

  const own = { name: 'launch', colour: '' };
  addEntries(own, launch.messages);
  if (launch.ready !== undefined) rows.push({ time: launch.ready, source: own, kind: 'event', text: 'ready to test' });
  if (launch.stopping !== undefined) {
    rows.push({ time: launch.stopping, source: own, kind: 'event', text: 'shutting down' });
  }

  const source = { name: 'tests', colour: '' };
  for (const test of tests.filter(ran)) {
    const failed = verdictOf(test) === 'failed';
    const cause = failed ? `: ${test.failures[0]?.message.split('\n')[0] ?? ''}` : '';
    rows.push({ time: Math.max(test.start, 0), source, kind: 'event boundary', text: `${test.title}: began` });
    if (test.status === 'running') continue;
    rows.push({
      time: failed ? test.focus : test.start + test.duration,
      source,
      kind: `event boundary ${verdictOf(test)}`,
      text: `${test.title}: ${statusText(test)}${cause}`,
    });
  }
  return { sources: [...sources, own, source], rows: rows.sort((a, b) => a.time - b.time) };
}
