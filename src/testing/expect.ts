import { channel } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';
import type { Expect } from 'expect';

/** An assertion that must be awaited is announced here. The runner may swap `promise` for one that it tracks. */
export const ASSERTION_CHANNEL = 'launchtest:assertion';

export interface PendingAssertion {
  readonly label: string;
  promise: Promise<unknown>;
}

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
        const pending: PendingAssertion = { label: path, promise };
        channel(ASSERTION_CHANNEL).publish(pending);
        return pending.promise;
      };
    },
  });
}

/** Jest's `expect`, loaded on first use. */
export const expect: Expect = new Proxy((() => {}) as unknown as Expect, {
  apply: (_target, _this, args: unknown[]) => announcing(Reflect.apply(library(), undefined, args) as object, 'expect(…)'),
  get: (_target, name) => Reflect.get(library(), name),
});
