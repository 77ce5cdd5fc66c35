import type { Child } from '../../process/child.js';
import { schedule } from '../../process/clock.js';
import { describeEnding, type Ending, type SignalName } from '../../process/ending.js';
import type { StopTimeouts } from '../../process/escalate.js';
import { LaunchError, messageOf } from '../input/errors.js';
import type { LaunchContext } from '../model/contract.js';
import type { LaunchedProcess, ProcessControl, ProcessIdentity } from '../processes/launched-process.js';
import { describeStrays } from '../processes/strays.js';

/** A process with every substitution performed. */
export interface ProcessPlan extends ProcessIdentity, StopTimeouts {
  /** What is executed: `cmd`, or the shell that reads it. */
  readonly argv: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly respawn: boolean | 'on-failure';
  readonly respawnDelay: number;
  /** Negative for no limit. */
  readonly respawnMaxRetries: number;
  readonly required: boolean;
  /** It has a `ready` condition, and so needs no fixed time to settle. */
  readonly announcesReadiness: boolean;
}

/** Runs one process of a launch: starts it, starts it again where that is asked for, and stops it. */
export class ProcessRunner implements ProcessControl {
  readonly process: LaunchedProcess;
  #child: Child | undefined;
  /** The start of the latest life, including the clearing away of the one before. */
  #starting: Promise<unknown> = Promise.resolve();
  #stopping: Promise<void> | undefined;
  /** The child that a restart is ending. */
  #replaced: Child | undefined;
  #cancelRespawn: (() => void) | undefined;
  #respawns = 0;

  constructor(
    private readonly context: LaunchContext,
    private readonly plan: ProcessPlan,
  ) {
    this.process = context.addProcess(plan);
    this.process.control = this;
  }

  start(): Promise<void> {
    const started = this.#startLife();
    this.#starting = started.catch(() => {});
    return started;
  }

  stop(): Promise<void> {
    return (this.#stopping ??= this.#stopForGood());
  }

  async restart(): Promise<void> {
    await this.#stopping;
    this.context.launch.signal.throwIfAborted();
    this.#stopping = undefined;
    const restarted = this.#starting.then(() => this.#replaceLife());
    this.#starting = restarted.catch(() => {});
    return restarted;
  }

  /** Like a terminal, this reaches the whole process group, and so the program behind a shell or a prefix. */
  async signal(name: SignalName): Promise<void> {
    if (!this.#child?.running) return;
    this.process.signalled(name, 'user');
    await this.context.launch.supervisor.signal(this.#child, name);
  }

  async write(data: string | Uint8Array, end: boolean): Promise<void> {
    await this.#child?.write(data);
    if (end) this.#child?.closeInput();
  }

  async #replaceLife(): Promise<void> {
    this.#cancelRespawn?.();
    this.#replaced = this.#child;
    if (this.#child) await this.context.launch.supervisor.settle(this.#child, false);
    await this.#startLife();
  }

  async #startLife(): Promise<void> {
    const { process, plan } = this;
    // What an earlier life left behind could hold the ports and files that the next one needs.
    if (this.#child) await this.#stopTree(this.#child);
    if (this.#stopping) return;
    try {
      this.#child = await this.context.launch.supervisor.start({
        ...plan,
        onOutput: (stream, bytes) => process.wrote(stream, bytes),
        onOutputEnd: () => process.outputEnded(),
      });
    } catch (error) {
      process.finish();
      throw new LaunchError(`${process.name} could not be started: ${messageOf(error)}.`);
    }
    process.began(this.#child.pid, this.#child.usage);
    void this.#child.exited.then((ending) => this.#onExit(ending));
  }

  #onExit(ending: Ending): void {
    const { process, plan } = this;
    const { launch } = this.context;
    const wanted = plan.respawn === true || (plan.respawn === 'on-failure' && ending.exitCode !== 0);
    const retriesLeft = plan.respawnMaxRetries < 0 || this.#respawns < plan.respawnMaxRetries;
    const stopping = this.#stopping !== undefined || launch.signal.aborted;
    if (this.#child === this.#replaced && !stopping) return process.ended(ending, true);
    const respawning = wanted && retriesLeft && !stopping;
    process.ended(ending, respawning);
    if (respawning) {
      this.#respawns++;
      this.#cancelRespawn = schedule(plan.respawnDelay, () => {
        if (!launch.signal.aborted) this.start().catch((error) => this.context.fail(error));
      });
    } else if (plan.required) {
      const exhausted = wanted && !retriesLeft ? ' with no retries left' : '';
      const reason = `${process.name}, which is required, ${describeEnding(ending)}${exhausted}`;
      const error = new LaunchError(`The launch was shut down because ${reason}.`, { processes: [process] });
      void launch.shutdown(reason, error);
    }
  }

  async #stopForGood(): Promise<void> {
    this.#cancelRespawn?.();
    await this.#starting;
    if (this.#child) {
      const saidReady = this.plan.announcesReadiness && this.process.ready && this.process.lives.length === 1;
      await this.context.launch.supervisor.settle(this.#child, saidReady);
      await this.#stopTree(this.#child);
    }
    this.process.finish();
  }

  async #stopTree(child: Child): Promise<void> {
    const { launch } = this.context;
    const strays = await launch.supervisor.stop(child, this.plan, (signal) => this.process.signalled(signal, 'stop'));
    if (strays.length > 0) launch.warn(describeStrays(this.process.name, strays));
  }
}
