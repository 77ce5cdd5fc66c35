import type { SignalName } from '../../process/ending.js';

/** One life of a launched process. The record stays up to date while the process runs. */
export interface ProcInfo {
  /** `<name>-<n>`, where n counts the processes of the launch. */
  readonly name: string;
  readonly cmd: readonly string[];
  readonly cwd: string;
  readonly pid: number;
  readonly running: boolean;
  /** Null while it runs, and if a signal killed it. */
  readonly exitCode: number | null;
  /** The signal that killed it. */
  readonly signal: SignalName | null;
  /** Seconds since the epoch. */
  readonly startedAt: number;
  readonly endedAt: number | null;
  /** How many lives came before this one. */
  readonly restarts: number;
  /** The file with all its output. */
  readonly logFile: string;
}
