import { channel } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';
import type { Expect } from 'expect';

/** Assertions that the runner must follow up are announced here. */
export const ASSERTION_CHANNEL = 'launchtest:assertion';

export type OpenAssertion =
  /** It must be awaited. The runner may swap `promise` for one that it tracks. */
  | { readonly kind: 'async'; readonly label: string; promise: Promise<unknown> }
  /** It can be checked only when the test ends. */
  | { readonly kind: 'count'; check(): void };

function library(): Expect {
  return (createRequire(import.meta.url)('expect') as typeof import('expect')).expect;
}

function announcing<T extends object>(matchers: T, label: string): T {
  return new Proxy(matchers, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      const path = `${label}.${String(name)}`;
      if (typeof member === 'object' && member !== null) return announcing(member, path);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]) => {
        const promise: unknown = Reflect.apply(member, target, args);
        if (!(promise instanceof Promise)) return promise;
        const pending = { kind: 'async', label: path, promise } satisfies OpenAssertion;
        channel(ASSERTION_CHANNEL).publish(pending);
        return pending.promise;
      };
    },
  });
}

/** `expect.assertions(n)` and `expect.hasAssertions()` count from the call to the end of the test. */
function counting(name: 'assertions' | 'hasAssertions') {
  return (count: number): void => {
    library().setState({ assertionCalls: 0 });
    library()[name](count);
    const check = (): void => {
      for (const { error } of library().extractExpectedAssertionsErrors()) throw error;
    };
    channel(ASSERTION_CHANNEL).publish({ kind: 'count', check } satisfies OpenAssertion);
  };
}

/** Jest's `expect`, loaded on first use. */
export const expect: Expect = new Proxy((() => {}) as unknown as Expect, {
  apply: (_target, _this, args: unknown[]) =>
    announcing(Reflect.apply(library(), undefined, args) as object, 'expect(…)'),
  get: (_target, name) =>
    name === 'assertions' || name === 'hasAssertions' ? counting(name) : Reflect.get(library(), name),
});
