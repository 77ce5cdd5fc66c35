import type { ProcessExited } from '../events/events.js';
import { REACTION, type Reaction } from '../events/handlers.js';
import { BOOLEAN, either, FUNCTION, OBJECT, type SchemaOf } from '../input/options.js';
import type { ActionOptions } from '../model/action.js';
import type { Substitutable } from '../model/contract.js';
import { PAIRS, TEXT, type SubstitutablePairs } from '../model/substitution.js';
import type { ReadyCheck, ReadyCondition } from '../ready/ready-condition.js';

/** Options of every action that starts a process. */
export interface ProcessOptions extends ActionOptions {
  /** The process is called `<name>-<n>`. By default, the program's file name. */
  readonly name?: Substitutable;
  /** By default, the directory that launchtest was run from. */
  readonly cwd?: Substitutable;
  /** Replaces the environment, but for the variables that unbuffer output and isolate ROS. */
  readonly env?: SubstitutablePairs | Readonly<Record<string, string | undefined>>;
  /** Adds to the environment. */
  readonly additionalEnv?: SubstitutablePairs;
  /** Joins the command with spaces and gives it to `/bin/sh`. The value of a substitution stays text. */
  readonly shell?: boolean;
  /** Words to put before the command, such as `'valgrind -q'`. By default, the `launch-prefix` configuration. */
  readonly prefix?: Substitutable;
  /** Output always goes to the log file. `'screen'`, `'both'` and `'full'` show it in the terminal too. */
  readonly output?: 'log' | 'screen' | 'both' | 'own_log' | 'full' | Exclude<Substitutable, string>;
  /** Gives the process a terminal, so that a C program's `printf` arrives at once. */
  readonly emulateTty?: boolean;
  /** Seconds from SIGINT to SIGTERM. Default 5. */
  readonly sigtermTimeout?: Substitutable;
  /** Seconds from SIGTERM to SIGKILL. Default 5. */
  readonly sigkillTimeout?: Substitutable;
  /** Tests, and actions that come `after` this one, wait for this. By default a process is ready once started. */
  readonly ready?: ReadyCondition | ReadyCheck;
  /** Executed each time the process ends. A `Shutdown` here waits until no respawn is left. */
  readonly onExit?: Reaction<ProcessExited>;
  /** Shuts the launch down when the process has ended for good. */
  readonly required?: boolean;
  /** Starts the process again when it ends; with `'on-failure'`, only if it did not exit with 0. */
  readonly respawn?: boolean | 'on-failure' | Exclude<Substitutable, string>;
  /** Seconds before each respawn. Default 0. */
  readonly respawnDelay?: Substitutable;
  /** By default there is no limit. */
  readonly respawnMaxRetries?: Substitutable;
  /** A crash, such as SIGSEGV, does not fail the launch. */
  readonly mayCrash?: boolean;
  /** Prints the command when the process starts. */
  readonly logCmd?: boolean;
}

export const PROCESS_SCHEMA: SchemaOf<Omit<ProcessOptions, keyof ActionOptions>> = {
  name: TEXT,
  cwd: TEXT,
  env: PAIRS,
  additionalEnv: PAIRS,
  shell: BOOLEAN,
  prefix: TEXT,
  output: TEXT,
  emulateTty: BOOLEAN,
  sigtermTimeout: TEXT,
  sigkillTimeout: TEXT,
  ready: either(OBJECT, FUNCTION),
  onExit: REACTION,
  required: BOOLEAN,
  respawn: TEXT,
  respawnDelay: TEXT,
  respawnMaxRetries: TEXT,
  mayCrash: BOOLEAN,
  logCmd: BOOLEAN,
};
