import { LaunchError } from '../input/errors.js';
import { Action, labelOf, walk, type EntitiesCallback } from '../model/action.js';
import type { LaunchContext } from '../model/contract.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { listNames, selectByName } from '../processes/process-selector.js';
import type { Execution } from './execution.js';
import type { Launch } from './launch.js';

type Dependency = Action | string;

interface Waiter {
  readonly action: Action;
  readonly execution: Execution;
  readonly needs: readonly Dependency[];
  start(): void;
  drop(): void;
}

function nameOf(dependency: Dependency): string {
  return typeof dependency === 'string' ? dependency : dependency.describe() || labelOf(dependency);
}

/** Holds back the actions that have `after`, until what they name is ready. */
export class Dependencies {
  readonly #waiters = new Set<Waiter>();
  readonly #executions = new Map<Action, Execution[]>();
  readonly #skipped = new Set<Action>();

  constructor(private readonly launch: Launch) {}

  get waiting(): Action[] {
    return [...this.#waiters].map(({ action }) => action);
  }

  record(action: Action, execution: Execution): void {
    this.#executions.set(action, [...(this.#executions.get(action) ?? []), execution]);
  }

  /** Nothing waits for an action that a condition has left out. */
  skip(items: Iterable<Action | EntitiesCallback>): void {
    for (const item of items) if (item instanceof Action) this.#skipped.add(item);
  }

  wait(execution: Execution, execute: () => Promise<void>, context: LaunchContext): void {
    const action = execution.action!;
    const release = execution.holdReadiness();
    this.#waiters.add({
      action,
      execution,
      needs: [action.options.after ?? []].flat(),
      start: () => this.launch.executor.enqueue(context, () => execute().finally(release)),
      drop: release,
    });
  }

  describeWaits(): string[] {
    return [...this.#waiters].map(
      (waiter) => `${nameOf(waiter.action)} waits for ${this.#unmet(waiter).map(nameOf).join(', ')}`,
    );
  }

  /** Starts what may now start, and fails what never can. */
  review(): void {
    const free = [...this.#waiters].filter((waiter) => this.#unmet(waiter).length === 0);
    for (const waiter of free) {
      this.#waiters.delete(waiter);
      waiter.execution.dependencies = waiter.needs.flatMap((need) => this.#processesOf(need));
      waiter.start();
    }
    if (
      free.length > 0 ||
      this.#waiters.size === 0 ||
      [...this.launch.executor.tasks].some((task) => task.hasDeadline)
    ) {
      return;
    }
    const [waiter, message] = this.#findDeadEnd() ?? [];
    if (!waiter) return;
    this.#waiters.delete(waiter);
    waiter.drop();
    this.launch.executor.fail(new LaunchError(message!), waiter.execution);
  }

  #processesOf(need: Dependency): LaunchedProcess[] {
    if (typeof need === 'string') return selectByName(this.launch.processes, need);
    return (this.#executions.get(need) ?? []).flatMap((execution) => execution.allProcesses());
  }

  #unmet(waiter: Waiter): Dependency[] {
    return waiter.needs.filter((need) => {
      if (typeof need !== 'string') {
        return !(this.#executions.get(need)?.every(({ ready }) => ready) ?? this.#skipped.has(need));
      }
      if (this.#blockers(need).some((other) => other !== waiter)) return true;
      const processes = this.#processesOf(need);
      return processes.length > 0
        ? processes.some(({ ready }) => !ready)
        : ![...this.#skipped].some((action) => action.describe() === need);
    });
  }

  /** The waiting actions that must run before `need` can be ready. */
  #blockers(need: Dependency): Waiter[] {
    return [...this.#waiters].filter(
      ({ action, execution }) =>
        execution.lineage().some((each) => each.action === need) ||
        [...walk([action])].some((item) => item === need || (item instanceof Action && item.describe() === need)),
    );
  }

  #findDeadEnd(): [Waiter, string] | undefined {
    const cleared = new Set<Waiter>();
    const findCycle = (path: readonly Waiter[], waiter: Waiter): Waiter[] | undefined => {
      if (path.includes(waiter)) return [...path.slice(path.indexOf(waiter)), waiter];
      if (cleared.has(waiter)) return undefined;
      for (const next of this.#unmet(waiter).flatMap((need) => this.#blockers(need))) {
        const cycle = findCycle([...path, waiter], next);
        if (cycle) return cycle;
      }
      cleared.add(waiter);
      return undefined;
    };
    for (const waiter of this.#waiters) {
      const cycle = findCycle([], waiter);
      if (cycle) {
        return [
          cycle[0]!,
          `\`after\` makes a cycle: ${cycle.map(({ action }) => nameOf(action)).join(' → ')}. Remove one of these links.`,
        ];
      }
    }
    if (this.launch.executor.tasks.size > 0 || this.launch.mayBeTriggered) return undefined;
    for (const waiter of this.#waiters) {
      const absent = this.#unmet(waiter).find((need) => this.#blockers(need).length === 0);
      if (absent === undefined) continue;
      return [
        waiter,
        `${nameOf(waiter.action)} is to start after ${nameOf(absent)}, which this launch never starts. ` +
          `Add it to the description, or correct \`after\`.\nStarted so far: ${listNames(this.launch.processes) || 'nothing'}.`,
      ];
    }
    return undefined;
  }
}
