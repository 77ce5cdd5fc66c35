import { Socket } from 'node:net';
import { StringDecoder } from 'node:string_decoder';
import { writeAll } from '../process/output-log.js';
import { COMMAND_FD, EVENT_FD, readMessages, type Command, type WorkerEvent } from '../protocol/events.js';

/** The worker's line to the coordinator. */
export interface Channel {
  /** Synchronous, so that the coordinator has the event even if the very next thing is an endless loop. */
  send(event: WorkerEvent): void;
  /** Ends the worker. A test cannot replace or intercept it. */
  exit(): never;
}

export function openChannel(onCommand: (command: Command) => void): Channel {
  const realExit = process.exit.bind(process);
  const exit = (): never => realExit(0);
  const commands = new Socket({ fd: COMMAND_FD, readable: true, writable: false });
  readMessages(commands, onCommand);
  // Without a coordinator there is no one to report to, and the guardian does the tidying.
  commands.on('close', exit).on('error', exit);
  const send = (event: WorkerEvent): void => {
    const bytes = Buffer.from(`${JSON.stringify(event)}\n`);
    try {
      writeAll(EVENT_FD, bytes);
    } catch {
      exit();
    }
  };
  return { send, exit };
}

/** Sends what tests print as events, which keeps it in order with their starts and ends. */
export function forwardConsole({ send }: Channel): void {
  for (const stream of [process.stdout, process.stderr]) {
    const decoder = new StringDecoder();
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      send({ type: 'output', text: typeof chunk === 'string' ? chunk : decoder.write(Buffer.from(chunk)) });
      const callback = rest.at(-1);
      if (typeof callback === 'function') process.nextTick(callback);
      return true;
    };
  }
}
