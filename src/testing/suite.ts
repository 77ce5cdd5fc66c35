import { channel } from 'node:diagnostics_channel';
import { CallSite } from '../launch/input/call-site.js';
import { UsageError } from '../launch/input/errors.js';
import {
  checkOptions,
  checkValue,
  FUNCTION,
  listOf,
  oneOf,
  SECONDS,
  STRING,
  type SchemaOf,
} from '../launch/input/options.js';
import type { Params } from './fixtures.js';
import type { DescriptionFunction } from './parametrize.js';
import { PRECONDITIONS, type Precondition } from './preconditions.js';
import { createTestApi, type SuiteContents, type TestApi } from './test-api.js';

/** Options of `activeSuite` and `postShutdownSuite`. */
export interface SuiteOptions<C = unknown, P = Params> {
  /**
   * The description function, which also gives `context` and `params` their types. By default, the exported
   * `generateTestDescription`.
   */
  readonly launch?: DescriptionFunction<C, P>;
  /** One launch serves the whole file (the default), this suite, or each test. */
  readonly scope?: 'file' | 'suite' | 'test';
  /** Seconds for each of its tests and hooks. By default, `--timeout`. */
  readonly timeout?: number;
  /** Added to each test's. */
  readonly tags?: readonly string[];
  /** Checked before each test. */
  readonly preconditions?: readonly Precondition<NoInfer<C>, NoInfer<P>>[];
}

const SUITE_SCHEMA: SchemaOf<SuiteOptions> = {
  launch: FUNCTION,
  scope: oneOf('file', 'suite', 'test'),
  timeout: SECONDS,
  tags: listOf(STRING),
  preconditions: PRECONDITIONS,
};

/** Every suite is announced here, so that the runner knows their order and notices one that is not exported. */
export const SUITE_CHANNEL = 'launchtest:suite';

/** A group of tests. Export it: the export gives it its name. */
export class Suite {
  /** When its tests run. */
  readonly phase: 'active' | 'post-shutdown';
  /** @internal */
  readonly options: SuiteOptions;
  /** @internal */
  readonly contents: SuiteContents;
  /** @internal */
  readonly site = new CallSite();

  /** @internal */
  constructor(phase: Suite['phase'], args: readonly unknown[]) {
    const owner = phase === 'active' ? 'activeSuite' : 'postShutdownSuite';
    const [options, body] = (args.length === 1 ? [{}, args[0]] : args) as [SuiteOptions, (test: TestApi) => unknown];
    if (typeof options === 'string') {
      throw new UsageError(
        `${owner} takes no name. A suite is named by its export: export const name = ${owner}((test) => { ... }).`,
      );
    }
    this.phase = phase;
    this.options = checkOptions(owner, options, SUITE_SCHEMA);
    const { api, finish } = createTestApi();
    checkValue(owner, 'its body', body, FUNCTION);
    const returned = body(api);
    if (returned instanceof Promise) {
      throw new UsageError(
        `The body of ${owner} must not be async, or tests after an await would be lost. ` +
          'Await at the top of the file, or in test.beforeAll.',
      );
    }
    this.contents = finish();
    channel(SUITE_CHANNEL).publish(this);
  }
}

/** Defines tests that run while the processes are up. */
export function activeSuite(body: (test: TestApi) => void): Suite;
export function activeSuite<C = unknown, P = Params>(
  options: SuiteOptions<C, P>,
  body: (test: TestApi<C, P>) => void,
): Suite;
export function activeSuite(...args: unknown[]): Suite {
  return new Suite('active', args);
}

/** Defines tests that run after the processes have been stopped and all their output has been read. */
export function postShutdownSuite(body: (test: TestApi) => void): Suite;
export function postShutdownSuite<C = unknown, P = Params>(
  options: SuiteOptions<C, P>,
  body: (test: TestApi<C, P>) => void,
): Suite;
export function postShutdownSuite(...args: unknown[]): Suite {
  return new Suite('post-shutdown', args);
}
