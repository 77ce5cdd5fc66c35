import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { markedEnvironment } from './marks.js';

// The shell waits on a socket that only the coordinator holds. A line means that all is tidy; the end
// of the socket means that the coordinator was killed. It is an orphan in a session of its own, so that
// killing the coordinator's group, or its tree as CTest does, spares it.
const WAIT_THEN_RUN = '{ read -r _ <&3 || exec "$@"; } &';

/** Starts the guardian of a run. Returns the function that dismisses it. */
export function startGuardian(program: string, runMark: string, scratchDir: string): () => void {
  const guardian = [process.execPath, program, runMark, scratchDir];
  const shell = spawn('/bin/sh', ['-c', WAIT_THEN_RUN, 'launchtest-guardian', ...guardian], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    env: markedEnvironment({ ...process.env, NODE_OPTIONS: '', NODE_EXTRA_CA_CERTS: '' }, runMark),
    cwd: '/',
    detached: true,
  });
  shell.on('error', () => {});
  if (shell.pid === undefined) {
    throw new Error('The system lets launchtest start no process. Raise the limits `ulimit -n` and `ulimit -u`.');
  }
  const socket = (shell.stdio[3] as Socket).on('error', () => {});
  return () => socket.write('\n');
}
