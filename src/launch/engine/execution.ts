import { formatLocation, type SourceLocation } from '../../text/source-location.js';
import { userFrames } from '../input/call-site.js';
import { ArgumentError, LaunchError, messageOf, UsageError } from '../input/errors.js';
import type { Action } from '../model/action.js';
import type { ExecutionNotes, LaunchContext, Locals } from '../model/contract.js';
import type { LaunchScope } from '../model/launch-scope.js';
import type { LaunchedProcess } from '../processes/launched-process.js';

/** A context as the engine sees it. */
export interface EngineContext extends LaunchContext {
  readonly execution: Execution;
  with(changes: { scope?: LaunchScope; locals?: Locals; execution?: Execution }): EngineContext;
}

/** Something in `--print-launch` that is no action, such as a component. */
interface Drawing {
  readonly kind: string;
  readonly location: SourceLocation | undefined;
}

/** Errors keep their class when they are given a place, since the exit code depends on it. */
function classOf(error: unknown): typeof LaunchError {
  return [ArgumentError, UsageError].find((kind) => error instanceof kind) ?? LaunchError;
}

/** One execution of one action. Actions are immutable, so all that happens to one in a launch is kept here. */
export class Execution implements ExecutionNotes {
  readonly children: Execution[] = [];
  readonly processes: LaunchedProcess[] = [];
  /** The processes that it waited for, which are stopped after its own. */
  dependencies: readonly LaunchedProcess[] = [];
  conditionHeld: boolean | undefined;
  summary: string | undefined;
  details: Record<string, unknown> | undefined;
  unresolved: string | undefined;
  includedFile: string | undefined;
  drawing: Drawing | undefined;
  /** Takes errors from below this execution, which would otherwise fail the launch. */
  onError: ((error: unknown) => void) | undefined;
  /** The errors that have their place already. The whole launch shares the set. */
  readonly #located: WeakSet<object>;
  #unready = 0;
  #unfinished = 0;

  constructor(
    readonly action: Action | undefined,
    readonly parent?: Execution,
    private readonly onComplete?: () => void,
  ) {
    parent?.children.push(this);
    this.#located = parent ? parent.#located : new WeakSet();
  }

  /** Nothing in or below it is still starting. */
  get ready(): boolean {
    return this.#unready === 0;
  }

  /** Keeps this execution and its ancestors from being ready, until the result is called. */
  holdReadiness(): () => void {
    for (const each of this.lineage()) each.#unready++;
    return () => {
      for (const each of this.lineage()) each.#unready--;
    };
  }

  /** Keeps this execution from being complete, until the result is called. */
  holdCompletion(): () => void {
    this.#unfinished++;
    return () => {
      if (--this.#unfinished === 0) this.onComplete?.();
    };
  }

  lineage(): Execution[] {
    return [this, ...(this.parent?.lineage() ?? [])];
  }

  allProcesses(): LaunchedProcess[] {
    return [...this.processes, ...this.children.flatMap((child) => child.allProcesses())];
  }

  locate(error: unknown): Error {
    return this.#place(error, this.lineage().slice(1));
  }

  locateInside(error: unknown): Error {
    return this.#place(error, this.lineage());
  }

  #place(error: unknown, around: readonly Execution[]): Error {
    if (error instanceof Error && this.#located.has(error)) return error;
    const own = error instanceof LaunchError ? error : undefined;
    // An error from the user's own code has its place in its stack.
    if (error instanceof Error && !own && userFrames(error.stack).length > 0) return error;
    const includes = around.flatMap(({ includedFile, action }) =>
      includedFile !== undefined && action?.location ? `included from ${formatLocation(action.location)}` : [],
    );
    const Kind = classOf(error);
    const located = new Kind([messageOf(error), ...includes].join('\n'), {
      processes: own?.processes,
      location: own?.location ?? this.action?.location,
    });
    this.#located.add(located);
    return located;
  }
}
