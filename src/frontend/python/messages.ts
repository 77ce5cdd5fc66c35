// What launchtest and python/launchtest_bridge say to each other, as one line of JSON each.
import type { LaunchHost } from '../../launch/model/host.js';
import type { StreamName } from '../../process/output-log.js';
import type { SourceLocation } from '../../text/source-location.js';

/** JSON cannot tell 1 from 1.0, nor hold a 64-bit integer. */
export type WireValue =
  { readonly type: 'int' | 'float' | 'bool' | 'str'; readonly text: string } | readonly WireValue[];

export interface WireScope {
  readonly configurations: Readonly<Record<string, string>>;
  readonly environment: Readonly<Record<string, string>>;
  /** A parameter file's path, or a name with its value and, on the way to Python, that value as `-p` must spell it. */
  readonly parameters: readonly (string | readonly [string, WireValue, string?])[];
  readonly remappings: readonly (readonly [string, string])[];
}

export interface LoadTarget {
  readonly format: string;
  /** The file to load, and the file that it counts as. They differ for inline text. */
  readonly path: string;
  readonly file: string;
  /** It is a `launch_testing` file. Without the place of a launch in its listing, the launch arguments choose one. */
  readonly testFile?: { readonly launch?: number };
}

export type ToPython =
  | (LoadTarget & {
      readonly type: 'load';
      readonly mode: LaunchHost['mode'];
      /** The command that the file is to believe it runs under. */
      readonly ros2: string;
      readonly scope: WireScope;
      readonly originalEnvironment: Readonly<Record<string, string>>;
      readonly confinedVariables: readonly string[];
      readonly scratchDir: string;
      readonly logDir: string;
    })
  | { readonly type: 'started'; readonly id: number; readonly pid: number }
  /** The bytes are in base64, here and in `write`. */
  | { readonly type: 'output'; readonly id: number; readonly stream: StreamName; readonly data: string }
  | { readonly type: 'exited'; readonly id: number; readonly returncode: number; readonly respawning: boolean }
  /** The life that Python waits for will not begin. */
  | { readonly type: 'gone'; readonly id: number }
  /** Of any named node in the launch, since the file may load components into it. */
  | { readonly type: 'node'; readonly node: string; readonly process: string; readonly change: NodeChange }
  | { readonly type: 'shutdown' };

/** One that has `died` will respawn. One that has `finished` has ended for good without being `stopped`. */
export type NodeChange = 'died' | 'respawned' | 'finished' | 'stopped';

/** In a run, Python does nothing else until `started` or `gone` answers this. */
export interface Spawn {
  readonly type: 'spawn';
  readonly id: number;
  readonly name: string;
  /** The full name of the node, if it is given one. */
  readonly node?: string;
  /** The names that it has in the context of a test file. */
  readonly aliases: readonly string[];
  /** It is a `GTest` or a `PyTest` of `launch_testing`. */
  readonly isTestProgram: boolean;
  readonly cmd: readonly string[];
  /** A command that passes on what the file has changed in its own process, such as the umask. */
  readonly prefix?: string;
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  readonly shell: boolean;
  readonly emulateTty?: boolean;
  readonly echo?: boolean;
  /** Python wants the output, whether or not a handler does. */
  readonly listen?: boolean;
  readonly sigtermTimeout?: string;
  readonly sigkillTimeout?: string;
  readonly respawn: boolean;
  readonly respawnDelay: number;
  readonly respawnMaxRetries?: number;
}

export interface Argument {
  readonly type: 'argument';
  readonly name: string;
  readonly value?: string;
  readonly description?: string;
  readonly defaultValue?: string;
  readonly choices?: readonly string[];
  readonly conditional?: boolean;
}

/** Sent when Python has no event left to handle. */
export interface State {
  readonly type: 'state';
  /** How many messages it has handled, not counting `output`. */
  readonly seen: number;
  /** The component loads and lifecycle transitions that are under way, in words. */
  readonly calls: readonly string[];
  /** A timer or a handler may yet start a process. */
  readonly mayLaunch: boolean;
  /** Where those timers are written. */
  readonly timers: readonly (SourceLocation | null)[];
  /** The launch configurations that have been read. */
  readonly read: readonly string[];
}

export type FromPython = { readonly location?: SourceLocation } & (
  | Spawn
  | Argument
  | State
  /** The file's own actions have been executed. */
  | { readonly type: 'settled'; readonly scope: WireScope; readonly read: readonly string[] }
  /** A handler wants the output of processes. */
  | { readonly type: 'listen' }
  | { readonly type: 'signal'; readonly id: number; readonly signal: number }
  | { readonly type: 'write'; readonly id: number; readonly data: string; readonly end: boolean }
  | { readonly type: 'stop'; readonly id: number }
  /** A process was not started, because the shutdown had begun. */
  | { readonly type: 'too-late'; readonly name: string }
  | { readonly type: 'shutdown'; readonly reason?: string; readonly id?: number }
  /** The file has done what it does before its processes are stopped. */
  | { readonly type: 'shutdown-handled' }
  | { readonly type: 'log' | 'warning'; readonly text: string }
  | { readonly type: 'error'; readonly text: string; readonly process?: string }
  /** In a dry run, these stand around what would happen later. */
  | { readonly type: 'open'; readonly summary: string }
  | { readonly type: 'close'; readonly unresolved?: string }
);

/** What a warm Python is told. Each of its forks then has a conversation of its own. */
export type ToWarm =
  | { readonly type: 'warm-up'; readonly parent: number; readonly scratchDir: string; readonly dryRun: boolean }
  | {
      readonly type: 'fork';
      /** `launch_ros` is to be imported first, for this fork and all later ones. */
      readonly sharesRos: boolean;
      /** The paths of stdin, stdout and stderr. */
      readonly streams: readonly string[];
      readonly cwd: string;
      readonly marks: NodeJS.ProcessEnv;
    };

export type FromWarm =
  | { readonly type: 'refused' }
  | { readonly type: 'forked'; readonly pid: number }
  | { readonly type: 'ended'; readonly pid: number; readonly returncode: number };
