import type { Handler, LaunchContext } from '../../launch/model/contract.js';
import type { Child } from '../../process/child.js';
import { now, within } from '../../process/clock.js';
import type { Conversation } from './conversation.js';
import type { News } from './news.js';

/** How long the processes are left running for the file's shutdown handlers. The engine allows a handler 5 s. */
const HANDLER_SECONDS = 4;
/** How long the file may go on once its processes have ended. */
const EXIT_SECONDS = 5;

interface Parts {
  readonly child: Child;
  readonly python: Conversation;
  readonly news: News;
  readonly fileName: string;
  /** Python goes on after the launch, and someone else ends it. */
  readonly outlivesLaunch: boolean;
}

/** Takes Python through the shutdown: its handlers run, the processes stop, it hears of that, and it exits. */
export class Farewell {
  /** Python never got through the file, so there is no use in waiting for it. */
  stuck = false;
  /** To be called when the file's shutdown handlers have run. */
  handled!: () => void;
  readonly #handled = new Promise<void>((resolve) => (this.handled = resolve));
  #deadline = 0;

  constructor(
    private readonly parts: Parts,
    private readonly context: LaunchContext,
  ) {
    const { launch } = context;
    launch.signal.addEventListener('abort', () => this.#begin());
    context.register(this.#handler());
    launch.onStopped(() => this.#awaitExit());
  }

  #begin(): void {
    const { python, fileName } = this.parts;
    const { launch } = this.context;
    this.#deadline = now() + HANDLER_SECONDS;
    python.tell({ type: 'shutdown' });
    if (!launch.ready || launch.failed) return;
    for (const call of python.state.calls) launch.warn(`${fileName}: the launch ended before ${call} was done.`);
  }

  /** The engine stops no process before its handlers of the shutdown have returned. */
  #handler(): Handler {
    return {
      handleOnce: true,
      registered: () => {},
      listensTo: (name) => name === 'shutdown',
      matches: () => !this.stuck,
      reactTo: async () => {
        await within(this.#deadline - now(), Promise.race([this.#handled, this.parts.child.exited]));
      },
      reactions: () => [],
    };
  }

  async #awaitExit(): Promise<void> {
    const { child, news, fileName, outlivesLaunch } = this.parts;
    if (this.stuck) return;
    if (outlivesLaunch) {
      await Promise.race([news.allTold(), child.exited]);
      return;
    }
    void news.allTold().then(() => child.closeInput());
    if (await within(EXIT_SECONDS, child.exited)) return;
    if (this.context.launch.failed) return;
    this.context.launch.warn(
      `${fileName}: Python was stopped, since a handler, a timer or a thread of the file was still busy ` +
        `${EXIT_SECONDS} s after the processes had ended.`,
    );
  }
}
