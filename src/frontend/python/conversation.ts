import type { LaunchContext } from '../../launch/model/contract.js';
import type { Child } from '../../process/child.js';
import type { State, ToPython } from './messages.js';

/** Sends messages to Python, and holds the tests back while it reacts to them or makes ROS calls. */
export class Conversation {
  #state: State = { type: 'state', seen: 0, calls: [], mayLaunch: false, timers: [], read: [] };
  #told = 0;
  /** The number of the last message to which the tests await the reaction. */
  #awaited = 0;
  /** What the tests are being held back for. */
  #holding: string | undefined;

  constructor(
    private readonly child: Child,
    private readonly fileName: string,
    private readonly context: LaunchContext,
  ) {}

  get state(): State {
    return this.#state;
  }

  update(state: State): void {
    this.#state = state;
    this.#holdTests();
    this.context.launch.changes.notify();
  }

  /** Sends a message that Python reacts to. Gives the value that `state.seen` will have when it has. */
  tell(message: ToPython): number {
    void this.send(message);
    return ++this.#told;
  }

  /** Holds the tests back until Python has reacted to all that it has been told so far. */
  awaitReaction(): void {
    this.#awaited = this.#told;
    this.#holdTests();
  }

  /** Resolves when the message is in the pipe. */
  async send(message: ToPython): Promise<void> {
    // If the write fails, Python has ended, and that is what gets reported.
    await this.child.write(`${JSON.stringify(message)}\n`).catch(() => {});
  }

  /** After a failure, nothing more is to be expected of Python. */
  abandon(): void {
    this.update({ ...this.#state, seen: Infinity, calls: [], mayLaunch: false, timers: [] });
  }

  #holdTests(): void {
    const { context } = this;
    const description = this.#unfinished();
    if (description === undefined || description === this.#holding || context.isShutdown) return;
    this.#holding = description;
    const released = (): true | undefined => {
      if (this.#unfinished() === undefined) this.#holding = undefined;
      return this.#holding !== description || undefined;
    };
    context.background({ description, blocksTests: true }, async (signal) => {
      await context.launch.changes.until(released, { signal });
    });
  }

  #unfinished(): string | undefined {
    const { calls, seen } = this.#state;
    if (calls.length > 0) return `${calls.join(' and ')} (in ${this.fileName})`;
    return seen < this.#awaited ? `the handlers of ${this.fileName}` : undefined;
  }
}
