import { CallSite } from '../launch/input/call-site.js';
import { UsageError } from '../launch/input/errors.js';
import {
  checkOptions,
  checkValue,
  FUNCTION,
  listOf,
  oneOrMany,
  rule,
  SECONDS,
  STRING,
  type SchemaOf,
} from '../launch/input/options.js';
import type { Fixtures, Params } from './fixtures.js';
import { labelRows } from './parametrize.js';
import { PRECONDITIONS, type Precondition } from './preconditions.js';

/** Options of a test. */
export interface TestOptions<C = unknown, P = Params> {
  /** Seconds. By default the suite's, or else `--timeout`. */
  readonly timeout?: number;
  /** For selecting with `-m`. */
  readonly tags?: readonly string[];
  /** Earlier tests, as `'name'` or `'suite::name'`. This one is skipped unless they passed. */
  readonly dependsOn?: string | readonly string[];
  readonly preconditions?: readonly Precondition<C, P>[];
  /** Why it is skipped, or expected to fail. */
  readonly reason?: string;
}

/** The body of a test or a hook. */
export type TestBody<C = unknown, P = Params> = (fixtures: Fixtures<C, P>) => unknown;

/** Defines a test, or with `each` one for every row of a table. */
export interface DefineTest<C = unknown, P = Params> {
  (name: string, body: TestBody<C, P>): void;
  (name: string, options: TestOptions<C, P>, body: TestBody<C, P>): void;
  /** The row follows the name in brackets, unless the name is a function of the row. */
  each<Row>(rows: readonly Row[]): {
    (name: string | ((row: Row) => string), body: (fixtures: Fixtures<C, P>, row: Row) => unknown): void;
    (
      name: string | ((row: Row) => string),
      options: TestOptions<C, P>,
      body: (fixtures: Fixtures<C, P>, row: Row) => unknown,
    ): void;
  };
}

/** The `test` that a suite's body receives. */
export interface TestApi<C = unknown, P = Params> extends DefineTest<C, P> {
  /** Defines a test that is reported but not run. */
  readonly skip: DefineTest<C, P>;
  /** Defines a test that must fail. If it passes, that is a failure. */
  readonly xfail: DefineTest<C, P>;
  /** `test.skipIf(condition, reason)(name, body)` */
  skipIf(condition: unknown, reason?: string): DefineTest<C, P>;
  /** Runs before the suite's first test. */
  beforeAll(hook: TestBody<C, P>): void;
  /** Runs after the suite's last test, whatever has failed. */
  afterAll(hook: TestBody<C, P>): void;
  beforeEach(hook: TestBody<C, P>): void;
  /** Runs after each test, whatever has failed. */
  afterEach(hook: TestBody<C, P>): void;
}

export interface Hook {
  readonly body: TestBody;
  readonly site: CallSite;
}

export interface TestDefinition extends Hook {
  readonly name: string;
  /** The label of its row in `test.each`. */
  readonly row?: string;
  readonly mark?: 'skip' | 'xfail';
  readonly options: TestOptions;
}

export type HookName = 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach';
export type SuiteContents = { readonly tests: TestDefinition[] } & Readonly<Record<HookName, Hook[]>>;

const TEST_SCHEMA: SchemaOf<TestOptions> = {
  timeout: SECONDS,
  tags: listOf(STRING),
  dependsOn: oneOrMany(STRING),
  preconditions: PRECONDITIONS,
  reason: STRING,
};
const NAME = rule('some text', (value) => typeof value === 'string' && value !== '');
const ROWS = rule('a list of one row or more', (value) => Array.isArray(value) && value.length > 0);
// Calling a generator runs none of it, so such a test would pass whatever it said.
const BODY = rule(
  'a function, and no generator',
  (value) => FUNCTION.accepts(value) && !/Generator/.test(Object.prototype.toString.call(value)),
);
const NOT_DEFERRED = rule(
  'a value, not a function or a promise',
  (value) => typeof value !== 'function' && !(value instanceof Promise),
);

/** Makes the `test` of one suite. After `finish` it takes no more. */
export function createTestApi(): { api: TestApi; finish(): SuiteContents } {
  const contents: SuiteContents = { tests: [], beforeAll: [], afterAll: [], beforeEach: [], afterEach: [] };
  let open = true;
  const checked = <T>(owner: string, body: T): T => {
    if (!open) {
      throw new UsageError(
        `${owner} was called after its suite had been defined, so it would never run. ` +
          "Call it directly in the suite's body.",
      );
    }
    return checkValue(owner, 'its body', body, BODY);
  };

  const definer = (mark?: TestDefinition['mark'], reason?: string): DefineTest => {
    const add = (name: unknown, rest: unknown[], row?: { value: unknown; label?: string }): void => {
      const owner = `test('${String(name)}')`;
      const [options, given] = (rest.length <= 1 ? [{}, rest[0]] : rest) as [
        TestOptions,
        (fixtures: Fixtures, row?: unknown) => unknown,
      ];
      const valid = checkOptions(owner, options, TEST_SCHEMA);
      const body = checked(owner, given);
      contents.tests.push({
        name: checkValue('test', 'its name', name as string, NAME),
        row: row?.label,
        mark,
        options: { reason, ...valid },
        body: (fixtures) => body(fixtures, row?.value),
        site: new CallSite(),
      });
    };
    const each =
      (rows: readonly unknown[]) =>
      (name: unknown, ...rest: unknown[]): void => {
        checkValue('test.each', 'its table', rows, ROWS);
        labelRows(rows).forEach((label, index) => {
          const value = rows[index];
          if (typeof name === 'function') add(name(value), rest, { value });
          else add(name, rest, { value, label });
        });
      };
    return Object.assign((name: unknown, ...rest: unknown[]) => add(name, rest), { each });
  };
  const hook =
    (name: HookName) =>
    (body: TestBody): void => {
      contents[name].push({ body: checked(`test.${name}`, body), site: new CallSite() });
    };
  const finish = (): SuiteContents => {
    open = false;
    return contents;
  };

  const api: TestApi = Object.assign(definer(), {
    skip: definer('skip'),
    xfail: definer('xfail'),
    skipIf: (condition: unknown, reason?: string) =>
      checkValue('test.skipIf', 'the condition', condition, NOT_DEFERRED) ? definer('skip', reason) : definer(),
    beforeAll: hook('beforeAll'),
    afterAll: hook('afterAll'),
    beforeEach: hook('beforeEach'),
    afterEach: hook('afterEach'),
  });
  return { api, finish };
}
