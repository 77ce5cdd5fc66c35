// Jest and node:assert print a line for each item of a list, and Jest takes minutes over an image. So where a long
// list is involved, the failure is worded here. Their verdicts stand.
import { isDeepStrictEqual } from 'node:util';
import type { MatcherContext, SyncExpectationResult, Tester } from 'expect';
import { messageOf } from '../../launch/input/errors.js';
import { isList } from '../../launch/input/options.js';
import { isTypedScalar } from '../../launch/input/typed-values.js';
import { containedFields, fieldsOf, listDifferences, type Comparison } from './differences.js';

/** A list of up to this many items, such as a 6×6 covariance, is shown whole. */
const LONGEST_SHORT_LIST = 50;
/** How many items of a list `toContainEqual` explains. */
const SHOWN_CANDIDATES = 3;

export type Matcher = (this: MatcherContext, received: unknown, ...args: never[]) => SyncExpectationResult;

const isLong = (value: unknown): value is ArrayLike<unknown> => isList(value) && value.length > LONGEST_SHORT_LIST;

function holdsLongList(value: unknown, seen = new Set<unknown>()): boolean {
  if (isLong(value)) return true;
  if (seen.has(value)) return false;
  seen.add(value);
  const parts = Array.isArray(value) ? value : (containedFields(value) ?? fieldsOf(value) ?? {});
  return Object.values(parts).some((part) => holdsLongList(part, seen));
}

/** Whether a long list is among the fields that `expected` names. */
function selectsLongList(expected: unknown, received: unknown, seen = new Set<unknown>()): boolean {
  const isPart = Array.isArray(expected) || fieldsOf(expected) !== undefined;
  if (!isPart || isLong(received)) return holdsLongList(received);
  if (seen.has(expected)) return false;
  seen.add(expected);
  return Object.entries(expected as object).some(([name, part]) => selectsLongList(part, Object(received)[name], seen));
}

/** Decides at once between two long lists of scalars, where every matcher of Jest would come to the same verdict. */
export function compareLongLists(first: unknown, second: unknown): boolean | undefined {
  if (!isLong(first) || !isLong(second)) return undefined;
  const shared = Math.min(first.length, second.length);
  for (let index = 0; index < shared; index++) {
    if (!isTypedScalar(first[index]) || !isTypedScalar(second[index])) return undefined;
    if (!Object.is(first[index], second[index])) return false;
  }
  if (first.length === second.length) return isDeepStrictEqual(first, second) || undefined;
  // For `toMatchObject`, a typed array is an object, of which a part will do.
  const areArrays = Array.isArray(first) && Array.isArray(second);
  return areArrays && isTypedScalar(first[shared] ?? second[shared]) ? false : undefined;
}

type Mode = 'loose' | 'strict' | 'partial';

function jestComparison({ equals, customTesters, utils }: MatcherContext, mode: Mode): Comparison {
  const sameType: Tester = (a, b) => (a?.constructor?.name === b?.constructor?.name ? undefined : false);
  const ofMode = { loose: [], strict: [sameType], partial: [utils.subsetEquality] }[mode];
  const testers = [...customTesters, utils.iterableEquality, ...ofMode];
  const hasUsersTester = customTesters.length > 1;
  return {
    partial: mode === 'partial',
    agree(expected, received) {
      if (!hasUsersTester && isTypedScalar(expected) && isTypedScalar(received)) return Object.is(expected, received);
      return equals(received, expected, testers, mode === 'strict');
    },
  };
}

/** Gives the lines of a failure, or none to leave it to Jest. */
type Explain = (context: MatcherContext, received: unknown, args: readonly unknown[]) => string[];

function explainEquality(mode: Mode): Explain {
  return (context, received, [expected]) => {
    const receivedIsLong = mode === 'partial' ? selectsLongList(expected, received) : holdsLongList(received);
    if (!receivedIsLong && !holdsLongList(expected)) return [];
    return listDifferences(expected, received, jestComparison(context, mode));
  };
}

