import { execFileSync } from 'node:child_process';
import { closeSync, constants, mkdirSync, openSync, readdirSync, renameSync, unlinkSync } from 'node:fs';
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

function makeFifos(directory: string, first: number, count: number): string[] {
  const paths = Array.from({ length: count }, (_, index) => join(directory, `pipe-${first + index}`));
  execFileSync(findSystemProgram('mkfifo') ?? 'mkfifo', ['-m', '600', ...paths], { stdio: 'pipe' });
  return paths;
}

/** Makes a first batch in a new directory, for a supply to take over. The directory appears once it is full. */
export function stockPipes(directory: string): void {
  const draft = `${directory}.new`;
  try {
    mkdirSync(draft);
    makeFifos(draft, 0, FIRST_BATCH);
    renameSync(draft, directory);
  } catch {
    // The supply meets the same error, when there is a process to name in it.
  }
}

/** Only the first to come gets them. */
function takeOver(stock: string, emptyDirectory: string): string[] {
  try {
    renameSync(stock, emptyDirectory);
  } catch {
    return [];
  }
  return readdirSync(emptyDirectory).map((name) => join(emptyDirectory, name));
}

/**
 * Hands out real pipes. Node's own `'pipe'` is a socket, on which `echo x > /dev/stderr` fails, and
 * Node has no pipe(2). So these are FIFOs, made in batches and unlinked once both ends are open.
 */
export class PipeSupply {
  #unused: string[];
  #made: number;

  constructor(
    private readonly directory: string,
    stock?: string,
  ) {
    this.#unused = stock === undefined ? [] : takeOver(stock, directory);
    this.#made = this.#unused.length;
  }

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
    const count = Math.min(Math.max(this.#made * 3, FIRST_BATCH), LARGEST_BATCH);
    const first = this.#made;
    this.#made += count;
    const paths = makeFifos(this.directory, first, count);
    this.#unused = paths.slice(1);
    return paths[0]!;
  }
}
