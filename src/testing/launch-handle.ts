import { SIGNAL } from '../launch/actions/event-actions.js';
import type { ProcessAction } from '../launch/actions/execute-process.js';
import type { Launch } from '../launch/engine/launch.js';
import { AssertionFailure, messageOf, UsageError } from '../launch/input/errors.js';
import { BOOLEAN, checkOptions, checkValue, rule } from '../launch/input/options.js';
import { ENTITIES, type Entities } from '../launch/model/action.js';
import type { LaunchedProcess } from '../launch/processes/launched-process.js';
import type { ProcInfo } from '../launch/processes/proc-info.js';
import { nextTurn } from '../process/clock.js';
import { signalName, type SignalName } from '../process/ending.js';
import { ProcessLookup, type ProcessRef } from './process-lookup.js';
import type { Scope } from './scope.js';

/** Follows "because" in the shutdown's reason. */
export const SHUT_DOWN_BY_TEST = 'a test called launch.shutdown()';

const DATA = rule('text or bytes', (value) => typeof value === 'string' || value instanceof Uint8Array);

/** The running launch: the `launch` of a test. */
export class LaunchHandle {
  readonly #launch: Launch;
  readonly #scope: Scope;

  /** @internal */
  constructor(launch: Launch, scope: Scope) {
    this.#launch = launch;
    this.#scope = scope;
  }

  /** The environment that the launch gives its processes, for programs that a test runs by itself. */
  get environment(): Readonly<Record<string, string>> {
    return this.#launch.host.confine(this.#launch.root.scope.environment);
  }

  /** Starts a process and waits until it is ready. It runs until it is stopped, or the launch ends. */
  start(action: ProcessAction): Promise<ProcInfo>;
  /** Executes actions, waits until they are ready, and gives the first process that they started. */
  start(actions: Entities): Promise<ProcInfo | undefined>;
  start(actions: Entities): Promise<ProcInfo | undefined> {
    return this.#scope.track('launch.start', async (signal) => {
      checkValue('launch.start', 'its argument', actions, ENTITIES);
      this.#requireUp('launch.start');
      const [first] = await this.#launch.run(actions, signal);
      return first?.life?.record;
    });
  }

  /** Stops a process as the shutdown would, and waits until it has ended. It does not respawn. */
  stop(process: ProcessRef): Promise<ProcInfo> {
    return this.#scope.track('launch.stop', async () => {
      const found = new ProcessLookup('launch.stop', this.#launch, { process }).require();
      await Promise.all(found.map(({ control }) => control?.stop()));
      const { name, life, fate } = found.at(-1)!;
      if (!life) throw new AssertionFailure(`launch.stop: ${name} ${fate}.`);
      return life.record;
    });
  }

  /**
   * Stops a process if it is running, and starts it again as a respawn would. It waits until its components are loaded
   * again, but not for its `ready` condition.
   */
  restart(process: ProcessRef): Promise<ProcInfo> {
    return this.#scope.track('launch.restart', async (signal) => {
      const launch = this.#launch;
      const found = new ProcessLookup('launch.restart', launch, { process }).require();
      this.#requireUp('launch.restart');
      await Promise.all(found.map(({ control }) => control?.restart()));
      await nextTurn();
      const isSetUp = (): true | undefined => (launch.idle && launch.pendingWork().length === 0) || undefined;
      await launch.changes.until(isSetUp, { signal: AbortSignal.any([signal, launch.signal]) });
      return found.at(-1)!.life!.record;
    });
  }

  /** Sends a signal to each process in a process's group, once. A crash from that signal is then no error. */
  signal(process: ProcessRef, signal: SignalName | number): Promise<void> {
    return this.#scope.track('launch.signal', async () => {
      checkValue('launch.signal', 'the signal', signal, SIGNAL);
      const name = typeof signal === 'number' ? signalName(signal)! : signal;
      const targets = this.#running('launch.signal', process);
      await Promise.all(targets.map(({ control }) => control?.signal(name)));
    });
  }

  /** Writes to a process's stdin. With `end`, the process then reads end-of-file. */
  write(process: ProcessRef, text: string | Uint8Array, options: { readonly end?: boolean } = {}): Promise<void> {
    return this.#scope.track('launch.write', async () => {
      const { end = false } = checkOptions('launch.write', options, { end: BOOLEAN });
      checkValue('launch.write', 'the text', text, DATA);
      for (const target of this.#running('launch.write', process)) {
        await target.control?.write(text, end).catch((error: unknown) => {
          throw new AssertionFailure(`${target.name} does not take input: ${messageOf(error)}`, {
            processes: [target],
          });
        });
      }
    });
  }

  /** Stops every process, and waits for all to end. With `scope: 'test'`, one test can check both sides of that. */
  shutdown(): Promise<void> {
    return this.#scope.track('launch.shutdown', () => this.#launch.shutdown(SHUT_DOWN_BY_TEST));
  }

  #requireUp(owner: string): void {
    const { signal, shutdownReason } = this.#launch;
    if (signal.aborted) throw new UsageError(`${owner}: the launch has been shut down, because ${shutdownReason}.`);
  }

  #running(owner: string, process: ProcessRef): LaunchedProcess[] {
    const found = new ProcessLookup(owner, this.#launch, { process }).require();
    const running = found.filter(({ life }) => life?.info.running);
    if (running.length > 0) return running;
    const last = found.at(-1)!;
    throw new AssertionFailure(`${owner}: ${last.name} is not running; it ${last.fate}`, { processes: [last] });
  }
}
