import { channel } from 'node:diagnostics_channel';

/** A matcher or a reader that keeps files asks here for what it must know of the run. */
export const RUN_FILES_CHANNEL = 'launchtest:run-files';

export interface RunFiles {
  /** The run has `--update-snapshots`. */
  readonly updateSnapshots: boolean;
  /** The snapshots that an assertion of this test file has matched or written. */
  readonly settled: Set<string>;
  /** Where the running launch keeps its logs. */
  readonly logDir: string;
  /** It is removed when the run ends, however that comes about. */
  readonly scratchDir: string;
  reportWritten(snapshot: string): void;
  warn(message: string): void;
}

export interface RunFilesRequest {
  files?: RunFiles;
}

/** There is no answer outside the runner. */
export function runFiles(): RunFiles | undefined {
  const request: RunFilesRequest = {};
  channel(RUN_FILES_CHANNEL).publish(request);
  return request.files;
}
