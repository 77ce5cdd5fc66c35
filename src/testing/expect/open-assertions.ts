import { channel } from 'node:diagnostics_channel';

/** Assertions that the runner must follow up are announced here. */
export const ASSERTION_CHANNEL = 'launchtest:assertion';

type Run = (signal: AbortSignal) => Promise<unknown>;

export type OpenAssertion =
  /** It must be awaited. A runner that has a test running sets `promise` to one that it tracks. */
  | { readonly kind: 'async'; readonly label: string; readonly run: Run; promise?: Promise<unknown> }
  /** It can be checked only when the test ends. */
  | { readonly kind: 'count'; check(): void };

/** Runs an assertion as one of the running test's waits. */
export function asWait(label: string, run: Run): Promise<unknown> {
  const assertion: OpenAssertion = { kind: 'async', label, run };
  channel(ASSERTION_CHANNEL).publish(assertion);
  return assertion.promise ?? run(new AbortController().signal);
}

export function checkAtEnd(check: () => void): void {
  channel(ASSERTION_CHANNEL).publish({ kind: 'count', check } satisfies OpenAssertion);
}
