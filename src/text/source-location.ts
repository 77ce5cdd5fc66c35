import { isAbsolute, relative } from 'node:path';

/** A place in one of the user's files. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
}

export interface StackFrame extends SourceLocation {
  readonly name?: string;
}

/** A path as short as it can be written: relative where it lies under the current directory. */
export function shortPath(path: string): string {
  const near = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return near === '' || near.startsWith('..') ? path : near;
}

export function formatLocation({ file, line }: SourceLocation): string {
  return `${shortPath(file)}:${line}`;
}
