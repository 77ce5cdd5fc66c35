import { nextTurn } from '../process/clock.js';
import type { PendingWait, Scope } from '../testing/scope.js';

/** One call of `Promise.race`, `any`, `all` or `allSettled`. */
interface Combination {
  /** It is a race, and has been won. */
  decided: boolean;
}

/**
 * Tells the loser of a `Promise.race` or `Promise.any` from a forgotten `await`. A wait may lie behind `then`
 * or an async function, where it cannot be recognised. So each is cut off in turn, to see which entrants end with it.
 */
export class Races {
  /** While a wait is being cut off, the combinations in which an entrant has settled. */
  #touched: Set<Combination> | undefined;

  constructor() {
    for (const name of ['race', 'any', 'all', 'allSettled'] as const) this.#observe(name);
  }

  /** Cuts off the waits of a scope. Gives those that lost no race. */
  async abandonWaits(scope: Scope): Promise<PendingWait[]> {
    const effects = new Map<PendingWait, Combination[]>();
    const won = new Set<Combination>();
    for (const wait of scope.pendingWaits) {
      const touched = await this.#effectOf(wait);
      effects.set(wait, touched);
      // The loser may be a whole `Promise.all`, which ends with the first of its waits.
      if (touched.some(({ decided }) => decided)) for (const each of touched) won.add(each);
    }
    if (effects.size === 0) return [];
    // What the cutting off leaves unhandled, or begins anew, belongs to this step and not to the next.
    await nextTurn();
    scope.abandonWaits();
    return [...effects].filter(([, touched]) => !touched.some((each) => won.has(each))).map(([wait]) => wait);
  }

  async #effectOf(wait: PendingWait): Promise<Combination[]> {
    const touched = new Set<Combination>();
    this.#touched = touched;
    wait.abandon();
    // Every promise that follows from it settles before this, and no timer or I/O comes between.
    await new Promise((resolve) => process.nextTick(resolve));
    this.#touched = undefined;
    return [...touched];
  }

  #observe(name: 'race' | 'any' | 'all' | 'allSettled'): void {
    const combine = Promise[name] as (this: unknown, entrants: unknown) => Promise<unknown>;
    const follow = (entrants: readonly Promise<unknown>[]): void => {
      const combination = { decided: false };
      const onSettled = (wins: boolean) => (): void => {
        // A race that only the cutting off ends was never awaited.
        if (this.#touched) this.#touched.add(combination);
        else combination.decided ||= wins;
      };
      const onValue = onSettled(name === 'race' || name === 'any');
      for (const entrant of entrants) entrant.then(onValue, onSettled(name === 'race'));
    };
    function observed(this: unknown, entrants: unknown): Promise<unknown> {
      if (!isIterable(entrants)) return combine.call(this, entrants);
      try {
        // Each entrant's own `then`, which may do work, must still be called only once.
        const promises = Array.from(entrants, (entrant) => Promise.resolve(entrant));
        follow(promises);
        return combine.call(this, promises);
      } catch (error) {
        return Promise.reject(error);
      }
    }
    Object.assign(Promise, { [name]: observed });
  }
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Iterable<unknown> | null | undefined)?.[Symbol.iterator] === 'function';
}
