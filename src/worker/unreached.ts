import { subscribe } from 'node:diagnostics_channel';
import type { Launch } from '../launch/engine/launch.js';
import { UsageError } from '../launch/input/errors.js';
import { ESSENTIAL_ACTION_CHANNEL, labelOf, type Action } from '../launch/model/action.js';
import { TestProgram } from '../testing/test-programs.js';
import { formatLocation } from '../text/source-location.js';

const REMEDY =
  'List it among the actions of the description, a timer or a handler, ' +
  'or write it inside the callback that returns it. To leave it out, give it a condition.';

function neverRan(action: Action): UsageError {
  return new UsageError(`${labelOf(action)} never ran. ${REMEDY}`, { location: action.location });
}

function neverReached({ location }: Action): string {
  const place = location ? ` at ${formatLocation(location)}` : '';
  return `The ReadyToTest${place} was never reached, and the tests did not wait for it. ${REMEDY}`;
}

/**
 * The `GTest`, `PyTest` and `ReadyToTest` actions that the file has made and no launch has reached. A launch
 * waits for those that it can see coming, but it cannot see one that a callback takes from a variable.
 */
export class Unreached {
  readonly #actions = new Set<unknown>();
  /** False once a launch has been left out or cut short, which excuses any of them. */
  conclusive = true;

  constructor() {
    subscribe(ESSENTIAL_ACTION_CHANNEL, (action) => this.#actions.add(action));
  }

  get hasTestProgram(): boolean {
    return [...this.#actions].some((action) => action instanceof TestProgram);
  }

  strikeOff(launch: Launch): void {
    if (this.#actions.size === 0) return;
    for (const action of launch.reached()) this.#actions.delete(action);
  }

  review(): { errors: Error[]; warnings: string[] } {
    const left = (this.conclusive ? [...this.#actions] : []) as Action[];
    return {
      errors: left.filter((action) => action instanceof TestProgram).map(neverRan),
      warnings: left.filter((action) => !(action instanceof TestProgram)).map(neverReached),
    };
  }
}
