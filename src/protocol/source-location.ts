import { dirname, isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A place in one of the user's files. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
}

export interface StackFrame extends SourceLocation {
  readonly name?: string;
}

const FRAME = /^\s+at (?:async )?(?:(.*?) \()?((?:file:\/\/)?\/.*):(\d+):(\d+)\)?$/;
const ownDirectory = dirname(fileURLToPath(import.meta.url)).replace(/\/protocol$/, '');

/** The frames of a stack that lie in the user's code, innermost first. */
export function userFrames(stack: string | undefined): StackFrame[] {
  return String(stack ?? '')
    .split('\n')
    .flatMap((text) => {
      const [, name, place, line, column] = FRAME.exec(text) ?? [];
      if (place === undefined) return [];
      const file = place.startsWith('file:') ? fileURLToPath(place) : place;
      if (file.startsWith(`${ownDirectory}/`) || file.includes('/node_modules/')) return [];
      return [{ name, file, line: Number(line), column: Number(column) }];
    });
}

/** Remembers where the user's code called from. The stack is formatted only if it is asked for. */
export class CallSite {
  readonly #error = new Error();

  get location(): SourceLocation | undefined {
    const [frame] = userFrames(this.#error.stack);
    return frame && { file: frame.file, line: frame.line, column: frame.column };
  }

  /** Gives an error that arose later, away from the user's code, the stack of this call. */
  adopt<T>(error: T): T {
    if (error instanceof Error && userFrames(error.stack).length === 0) {
      error.stack = `${error.name}: ${error.message}${this.#error.stack?.replace(/^.*/, '')}`;
    }
    return error;
  }
}

/** A path as short as it can be written: relative where it lies under the current directory. */
export function shortPath(path: string): string {
  const near = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return near === '' || near.startsWith('..') ? path : near;
}

export function formatLocation({ file, line }: SourceLocation): string {
  return `${shortPath(file)}:${line}`;
}
