import { matchesGlob } from '../../text/glob.js';
import { listSome } from '../../text/lists.js';
import type { LaunchedProcess } from './launched-process.js';

/** The processes that a name stands for: its exact matches, or else those that contain it or fit it as a glob. */
export function selectByName(processes: readonly LaunchedProcess[], name: string): LaunchedProcess[] {
  const tests: ((process: LaunchedProcess) => boolean)[] = [
    (process) => process.name === name,
    (process) => process.aliases.includes(name),
    (process) =>
      process.name.includes(name) || [process.name, ...process.aliases].some((each) => matchesGlob(each, name)),
  ];
  for (const test of tests) {
    const found = processes.filter(test);
    if (found.length > 0) return found;
  }
  return [];
}

/** Lists processes in an error message. */
export function listNames(processes: readonly { readonly name: string }[]): string {
  return listSome(
    processes.map(({ name }) => name),
    12,
  );
}
