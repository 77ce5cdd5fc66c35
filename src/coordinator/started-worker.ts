import { spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { Ending, SignalName } from '../process/ending.js';
import { limitMarkPrefix, markedEnvironment } from '../process/marks.js';
import { COMMAND_FD, EVENT_FD } from '../protocol/events.js';

const PROGRAM = fileURLToPath(new URL('./worker.cjs', import.meta.url));

/** A worker's process. It has a session of its own, so Ctrl-C reaches only the coordinator. */
export interface StartedWorker {
  readonly mark: string;
  /** Node sets up no streams when it has run out of descriptors. */
  readonly streams?: { readonly events: Readable; readonly commands: Writable; readonly outputs: readonly Readable[] };
  /** Resolves when it has ended and all its events have been delivered. */
  readonly ended: Promise<Ending | Error>;
  kill(): void;
}

export function spawnWorker(mark: string): StartedWorker {
  const [program, ...args] = [...limitMarkPrefix(mark), process.execPath, PROGRAM];
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe'],
    env: markedEnvironment(process.env, mark),
    detached: true,
  });
  const streams = child.stdio && {
    events: child.stdio[EVENT_FD] as Readable,
    commands: child.stdio[COMMAND_FD] as Writable,
    outputs: [child.stdout!, child.stderr!],
  };
  const ended = new Promise<Ending | Error>((resolve) => {
    const drained = new Promise((done) => streams?.events.on('close', done));
    child.on('error', resolve);
    child.on('exit', async (exitCode, signal) => {
      await drained;
      resolve({ exitCode, signal: signal as SignalName | null });
    });
  });
  return { mark, streams, ended, kill: () => child.kill('SIGKILL') };
}
