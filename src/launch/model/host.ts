import type { FileEvent, Mode } from '../../protocol/events.js';
import type { IncludeLaunchDescription, LaunchText } from '../actions/include-launch-description.js';
import type { ReadyKind } from '../ready/ready-condition.js';
import type { Entities } from './action.js';
import type { LaunchContext } from './contract.js';

/** What a launch is given by the program that runs it. The layers above `launch` plug in here. */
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
  readonly cwd: string;
  readonly logDir: string;
  readonly scratchDir: string;
  readonly verbose: boolean;
  /** False while a debugger is attached. */
  readonly deadlines: boolean;
  /** Kinds of `ready` condition beyond the built-in ones, by the option that selects each. */
  readonly readyKinds: Readonly<Record<string, ReadyKind>>;
  /** Gives the environment that a program in `cwd` really gets: the one asked for, but within the launch's isolation. */
  confine(environment: Readonly<Record<string, string>>, cwd?: string): Record<string, string>;
  report(event: FileEvent): void;
  /** Reads a launch file, given by its absolute path or its text. */
  loadLaunchFile(
    source: string | LaunchText,
    include: IncludeLaunchDescription,
    context: LaunchContext,
  ): Promise<Entities>;
  /** Performs the `$(...)` substitutions in the text of a file. */
  expandFile(path: string, context: LaunchContext): Promise<string>;
}
