import { Action, labelOf, walk } from '../model/action.js';
import type { LaunchView } from '../model/contract.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { listNames, selectByName } from '../processes/process-selector.js';
import type { Execution } from './execution.js';

type Dependency = Action | string;

interface Waiter {
  readonly action: Action;
  readonly execution: Execution;
  readonly needs: readonly Dependency[];
  start(): void;
  drop(): void;
}

interface DeadEnd {
  readonly waiter: Waiter;
  readonly message: string;
}

export function nameDependency(dependency: Dependency): string {
  return typeof dependency === 'string' ? dependency : dependency.describe() || labelOf(dependency);
}

/** Holds back the actions that have `after`, until what they name is ready. */
export class Dependencies {
  readonly #waiters = new Set<Waiter>();
  readonly #executions = new Map<Action, Execution[]>();
  readonly #skipped = new Set<Action>();

  constructor(private readonly launch: LaunchView) {}

  get waiting(): Action[] {
    return [...this.#waiters].map(({ action }) => action);
  }

  record(action: Action, execution: Execution): void {
    this.#executions.set(action, [...(this.#executions.get(action) ?? []), execution]);
  }

  /** Nothing waits for an action that a condition has left out, nor for those inside it. */
  skip(action: Action): void {
    for (const item of walk([action])) if (item instanceof Action) this.#skipped.add(item);
  }

  /** The execution is not ready until `start` has called the function that it is given. */
  wait(execution: Execution, start: (release: () => void) => void): void {
    const action = execution.action!;
    const needs = [action.options.after ?? []].flat();
    const release = execution.holdReadiness();
    this.#waiters.add({ action, execution, needs, start: () => start(release), drop: release });
  }

  describeWaits(): string[] {
    return [...this.#waiters].map(
      (waiter) => `${nameDependency(waiter.action)} waits for ${this.#unmet(waiter).map(nameDependency).join(', ')}`,
    );
  }

  /** Starts what may now start. Tells whether there was any. */
  startFree(): boolean {
    const free = [...this.#waiters].filter((waiter) => this.#unmet(waiter).length === 0);
    for (const waiter of free) {
      this.#waiters.delete(waiter);
      waiter.execution.dependencies = waiter.needs.flatMap((need) => this.#processesOf(need));
      waiter.start();
    }
    return free.length > 0;
  }

  /** Gives up on an action that can never start, if there is one, and says why. */
  dropDeadEnd(moreMayStart: boolean): { execution: Execution; message: string } | undefined {
    const deadEnd = this.#findCycle() ?? (moreMayStart ? undefined : this.#findAbsence());
    if (!deadEnd) return undefined;
    const { waiter, message } = deadEnd;
    this.#waiters.delete(waiter);
    waiter.drop();
    return { execution: waiter.execution, message };
  }

  #processesOf(need: Dependency): LaunchedProcess[] {
    if (typeof need === 'string') return selectByName(this.launch.processes, need);
    return (this.#executions.get(need) ?? []).flatMap((execution) => execution.allProcesses());
  }

  #unmet(waiter: Waiter): Dependency[] {
    return waiter.needs.filter((need) => !this.#isMet(need, waiter));
  }

  #isMet(need: Dependency, waiter: Waiter): boolean {
    if (typeof need !== 'string') {
      return this.#executions.get(need)?.every(({ ready }) => ready) ?? this.#skipped.has(need);
    }
    if (this.#blockers(need).some((other) => other !== waiter)) return false;
    const processes = this.#processesOf(need);
    if (processes.length > 0) return processes.every(({ ready }) => ready);
    return [...this.#skipped].some((action) => action.describe() === need);
  }

  /** The waiting actions that must run before `need` can be ready. */
  #blockers(need: Dependency): Waiter[] {
    const isNeeded = (item: unknown): boolean => item === need || (item instanceof Action && item.describe() === need);
    return [...this.#waiters].filter(({ action, execution }) => {
      const liesInNeed = execution.lineage().some((each) => each.action === need);
      return liesInNeed || [...walk([action])].some(isNeeded);
    });
  }

  #findCycle(): DeadEnd | undefined {
    const cleared = new Set<Waiter>();
    const cycleFrom = (waiter: Waiter, path: readonly Waiter[]): Waiter[] | undefined => {
      if (path.includes(waiter)) return [...path.slice(path.indexOf(waiter)), waiter];
      if (cleared.has(waiter)) return undefined;
      for (const next of this.#unmet(waiter).flatMap((need) => this.#blockers(need))) {
        const cycle = cycleFrom(next, [...path, waiter]);
        if (cycle) return cycle;
      }
      cleared.add(waiter);
      return undefined;
    };
    for (const waiter of this.#waiters) {
      const cycle = cycleFrom(waiter, []);
      if (!cycle) continue;
      const links = cycle.map(({ action }) => nameDependency(action)).join(' → ');
      return { waiter: cycle[0]!, message: `\`after\` makes a cycle: ${links}. Remove one of these links.` };
    }
    return undefined;
  }

  #findAbsence(): DeadEnd | undefined {
    for (const waiter of this.#waiters) {
      const absent = this.#unmet(waiter).find((need) => this.#blockers(need).length === 0);
      if (absent === undefined) continue;
      const message =
        `${nameDependency(waiter.action)} is to start after ${nameDependency(absent)}, ` +
        'which this launch never starts. Add it to the description, or correct `after`.\n' +
        `Started so far: ${listNames(this.launch.processes) || 'nothing'}.`;
      return { waiter, message };
    }
    return undefined;
  }
}
