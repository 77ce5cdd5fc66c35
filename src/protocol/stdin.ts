import { basename } from 'node:path';

/** On the command line, it stands for a launch file that is read from stdin. */
export const STDIN_WORD = '-';
/** That file counts as one of this name in the current directory, where its relative paths then start. */
export const STDIN_NAME = '<stdin>';

export function isStdin(file: string): boolean {
  return basename(file) === STDIN_NAME;
}
