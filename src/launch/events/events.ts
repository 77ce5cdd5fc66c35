import type { Ending } from '../../process/ending.js';
import type { StreamName } from '../../process/output-log.js';
import type { Action } from '../model/action.js';
import type { LaunchEvent } from '../model/contract.js';

interface ProcessEvent extends LaunchEvent {
  /** The action that launched the process. */
  readonly action: Action;
  readonly processName: string;
  readonly cmd: readonly string[];
  readonly pid: number;
}

/** A process has started, or started again. */
export interface ProcessStarted extends ProcessEvent {
  readonly name: 'process-started';
}

/** A process has printed. */
export interface ProcessIO extends ProcessEvent {
  readonly name: 'process-io';
  readonly stream: StreamName;
  /** Whole lines without ANSI codes, or an unfinished line once the process has paused. */
  readonly text: string;
}

/** A process has ended. */
export interface ProcessExited extends ProcessEvent, Ending {
  readonly name: 'process-exited';
  /** The exit code, or minus the number of the signal, as in Python. */
  readonly returncode: number;
  /** It will be started again. */
  readonly respawning: boolean;
}

/** An action is done: its process has ended for good, or its timer has fired. */
export interface ExecutionComplete extends LaunchEvent {
  readonly name: 'execution-complete';
  readonly action: Action;
}

/** The launch has begun to shut down. */
export interface ShutdownEvent extends LaunchEvent {
  readonly name: 'shutdown';
  readonly reason: string;
}
