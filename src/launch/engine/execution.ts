import { formatLocation } from '../../text/source-location.js';
import type { Action } from '../model/action.js';
import type { LaunchedProcess } from '../processes/launched-process.js';

/** One execution of one action. Actions are immutable, so all that happens to one in a launch is kept here. */
export class Execution {
  readonly children: Execution[] = [];
  readonly processes: LaunchedProcess[] = [];
  /** The processes that it waited for, which are stopped after its own. */
  dependencies: readonly LaunchedProcess[] = [];
  conditionHeld: boolean | undefined;
  /** Replaces the action's own description in `--print-launch`, once substitutions are known. */
  summary: string | undefined;
  details: Record<string, unknown> | undefined;
  unresolved: string | undefined;
  /** The launch file that this execution includes. */
  includedFile: string | undefined;
  /** Takes errors from below this execution, which would otherwise fail the launch. */
  onError: ((error: unknown) => void) | undefined;
  #unready = 0;
  #unfinished = 0;

  constructor(
    readonly action?: Action,
    readonly parent?: Execution,
    private readonly onComplete?: () => void,
  ) {
    parent?.children.push(this);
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

  /** Itself, then its ancestors. */
  lineage(): Execution[] {
    return [this, ...(this.parent?.lineage() ?? [])];
  }

  allProcesses(): LaunchedProcess[] {
    return [...this.processes, ...this.children.flatMap((child) => child.allProcesses())];
  }

  /** One line for each include that led here, innermost first. */
  includeChain(): string[] {
    return this.lineage()
      .slice(1)
      .flatMap(({ includedFile, action }) =>
        includedFile !== undefined && action?.location ? `included from ${formatLocation(action.location)}` : [],
      );
  }
}