const explainIdentity: Explain = (context, received, args) => {
  if (!holdsLongList([received, args[0]])) return [];
  const lines = explainEquality('loose')(context, received, args);
  return lines.length > 0 ? lines : ['They are equal, but not the same object. To compare contents, use toEqual.'];
};

const explainProperty: Explain = (context, received, [path, ...expected]) => {
  if (expected.length === 0) return [];
  const steps = Array.isArray(path) ? path.map(String) : (String(path).match(/[^.[\]]+/g) ?? []);
  const value = steps.reduce((owner, step) => Object(owner)[step], received);
  if (value === undefined) return [];
  const name = steps.join('.');
  return explainEquality('loose')(context, { [name]: value }, [{ [name]: expected[0] }]);
};

const explainContainment: Explain = (context, received, [expected]) => {
  if (!Array.isArray(received) || received.length === 0 || !holdsLongList(expected)) return [];
  const candidates = received.slice(0, SHOWN_CANDIDATES).flatMap((item, index) => {
    const lines = listDifferences(expected, item, jestComparison(context, 'loose'), 4);
    return [`Item ${index}:`, ...lines.map((line) => `  ${line}`)];
  });
  return [`No item is equal, of ${received.length}.`, ...candidates];
};

const EXPLANATIONS: Readonly<Record<string, Explain>> = {
  toBe: explainIdentity,
  toEqual: explainEquality('loose'),
  toStrictEqual: explainEquality('strict'),
  toMatchObject: explainEquality('partial'),
  toHaveProperty: explainProperty,
  toContainEqual: explainContainment,
};

/** The first line of a matcher's failure, and then the given ones. */
export function matcherFailure({ utils, isNot, promise }: MatcherContext, name: string, lines: string[]): string {
  return [utils.matcherHint(name, undefined, undefined, { isNot, promise }), '', ...lines].join('\n');
}

function brief(name: string, original: Matcher, explain: Explain): Matcher {
  return function (received, ...args) {
    const result = original.call(this, received, ...args);
    if (result.pass) return result;
    const message = (): string => {
      const lines = explain(this, received, args);
      return lines.length > 0 ? matcherFailure(this, name, lines) : result.message();
    };
    return { ...result, message };
  };
}

/** Those of Jest's matchers that compare contents, with brief failures on long lists. */
export function briefMatchers(originals: Readonly<Record<string, Matcher>>): Record<string, Matcher> {
  const entries = Object.entries(EXPLANATIONS);
  return Object.fromEntries(entries.map(([name, explain]) => [name, brief(name, originals[name]!, explain)]));
}

function isLooselyEqual(expected: unknown, received: unknown): boolean {
  if (isTypedScalar(expected) && isTypedScalar(received)) return expected == received || Object.is(expected, received);
  try {
    // Without a message of its own, a failure would have its diff made.
    process.getBuiltinModule('node:assert').deepEqual(received, expected, new Error());
    return true;
  } catch {
    return false;
  }
}

const ASSERT_OPERATORS: ReadonlyMap<unknown, Comparison['agree']> = new Map([
  ['deepStrictEqual', (expected: unknown, received: unknown) => isDeepStrictEqual(expected, received)],
  ['deepEqual', isLooselyEqual],
]);

/** An error's message, but for a failure of node:assert's `deepEqual` on a long list, where it says what differs. */
export function briefMessageOf(error: unknown): string {
  const { code, operator, generatedMessage, expected, actual } = Object(error) as Record<string, unknown>;
  const agree = code === 'ERR_ASSERTION' && generatedMessage ? ASSERT_OPERATORS.get(operator) : undefined;
  const message = messageOf(error);
  if (!agree || !holdsLongList([expected, actual])) return message;
  const lines = listDifferences(expected, actual, { agree });
  return lines.length > 0 ? [message.split('\n', 1)[0], '', ...lines].join('\n') : message;
}
