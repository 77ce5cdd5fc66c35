import { nextTurn, schedule } from '../../process/clock.js';

interface UntilOptions<T> {
  readonly signal: AbortSignal;
  /** Seconds. By default there is no limit. */
  readonly timeout?: number;
  /** Gives the result, or throws the error, once the time is up. */
  onTimeout?(): T;
}

/** Tells waits that something has changed, so that none of them needs to poll. */
export class Changes {
  readonly #listeners = new Set<() => void>();

  notify(): void {
    for (const listener of this.#listeners) listener();
  }

  /** Calls `check` now and after each change, until it gives something other than `undefined` or throws. */
  until<T>(check: () => T | undefined, { signal, timeout, onTimeout }: UntilOptions<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const attempt = (step: () => T | undefined, last = false): void => {
        if (!this.#listeners.has(listener)) return;
        try {
          signal.throwIfAborted();
          const result = step();
          if (result === undefined && !last) return;
          resolve(result as T);
        } catch (error) {
          reject(error);
        }
        this.#listeners.delete(listener);
        signal.removeEventListener('abort', listener);
        cancelTimer?.();
      };
      const listener = (): void => attempt(check);
      const lastCheck = (): T | undefined => {
        const result = check();
        return result === undefined ? onTimeout?.() : result;
      };
      // What arrived while this process was kept from running still counts as in time.
      const expire = (): void => void nextTurn().then(() => attempt(lastCheck, true));
      let cancelTimer: (() => void) | undefined = undefined;
      this.#listeners.add(listener);
      listener();
      // Most waits of a busy test hold at once.
      if (!this.#listeners.has(listener)) return;
      signal.addEventListener('abort', listener);
      if (timeout !== undefined) cancelTimer = schedule(timeout, expire);
      // The check itself may have aborted the signal.
      if (signal.aborted) listener();
    });
  }
}
