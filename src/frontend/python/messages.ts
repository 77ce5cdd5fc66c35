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

export type ToPython =
  | {
      readonly type: 'load';
      readonly mode: LaunchHost['mode'];
      readonly format: string;
      /** The file to load, and the file that it counts as. They differ for inline text. */
      readonly path: string;
      readonly file: string;
      readonly scope: WireScope;
      readonly originalEnvironment: Readonly<Record<string, string>>;
      readonly confinedVariables: readonly string[];
      readonly scratchDir: string;
      readonly logDir: string;
    }
  | { readonly type: 'started'; readonly id: number; readonly pid: number }
  | { readonly type: 'output'; readonly id: number; readonly stream: StreamName; readonly text: string }
  | { readonly type: 'exited'; readonly id: number; readonly returncode: number; readonly respawning: boolean }
  /** The life that Python waits for will not begin. */
  | { readonly type: 'gone'; readonly id: number }
  | { readonly type: 'shutdown'; readonly reason: string };

export interface Spawn {
  readonly type: 'spawn';
  readonly id: number;
  readonly name: string;
  /** The full name of the node, if it is given one. */
  readonly node?: string;
  readonly cmd: readonly string[];
  readonly cwd?: string;
  readonly env: Readonly<Record<string, string>>;
  readonly shell: boolean;
  readonly emulateTty: boolean;
  readonly echo: boolean;
  readonly sigtermTimeout?: string;
  readonly sigkillTimeout?: string;
  readonly respawn: boolean;
  readonly respawnDelay?: number;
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
  /** How many of `started`, `exited` and `gone` it has handled. */
  readonly seen: number;
  /** The component loads and lifecycle transitions that are under way, in words. */
  readonly calls: readonly string[];
  /** A timer or a handler may yet start a process. */
  readonly mayLaunch: boolean;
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
  | { readonly type: 'stop'; readonly id: number }
  | { readonly type: 'shutdown'; readonly reason?: string; readonly id?: number }
  | { readonly type: 'log' | 'warning' | 'error'; readonly text: string; readonly id?: number }
  /** In a dry run, these stand around what would happen later. */
  | { readonly type: 'open'; readonly summary: string }
  | { readonly type: 'close'; readonly unresolved?: string }
);
