import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourceLocation, StackFrame } from '../../text/source-location.js';

const FRAME = /^\s+at (?:async )?(?:(.*?) \()?((?:file:\/\/)?\/.*):(\d+):(\d+)\)?$/;
/** The folder of the bundles, or `src` when the project's tests load this file by itself. */
const ownDirectory = dirname(fileURLToPath(import.meta.url)).replace(/\/launch\/input$/, '');

const pathOf = (place: string): string => (place.startsWith('file:') ? fileURLToPath(place) : place);

/** Tells the user's code from launchtest's, a library's and Node's own. `place` is a path or a URL. */
export function isUsersCode(place: string): boolean {
  const file = pathOf(place);
  return file.startsWith('/') && !file.startsWith(`${ownDirectory}/`) && !file.includes('/node_modules/');
}

/** The frames of a stack that lie in the user's code, innermost first. */
export function userFrames(stack: string | undefined): StackFrame[] {
  return String(stack ?? '')
    .split('\n')
    .flatMap((text) => {
      const [, name, place, line, column] = FRAME.exec(text) ?? [];
      if (place === undefined || !isUsersCode(place)) return [];
      return [{ name, file: pathOf(place), line: Number(line), column: Number(column) }];
    });
}

/** Remembers where the user's code called from. The stack is formatted only if it is asked for. */
export class CallSite {
  readonly #error: Error;

  /** `error` is one that was made during the call, if that is over. */
  constructor(error = new Error()) {
    this.#error = error;
  }

  get location(): SourceLocation | undefined {
    const [frame] = userFrames(this.#error.stack);
    return frame && { file: frame.file, line: frame.line, column: frame.column };
  }

  /** A relative path starts at the calling file. */
  resolve(path: string | URL): string {
    const caller = this.location?.file;
    return resolve(caller ? dirname(caller) : '.', path instanceof URL ? fileURLToPath(path) : path);
  }

  /** Gives an error that arose later, away from the user's code, the stack of this call. */
  adopt<T>(error: T): T {
    if (error instanceof Error && userFrames(error.stack).length === 0) {
      error.stack = `${error.name}: ${error.message}${this.#error.stack?.replace(/^.*/, '')}`;
    }
    return error;
  }
}
