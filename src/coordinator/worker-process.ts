import type { Readable, Writable } from 'node:stream';
import type { Ending } from '../process/ending.js';
import { readMessages, type Command, type WorkerEvent } from '../protocol/events.js';
import type { StartedWorker } from './started-worker.js';

/** The coordinator's side of one worker. */
export class WorkerProcess {
  constructor(private readonly started: StartedWorker) {
    for (const stream of this.#streams) stream.on('error', () => {});
  }

  get mark(): string {
    return this.started.mark;
  }

  /** Resolves when the worker has ended and all its events have been delivered. */
  get ended(): Promise<Ending | Error> {
    return this.started.ended;
  }

  /** `onOutput` gets what native code, or a program that a test starts, writes to the worker's own streams. */
  listen(onEvent: (event: WorkerEvent) => void, onOutput: (text: string) => void): void {
    const { streams } = this.started;
    if (!streams) return;
    readMessages(streams.events, onEvent);
    for (const output of streams.outputs) output.setEncoding('utf8').on('data', onOutput);
  }

  send(command: Command): void {
    this.started.streams?.commands.write(`${JSON.stringify(command)}\n`);
  }

  kill(): void {
    this.started.kill();
  }

  release(): void {
    for (const stream of this.#streams) stream.destroy();
  }

  get #streams(): (Readable | Writable)[] {
    const { streams } = this.started;
    return streams ? [streams.events, streams.commands, ...streams.outputs] : [];
  }
}
