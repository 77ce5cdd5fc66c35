import type { Reporter } from '../report/run-record.js';

/** Releases a held launch at the next line of stdin, or at once if there will be none. */
export function holdUntilEnter(release: () => void): Reporter {
  let lines: AsyncIterator<string> | undefined;
  return {
    onEvent({ type }) {
      if (type !== 'hold') return;
      const { createInterface } = process.getBuiltinModule('node:readline');
      lines ??= createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
      lines.next().then(release, release);
    },
  };
}
