import { createRequire } from 'node:module';
import type { Expect, ExpectationResult, MatcherContext, Tester } from 'expect';
import { briefMatchers, compareLongLists, type Matcher } from './long-lists.js';

/** Gives Jest's `expect`. */
export type Library = () => Expect;

export type AddedMatchers = Readonly<Record<string, (this: MatcherContext, ...args: never[]) => ExpectationResult>>;

/** Where every copy of Jest's `expect` keeps what it knows. */
interface Registry {
  readonly matchers: Readonly<Record<string, Matcher>>;
  readonly customEqualityTesters: readonly Tester[];
}

function load(matchers: AddedMatchers): Expect {
  const { expect } = createRequire(import.meta.url)('#expect') as typeof import('expect');
  const registry = Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as Registry;
  // A tester of the user's may have its own idea of which items are equal.
  const shortcut: Tester = (a, b) => (registry.customEqualityTesters.length > 1 ? undefined : compareLongLists(a, b));
  expect.addEqualityTesters([shortcut]);
  expect.extend({ ...briefMatchers(registry.matchers), ...matchers } as Parameters<Expect['extend']>[0]);
  return expect;
}

/** Jest's `expect` with further matchers, loaded on first use. */
export function libraryWith(matchers: AddedMatchers): Library {
  let loaded: Expect | undefined;
  return () => (loaded ??= load(matchers));
}
