import type { ExecaScriptMethod } from 'execa';
import { checkOptions, checkValue, oneOf, rule } from '../launch/input/options.js';
import type { IoHandler } from './io-handler.js';
import type { LaunchHandle } from './launch-handle.js';
import type { ProcInfoHandler } from './proc-info-handler.js';

/** The parameters of a launch, when their types are not known. */
export type Params = Readonly<Record<string, unknown>>;

/** What a description function receives. */
export interface DescriptionArguments<P = Params> {
  /** The launch arguments. Tests also see declared defaults; a description function sees only the command line's. */
  readonly testArgs: Readonly<Record<string, string>>;
  /** This launch's parameter set, from `parametrize`. */
  readonly params: P;
  /** A scratch directory that the description function and its tests share. It is removed after the launch. */
  readonly tmpDir: string;
  /** Gives the value of a fixture, setting it up on first use. */
  readonly use: Use;
  /** execa's `$`. A command gets the launch's environment, is logged, and ends with the test. */
  readonly $: ExecaScriptMethod;
}

/** What a test, a hook or a fixture receives. */
export interface Fixtures<C = unknown, P = Params> extends DescriptionArguments<P> {
  /** What the processes have printed. */
  readonly procOutput: IoHandler;
  /** The processes, and how they ended. */
  readonly procInfo: ProcInfoHandler;
  /** Starts, stops, signals and writes to processes. */
  readonly launch: LaunchHandle;
  /** The `context` that the description function returned. */
  readonly context: C;
  /** Aborts when the test is over. Pass it to `fetch` and the like. */
  readonly signal: AbortSignal;
  /** Ends the test here, as skipped. In `beforeAll`, it skips the suite. */
  readonly skip: (reason?: string) => never;
}

/** Thrown by `skip`. */
export class Skipped extends Error {}

export type ScopeName = 'test' | 'suite' | 'launch' | 'file';

/** Options of `fixture`. */
export interface FixtureOptions {
  /** How long one value lives. By default, as long as the test, suite or launch that first uses it. */
  readonly scope?: ScopeName;
}

type SetUp<T> = (fixtures: Fixtures) => AsyncGenerator<T, unknown, undefined> | Generator<T, unknown, undefined>;

/** Something that tests need, with its set-up and teardown. Get its value with `await use(it)`. */
export class Fixture<T> {
  /** @internal */
  readonly scope: ScopeName | undefined;
  /** The generator that it was made from. */
  readonly setUp: SetUp<T>;

  /** @internal */
  constructor(setUp: SetUp<T>, options: FixtureOptions) {
    const generator = rule('a generator: async function* () { ...; yield value; ... }', (value) =>
      /GeneratorFunction/.test(Object.prototype.toString.call(value)),
    );
    this.setUp = checkValue('fixture', 'its function', setUp, generator);
    this.scope = checkOptions('fixture', options, { scope: oneOf('test', 'suite', 'launch', 'file') }).scope;
  }
}

/** Gives a fixture's value. Each `key` has a value of its own, as for a second free port. */
export type Use = <T>(fixture: Fixture<T>, key?: string) => Promise<T>;

/** Defines a fixture. The generator sets up, yields the value once, and then tears down, even if the test failed. */
export function fixture<T>(setUp: SetUp<T>, options?: FixtureOptions): Fixture<T>;
export function fixture<T>(options: FixtureOptions, setUp: SetUp<T>): Fixture<T>;
export function fixture<T>(first: SetUp<T> | FixtureOptions, second?: SetUp<T> | FixtureOptions): Fixture<T> {
  return typeof first === 'function'
    ? new Fixture(first, (second as FixtureOptions | undefined) ?? {})
    : new Fixture(second as SetUp<T>, first);
}
