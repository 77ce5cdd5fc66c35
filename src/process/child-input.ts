import { Socket } from 'node:net';

/** Our end of a child's stdin. */
export interface ChildInput {
  write(data: string | Uint8Array): Promise<void>;
  /** The child reads end-of-file after all that has been written. */
  end(): void;
  /** The child has exited, so what has not been written fails. */
  abandon(): void;
  /** The child's whole tree has gone. */
  close(): void;
}

export function pipeInput(fd: number): ChildInput {
  // A failed write is reported to its caller.
  const socket = new Socket({ fd, readable: false, writable: true }).on('error', () => {});
  return {
    write: (data) =>
      new Promise((resolve, reject) => socket.write(data, (error) => (error ? reject(error) : resolve()))),
    end: () => socket.destroySoon(),
    abandon: () => socket.destroy(),
    close: () => socket.destroy(),
  };
}
