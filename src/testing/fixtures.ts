import type { Use } from './fixture.js';
import type { IoHandler } from './io-handler.js';
import type { LaunchHandle } from './launch-handle.js';
import type { ProcInfoHandler } from './proc-info-handler.js';

/** The parameters of a launch, when their types are not known. */
export type Params = Readonly<Record<string, unknown>>;

/** What a description function receives. */
export interface DescriptionArguments<P = Params> {
  /** The launch arguments. Tests also see declared defaults; a description function sees only the command line's. */
  readonly testArgs: Readonly<Record<string, string>>;
  /** This launch's parameter set, from `parametrize`. */
  readonly params: P;
  /** A scratch directory that the description function and its tests share. It is removed after the launch. */
  readonly tmpDir: string;
  /** Gives the value of a fixture, setting it up on first use. */
  readonly use: Use;
}

/** What a test, a hook or a fixture receives. */
export interface Fixtures<C = unknown, P = Params> extends DescriptionArguments<P> {
  /** What the processes have printed. */
  readonly procOutput: IoHandler;
  /** The processes, and how they ended. */
  readonly procInfo: ProcInfoHandler;
  /** Starts, stops, signals and writes to processes. */
  readonly launch: LaunchHandle;
  /** The `context` that the description function returned. */
  readonly context: C;
  /** Aborts when the test is over. Pass it to `fetch` and the like. */
  readonly signal: AbortSignal;
  /** Ends the test here, as skipped. In `beforeAll`, it skips the suite. */
  readonly skip: (reason?: string) => never;
}

/** Thrown by `skip`. */
export class Skipped extends Error {}
