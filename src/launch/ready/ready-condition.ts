import { abortable, within } from '../../process/clock.js';
import type { StreamName } from '../../process/output-log.js';
import type { Schema } from '../input/options.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import type { ExpectedOutput } from '../output/text-matcher.js';
import type { LaunchedProcess } from '../processes/launched-process.js';

/** Is called again and again until it neither throws nor returns a falsy value. Returning nothing means ready. */
export type ReadyCheck = (context: LaunchContext) => unknown;

/** When a process is ready. If several fields are given, all must hold. */
export interface ReadyCondition {
  /** It has printed this. */
  readonly output?: ExpectedOutput;
  /** Where to look for `output`. By default, both streams. */
  readonly stream?: StreamName;
  /** It has exited with this code. */
  readonly exitCode?: number;
  /** This TCP port accepts a connection. */
  readonly port?: Substitutable;
  /** The host of `port`. By default, this machine. */
  readonly host?: Substitutable;
  /** This file exists. A relative path starts at the process's `cwd`. */
  readonly file?: Substitutable;
  readonly check?: ReadyCheck;
  /** Seconds to wait. By default, the description's `readyTimeout`. */
  readonly timeout?: number;
}

/** One condition, with its substitutions performed. */
export interface Probe {
  /** Worded to follow "before" or "without": `printing 'ready'`. */
  readonly goal: string;
  /** The goal is itself an ending, so another ending comes instead of it and not before it. */
  readonly isEnding?: boolean;
  /** Resolves once the condition holds. It rejects if it never can, or when the signal aborts. */
  wait(signal: AbortSignal): Promise<unknown>;
  /** Looks once more after the process has ended for good. */
  holdsAfterExit?(): boolean | Promise<boolean>;
  /** What was seen instead, as lines that each begin with a line end. */
  explain?(): string;
}

export interface ReadyKind {
  /** The option that selects this kind, and those that go with it. */
  readonly schema: Schema;
  /** `process` is absent when the condition is a test's precondition. */
  prepare(condition: ReadyCondition, context: LaunchContext, process?: LaunchedProcess): Probe | Promise<Probe>;
}

/** Waits for all the probes. Gives the first that does not hold in time, if any. */
export async function firstUnmet(
  probes: readonly Probe[],
  timeout: number,
  signal: AbortSignal,
  giveUp?: Promise<unknown>,
): Promise<Probe | undefined> {
  const done = new AbortController();
  const unmet = new Set(probes);
  const all = Promise.all(probes.map((probe) => probe.wait(done.signal).then(() => unmet.delete(probe))));
  try {
    await within(timeout, abortable(Promise.race([all, giveUp ?? all]), signal));
    return [...unmet][0];
  } finally {
    done.abort();
  }
}
