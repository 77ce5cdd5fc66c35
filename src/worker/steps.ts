import { AssertionFailure, UsageError } from '../launch/input/errors.js';
import { nextTurn, now, schedule } from '../process/clock.js';
import { Abandoned, type Scope } from '../testing/scope.js';
import type { SourceLocation } from '../text/source-location.js';
import type { Channel } from './channel.js';
import { Races } from './races.js';

interface Step {
  /** Begins the message if it overruns: `The test`. */
  readonly subject: string;
  readonly timeout: number;
  /** The setting that changes the timeout. */
  readonly setting: string;
  /** The scope whose waits must have finished when the step does. */
  readonly scope: Scope;
  /** A teardown goes on although the run is aborted. */
  readonly teardown?: boolean;
  readonly location?: () => SourceLocation | undefined;
}

/** Runs the user's code one piece at a time, under a deadline, and gives each piece the errors that arise during it. */
export class Steps {
  /** Errors that arose while no step was running. */
  readonly #unclaimed: unknown[] = [];
  #active: { readonly step: Step; stop(error: unknown): void } | undefined;
  readonly #races = new Races();
  #longestTeardown = Infinity;
  #aborted: Error | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly deadlines: boolean,
  ) {}

  get active(): Step | undefined {
    return this.#active?.step;
  }

  /** Ends the running step with an error from outside its own calls, such as an uncaught exception. */
  fail(error: unknown): void {
    if (error instanceof Abandoned) return;
    if (this.#active) this.#active.stop(error);
    else this.#unclaimed.push(error);
  }

  /** Ends the running step and refuses later ones, but for teardowns, which must fit into `seconds`. */
  abort(error: Error, seconds = Infinity): void {
    this.#aborted = error;
    this.#longestTeardown = seconds / 4;
    if (!this.#active?.step.teardown) this.#active?.stop(error);
    else schedule(this.#longestTeardown, () => this.#active?.step.teardown && this.#active.stop(error));
  }

  takeUnclaimed(): unknown[] {
    return this.#unclaimed.splice(0);
  }

  /** Tells the coordinator what to report if this worker stops answering after `timeout`. */
  announce(timeout: number, overrun: string): void {
    this.channel.send({ type: 'deadline', timeout: Math.min(timeout, Number.MAX_SAFE_INTEGER), overrun });
  }

  /** Gives the errors of the step: none if it went well. */
  async run(step: Step, work: () => unknown): Promise<unknown[]> {
    if (this.#aborted && !step.teardown) return [this.#aborted];
    const timeout = Math.min(
      this.deadlines ? step.timeout : Infinity,
      step.teardown ? this.#longestTeardown : Infinity,
    );
    const late = `${step.subject} did not finish within ${timeout} s`;
    const remedy = `If it needs longer, set ${step.setting}.`;
    const errors: unknown[] = [];
    const startedAt = now();
    let finish = (): void => {};
    const finished = new Promise<void>((resolve) => (finish = resolve));
    let open = true;
    const stop = (error: unknown): void => {
      if (open && !errors.includes(error)) errors.push(error);
      finish();
    };
    const overrun = (): void => {
      const [waiting] = step.scope.abandonWaits();
      const error = new AssertionFailure(`${late}.${waiting ? ` It was waiting in ${waiting.label}.` : ''} ${remedy}`, {
        location: waiting ? undefined : step.location?.(),
      });
      stop(waiting ? waiting.site.adopt(error) : error);
    };

    this.announce(timeout, `${late}, and kept the worker busy, as an endless loop or a blocking call does. ${remedy}`);
    const cancel = schedule(timeout, overrun);
    this.#active = { step, stop };
    (async () => work())().then(finish, (error) => error instanceof Abandoned || stop(error));
    await finished;
    cancel();
    if (errors.length === 0 && now() - startedAt > timeout) overrun();
    // A promise that the step rejected and did not await is reported in the next turn.
    await nextTurn();
    open = false;
    const forgotten = await this.#races.abandonWaits(step.scope);
    this.#active = undefined;
    if (errors.length > 0) return errors;
    return forgotten.map(({ label, site }) =>
      site.adopt(new UsageError(`${step.subject} ended while ${label} was still pending. Put \`await\` before it.`)),
    );
  }
}
