import type { Expect } from 'expect';
import { libraryWith, type AddedMatchers, type Library } from './library.js';
import { asWait, checkAtEnd } from './open-assertions.js';
import { poll, type PollMatchers, type PollOptions } from './poll.js';

/** What launchtest adds to `expect` itself. */
export interface ExpectAdditions {
  /** Calls a function again and again, until a matcher holds for what it gives. An error counts as not yet. */
  poll<T>(read: () => T, options?: PollOptions): PollMatchers<Awaited<T>>;
}

/** Makes each matcher that gives a promise one of the running test's waits. */
function announcing<T extends object>(matchers: T, label: string): T {
  return new Proxy(matchers, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      const path = `${label}.${String(name)}`;
      if (typeof member === 'object' && member !== null) return announcing(member, path);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]) => {
        const result: unknown = Reflect.apply(member, target, args);
        return result instanceof Promise ? asWait(path, () => result) : result;
      };
    },
  });
}

/** `expect.assertions(n)` and `expect.hasAssertions()` count from the call to the end of the test. */
function counting(library: Library, name: 'assertions' | 'hasAssertions') {
  return (count: number): void => {
    library().setState({ assertionCalls: 0 });
    library()[name](count);
    checkAtEnd(() => {
      for (const { error } of library().extractExpectedAssertionsErrors()) throw error;
    });
  };
}

/** Makes Jest's `expect`, with `expect.poll` and the matchers of a layer above. */
export function createExpect(matchers: AddedMatchers): Expect & ExpectAdditions {
  const library = libraryWith(matchers);
  const own = {
    poll: (read: () => unknown, options?: PollOptions) => poll(library, read, options),
    assertions: counting(library, 'assertions'),
    hasAssertions: counting(library, 'hasAssertions'),
  };
  return new Proxy((() => {}) as unknown as Expect & ExpectAdditions, {
    apply: (_target, _this, args: unknown[]) =>
      announcing(Reflect.apply(library(), undefined, args) as object, 'expect(…)'),
    get: (_target, name) => Reflect.get(Object.hasOwn(own, name) ? own : library(), name),
  });
}
