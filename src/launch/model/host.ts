import type { FileEvent, Mode } from '../../protocol/events.js';

/** What a launch is given by the program that runs it. */
export interface LaunchHost {
  readonly mode: Exclude<Mode, 'list'>;
  readonly launchArguments: Readonly<Record<string, string>>;
  /** Receives the name of each configuration that is declared or read. */
  readonly usedArguments: Set<string>;
  readonly environment: Readonly<Record<string, string>>;
  /** Variables that a process gets even when its `env` replaces the environment. */
  readonly essentialEnvironment: Readonly<Record<string, string>>;
  /** The variables that `confine` decides. Without isolation there are none. */
  readonly confinedVariables: readonly string[];
  /** The test file, or the launch file that stands for one. */
  readonly file: string;
  /** What `file` holds, if that came from stdin. */
  readonly piped?: Buffer;
  readonly cwd: string;
  readonly logDir: string;
  readonly scratchDir: string;
  /** A directory of pipes that were made ahead of need. */
  readonly pipeStock?: string;
  readonly verbose: boolean;
  /** False while a debugger is attached. */
  readonly deadlines: boolean;
  /** Tells the user how to give the launch more time to become ready, after "If it needs longer,". */
  readonly moreTime: string;
  /** The environment that a program in `cwd` really gets: the one asked for, but within the launch's isolation. */
  confine(environment: Readonly<Record<string, string>>, cwd?: string): Record<string, string>;
  report(event: FileEvent): void;
}
