import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { Ending, SignalName } from '../process/ending.js';
import { limitMarkPrefix, markedEnvironment } from '../process/marks.js';
import { COMMAND_FD, EVENT_FD, readMessages, type Command, type WorkerEvent } from '../protocol/events.js';

const PROGRAM = fileURLToPath(new URL('./worker.cjs', import.meta.url));

/** The coordinator's side of one worker. It has a session of its own, so Ctrl-C reaches only the coordinator. */
export class WorkerProcess {
  /** Resolves when the worker has ended and all its events have been delivered. */
  readonly ended: Promise<Ending | Error>;
  readonly #child: ChildProcess;

  constructor(readonly mark: string) {
    const [program, ...args] = [...limitMarkPrefix(mark), process.execPath, PROGRAM];
    this.#child = spawn(program, args, {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe'],
      env: markedEnvironment(process.env, mark),
      detached: true,
    });
    // Node sets up no streams when it has run out of descriptors.
    for (const stream of this.#child.stdio ?? []) stream?.on('error', () => {});
    this.ended = new Promise((resolve) => {
      const drained = new Promise((done) => this.#stream(EVENT_FD)?.on('close', done));
      this.#child.on('error', resolve);
      this.#child.on('exit', async (exitCode, signal) => {
        await drained;
        resolve({ exitCode, signal: signal as SignalName | null });
      });
    });
  }

  /** `onOutput` gets what native code, or a program that a test starts, writes to the worker's own streams. */
  listen(onEvent: (event: WorkerEvent) => void, onOutput: (text: string) => void): void {
    const events = this.#stream(EVENT_FD);
    if (events) readMessages(events, onEvent);
    for (const fd of [1, 2]) this.#stream(fd)?.setEncoding('utf8').on('data', onOutput);
  }

  send(command: Command): void {
    this.#stream(COMMAND_FD)?.write(`${JSON.stringify(command)}\n`);
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  release(): void {
    for (const stream of this.#child.stdio ?? []) stream?.destroy();
  }

  #stream(fd: number): Socket | undefined {
    return this.#child.stdio?.[fd] as Socket | undefined;
  }
}
