import { channel } from 'node:diagnostics_channel';

export const FILE_USE_CHANNEL = 'launchtest:file-use';

/** What a test file's worker, or one of its processes, did with a file. One that was `sought` could not be used. */
export type FileUse = 'read' | 'written' | 'sought';

export interface FileUseNote {
  readonly use: FileUse;
  readonly path: string;
}

export function fileUsesAreObserved(): boolean {
  return channel(FILE_USE_CHANNEL).hasSubscribers;
}

/** Tells watch mode of a use that goes through no call of `node:fs` in the worker's own thread. */
export function noteFileUse(use: FileUse, path: string): void {
  channel(FILE_USE_CHANNEL).publish({ use, path } satisfies FileUseNote);
}
