import { setMaxListeners } from 'node:events';
import { CallSite } from '../launch/input/call-site.js';
import { UsageError } from '../launch/input/errors.js';

/** The reason given to a wait that is cut off because its test is over. It is never reported. */
export class Abandoned extends Error {}

interface Cleanup {
  /** What is torn down, for the message if that hangs. */
  readonly description: string;
  run(): unknown;
}

/** Where a scope sends what happens outside any awaited call. */
interface ScopeOwner {
  /** Fails the test that is running. */
  fail(error: unknown): void;
  warn(message: string): void;
}

/** A wait that the user's code has begun, and that has not ended. */
export interface PendingWait {
  readonly label: string;
  readonly site: CallSite;
  /** Cuts it off. */
  abandon(): void;
}

/** Both `await` and `then` look up a promise's constructor. */
function onFirstRead(promise: Promise<unknown>, listener: () => unknown): void {
  const get = (): PromiseConstructor => {
    Reflect.deleteProperty(promise, 'constructor');
    listener();
    return Promise;
  };
  Object.defineProperty(promise, 'constructor', { configurable: true, get });
}

function tooLate(label: string): UsageError {
  return new UsageError(`${label} was called after the end of the test or fixture that it belongs to.`);
}

/** The lifetime of a test, a suite, a launch or a file: the waits begun in it, and what to tear down after it. */
export class Scope {
  readonly #waits = new Set<PendingWait>();
  readonly #cleanups: Cleanup[] = [];
  readonly #ended = new AbortController();
  #closed = false;

  constructor(readonly owner: ScopeOwner) {
    setMaxListeners(0, this.signal);
  }

  /** Aborts when the teardown begins. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  /**
   * Runs a wait for the user's code. Its error points at the user's call, and if the user's code
   * finishes first, the missing `await` is reported. An `answer` is the only outcome of its wait, so it
   * counts as pending until it has been read: a promise of false is truthy.
   */
  track<T>(
    label: string,
    work: (signal: AbortSignal, site: CallSite) => Promise<T>,
    kind: 'wait' | 'answer' = 'wait',
  ): Promise<T> {
    if (this.#closed) return Promise.reject(tooLate(label));
    const site = new CallSite();
    const controller = new AbortController();
    setMaxListeners(0, controller.signal);
    let holds = kind === 'answer' ? 2 : 1;
    const release = (): void => {
      if (--holds === 0) this.#waits.delete(wait);
    };
    let cutOff: (error: Abandoned) => void;
    const promise = new Promise<T>((resolve, reject) => {
      cutOff = reject;
      work(controller.signal, site).then(resolve, reject);
    })
      .catch((error: unknown) => Promise.reject(error instanceof Abandoned ? error : site.adopt(error)))
      .finally(release);
    const abandon = (): void => {
      const error = new Abandoned(`${label} was cut off.`);
      this.#waits.delete(wait);
      promise.catch(() => {});
      cutOff(error);
      controller.abort(error);
    };
    const wait = { label, site, abandon };
    this.#waits.add(wait);
    if (kind === 'answer') onFirstRead(promise, release);
    return promise;
  }

  /** For a call that must not so much as begin once the scope has ended. */
  requireOpen(label: string): void {
    if (this.#closed) throw tooLate(label);
  }

  get pendingWaits(): PendingWait[] {
    return [...this.#waits];
  }

  /** Cuts off the waits in progress, and says which they were. */
  abandonWaits(): PendingWait[] {
    const waits = this.pendingWaits;
    for (const wait of waits) wait.abandon();
    return waits;
  }

  /** Registers teardown. It runs in reverse order, each piece on a time budget of its own. */
  defer(description: string, run: () => unknown): void {
    this.#cleanups.push({ description, run });
  }

  /** Ends the scope. `runCleanup` must not reject. */
  async close(runCleanup: (cleanup: Cleanup) => Promise<void>): Promise<void> {
    this.abandonWaits();
    this.#ended.abort(new Abandoned('The test or fixture is over.'));
    while (this.#cleanups.length > 0) await runCleanup(this.#cleanups.pop()!);
    this.#closed = true;
  }
}
