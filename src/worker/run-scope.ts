import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Launch } from '../launch/engine/launch.js';
import { UsageError } from '../launch/input/errors.js';
import { checkValue, rule } from '../launch/input/options.js';
import { RosHandle } from '../ros/test-node/fixture/ros-handle.js';
import { RosScope } from '../ros/test-node/fixture/ros-scope.js';
import { rosNetwork } from '../ros/test-node/network/ros-network.js';
import { Commands } from '../testing/commands/commands.js';
import { Fixture, Skipped, type Fixtures, type ScopeName } from '../testing/fixtures.js';
import { IoHandler } from '../testing/io-handler.js';
import { LaunchHandle } from '../testing/launch-handle.js';
import { ProcInfoHandler } from '../testing/proc-info-handler.js';
import { Scope } from '../testing/scope.js';
import { didYouMean } from '../text/nearest-name.js';
import type { LaunchPlan } from './collect.js';
import type { FileRun } from './file-run.js';

const FIXTURE = rule('the result of fixture(...)', (value) => value instanceof Fixture);

/** Names that the language looks up on any object. */
const PROBED = ['then', 'toJSON'];

/** Makes it an error to read a name that looks like a slip for one of `known`. */
function refusingSlips(fixtures: Fixtures, known: readonly string[]): Fixtures {
  return new Proxy(fixtures, {
    get(target, name) {
      const unknown = typeof name === 'string' && !(name in target) && !PROBED.includes(name);
      const hint = unknown ? didYouMean(name, known) : '';
      if (hint) throw new UsageError(`A test receives no '${String(name)}'.${hint}`);
      return Reflect.get(target, name);
    },
  });
}

/** The launch that a scope lies in, with what its description function gave. */
export interface Session {
  readonly plan: LaunchPlan;
  /** Absent until the description function has returned. */
  readonly launch: Launch | undefined;
  readonly context: unknown;
  readonly tmpDir: string;
  /** What ended the launch under the tests' feet, if anything did. */
  readonly endedBy: Error | undefined;
}

/** A scope in its place among the others, with the fixtures that live in it. */
export class RunScope extends Scope {
  readonly #values = new Map<Fixture<unknown>, Map<string, Promise<unknown>>>();
  readonly #session: Session | undefined;
  readonly commands = new Commands(this, () => this.#session?.launch);
  #fixtures: Fixtures | undefined;
  #ros: RosScope | undefined;
  #tmpDir: string | undefined;

  /** `names` are the fixture scopes that end with this one. */
  constructor(
    private readonly run: FileRun,
    private readonly names: readonly ScopeName[],
    private readonly parent?: RunScope,
    session?: Session,
  ) {
    super({ fail: (error) => run.steps.fail(error), warn: (message) => run.send({ type: 'warning', message }) });
    this.#session = session ?? parent?.session;
  }

  get session(): Session | undefined {
    return this.#session;
  }

  /** What the user's code in this scope receives. */
  get fixtures(): Fixtures {
    return (this.#fixtures ??= this.#createFixtures());
  }

  /** Tears down in reverse order, and gives the errors of that. */
  async end(timeout: number): Promise<unknown[]> {
    const errors: unknown[] = [];
    await this.close(async ({ description, run }) => {
      errors.push(
        ...(await this.run.steps.run(
          { subject: description, timeout, setting: 'the timeout option or --timeout', scope: this, teardown: true },
          run,
        )),
      );
    });
    return errors;
  }

  #createFixtures(): Fixtures {
    const session = this.#session;
    const need = (name: string) => {
      if (session?.launch) return session.launch;
      throw new UsageError(
        `${name} is not available here, because no launch is running. ` +
          'Use it in a test, or in a hook or fixture that a launch outlives.',
      );
    };
    const lazy: { readonly [Name in keyof Fixtures]: () => Fixtures[Name] } = {
      procOutput: () => new IoHandler(need('procOutput'), this),
      procInfo: () => new ProcInfoHandler(need('procInfo'), this),
      launch: () => new LaunchHandle(need('launch'), this),
      ros: () => new RosHandle(this.#rosScope(need('ros'))),
      $: () => this.commands.$,
      context: () => session?.context,
      params: () => session?.plan.params ?? {},
      testArgs: () => this.run.testArgs(session?.launch),
      tmpDir: () => session?.tmpDir ?? (this.#tmpDir ??= mkdtempSync(join(this.run.assignment.scratchDir, 'tmp-'))),
      signal: () => this.signal,
      use:
        () =>
        (fixture, key = '') =>
          this.track('use', async () => this.#use(checkValue('use', 'its argument', fixture, FIXTURE), key)),
      skip:
        () =>
        (reason = 'skipped at run time') => {
          throw new Skipped(reason);
        },
    };
    // What needs a launch is left out of a spread, which the description function may well make of its argument.
    const listed = (name: string): boolean =>
      session?.launch !== undefined || !['procOutput', 'procInfo', 'launch', 'ros'].includes(name);
    const fixtures = Object.defineProperties(
      {} as Fixtures,
      Object.fromEntries(Object.entries(lazy).map(([name, get]) => [name, { get, enumerable: listed(name) }])),
    );
    return refusingSlips(fixtures, Object.keys(lazy));
  }

  /** It sees the watches and adapters of the scopes around it that share its launch. */
  #rosScope(launch: Launch): RosScope {
    const outer = this.parent?.session === this.#session ? this.parent : undefined;
    return (this.#ros ??= new RosScope(launch.resource(rosNetwork), this, outer && outer.#rosScope(launch)));
  }

  #lineage(): RunScope[] {
    return [this, ...(this.parent ? this.parent.#lineage() : [])];
  }

  #use<T>(fixture: Fixture<T>, key: string): Promise<T> {
    const lineage = this.#lineage();
    const existing = lineage.map((scope) => scope.#values.get(fixture)?.get(key)).find(Boolean);
    if (existing) return existing as Promise<T>;
    const { scope: wanted } = fixture;
    const home = wanted === undefined ? this : lineage.find(({ names }) => names.includes(wanted));
    if (!home) {
      throw new UsageError(
        `${describe(fixture)} has ${wanted} scope, but is used by something with ${this.names[0]} scope, ` +
          'which outlives it. Widen its scope, or leave the option out.',
      );
    }
    const value = home.#setUp(fixture);
    home.#values.set(fixture, (home.#values.get(fixture) ?? new Map()).set(key, value));
    return value;
  }

  async #setUp<T>(fixture: Fixture<T>): Promise<T> {
    const generator = fixture.setUp(this.fixtures);
    let pending = true;
    const tearDown = async (): Promise<void> => {
      if ((await first.catch(() => undefined))?.done !== false) return;
      if (!(await generator.next()).done) {
        throw new UsageError(`${describe(fixture)} yields twice. A fixture yields its value once.`);
      }
    };
    const subject = `The teardown of ${describe(fixture).replace('The', 'the')}`;
    // One teardown is registered now, in case the set-up outlasts its test. The other is registered when the
    // set-up is done, so that it comes before the teardown of the fixtures that this one used.
    this.defer(subject, async () => {
      if (!pending) return;
      pending = false;
      await tearDown();
    });
    const first = (async () => generator.next())();
    const { done, value } = await first;
    if (done) throw new UsageError(`${describe(fixture)} ended without yielding a value.`);
    if (pending) this.defer(subject, tearDown);
    pending = false;
    return value;
  }
}

function describe({ setUp }: Fixture<unknown>): string {
  return setUp.name ? `The fixture ${setUp.name}` : 'The fixture';
}
