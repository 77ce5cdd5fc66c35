import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { findSystemProgram } from './executable.js';

/** A one-way link between us and a child. Our end does not block; the child's does. */
export interface Link {
  readonly ours: number;
  readonly theirs: number;
}

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;
const FIRST_BATCH = 12;
const LARGEST_BATCH = 192;

/**
 * Hands out real pipes. Node's own `'pipe'` is a socket, on which `echo x > /dev/stderr` fails, and
 * Node has no pipe(2). So these are FIFOs, made in batches and unlinked once both ends are open.
 */
export class PipeSupply {
  #unused: string[] = [];
  #made = 0;

  constructor(private readonly directory: string) {}

  /** A pipe that the child writes to. */
  fromChild(): Link {
    return this.#open(O_RDONLY | O_NONBLOCK, O_WRONLY);
  }

  /** A pipe that the child reads from. */
  toChild(): Link {
    return this.#open(O_WRONLY | O_NONBLOCK, O_RDONLY);
  }

  #open(ourFlags: number, theirFlags: number): Link {
    const path = this.#unused.pop() ?? this.#makeBatch();
    // Opening one end of a FIFO waits for the other, unless something already holds both.
    const both = openSync(path, constants.O_RDWR);
    let ours: number | undefined;
    try {
      ours = openSync(path, ourFlags);
      return { ours, theirs: openSync(path, theirFlags) };
    } catch (error) {
      if (ours !== undefined) closeSync(ours);
      throw error;
    } finally {
      closeSync(both);
      unlinkSync(path);
    }
  }

  #makeBatch(): string {
    const count = Math.min(Math.max(this.#made, FIRST_BATCH), LARGEST_BATCH);
    const paths = Array.from({ length: count }, () => join(this.directory, `pipe-${this.#made++}`));
    execFileSync(findSystemProgram('mkfifo') ?? 'mkfifo', ['-m', '600', ...paths], { stdio: 'pipe' });
    this.#unused = paths.slice(1);
    return paths[0]!;
  }
}
