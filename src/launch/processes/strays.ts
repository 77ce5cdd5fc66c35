import { listSome } from '../../text/lists.js';

/** The warning about the processes that `owner` left behind. There must be some. */
export function describeStrays(owner: string, strays: readonly string[]): string {
  const count = strays.length === 1 ? 'a process' : `${strays.length} processes`;
  return `${owner} left ${count} behind, which launchtest ended: ${listSome(strays, 20)}`;
}
