// Imported by name, so that a test's fake timers cannot stop a deadline.
import { clearTimeout, setImmediate, setTimeout } from 'node:timers';

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const startedAt = Date.now() / 1000 - process.uptime();

/** Seconds since the epoch, on a clock that never jumps within one process. */
export function now(): number {
  return startedAt + process.uptime();
}

/** Calls `action` after `seconds`, which may be `Infinity`. Returns the function that cancels it. */
export function schedule(seconds: number, action: () => void): () => void {
  const milliseconds = Math.max(seconds, 0) * 1000;
  const timer = setTimeout(action, Math.min(milliseconds, LONGEST_TIMER_MS));
  return () => clearTimeout(timer);
}

/** Resolves after `seconds`, or rejects with the signal's reason. */
export function delay(seconds: number, signal?: AbortSignal): Promise<void> {
  let cancel: () => void;
  const elapsed = new Promise<void>((resolve) => {
    cancel = schedule(seconds, resolve);
  });
  return abortable(elapsed, signal).finally(() => cancel());
}

/** Resolves once pending I/O and promise rejections have been delivered. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Tells whether `work` finished within `seconds`. Its rejection is passed on. */
export function within(seconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const cancel = schedule(seconds, () => resolve(false));
    work.then(() => resolve(true), reject).finally(cancel);
  });
}

/** Settles like `work`, or rejects as soon as the signal aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    if (signal.aborted) abort();
  });
}
